package query_test

import "testing"

var numberExamples = []example{
	{`Numbers.Select(n => new { n.Big, n.Price, n.Exp, n.Huge, n.Text })`,
		`{"Big":9007199254740993,"Price":1.10,"Exp":1e3,"Huge":1e999999999,"Text":"a\tb\u0021"}`},
	{`Numbers.Count(n => n.Big == 9007199254740992)`, `0`},
	{`Numbers.Count(n => n.Big > 9007199254740992.5 && n.Exp == 1000 && n.Price == 1.1 && n.Huge > n.Max)`, `1`},
	{`Numbers.Select(n => new[] { n.Big + 2, n.Max + 1, n.Max * n.Max, -n.Max - 2, n.Exp + 1 })`,
		`[9007199254740995,9223372036854775808,85070591730234615847396907784232501249,-9223372036854775809,1001]`},
	{`0.1 + 0.2`, `0.3`},
	{`new[] { 7 / 2, -7 / 2, 7 / 2.0, 7m / 2, (double)7 / 2, 7 % -2, 7.5 % 2 }`, `3 -3 3.5 3.5 3.5 1 1.5`},
	{`new[] { 2.0 / 3, 0.001 / 3, 1e30 / 4, long.MinValue / -1 }`,
		`0.666666666666666667 0.000333333333333333333 250000000000000000000000000000 9223372036854775808`},
	{`1 + 2 * 3 - (4 - 1) - -1`, `5`},
	{`new[] { 1_000L, 0xFF, .5f, 007, 1 << 4, 256 >> 2, 6 & 3 | 8, ~0, (int)-2.9 }`, `1000 255 0.5 7 16 64 10 -1 -2`},
	{`new[] { Math.Round(2.5), Math.Round(3.5), Math.Round(-2.345, 2), Math.Round(2.345, 2, MidpointRounding.AwayFromZero) }`, `2 4 -2.34 2.35`},
	{`new[] { Math.Floor(-1.5), Math.Ceiling(1.01), Math.Truncate(-1.9), Math.Abs(-1.50), Math.Sign(-3), Math.Max(1, 2.5), Math.Clamp(9, 1, 5) }`,
		`-2 2 -1 1.5 -1 2.5 5`},
	{`new[] { Math.Sqrt(16), Math.Pow(2, 10), Math.Log(8, 2), Math.Sqrt(-1), System.Math.Round(Math.PI, 2) }`, `4 1024 3 null 3.14`},
	{`new[] { int.Parse(" 42 "), decimal.Parse("1.50", CultureInfo.InvariantCulture), Convert.ToInt32(2.5), Convert.ToInt64("7"), Convert.ToInt32(true) }`,
		`42 1.5 2 7 1`},
	{`new[] { bool.Parse("TRUE"), Convert.ToBoolean(0), 5 == "5", 5 != "5", true ^ true }`, `true false false true false`},
	{`new[] { 0.5.ToString("#.##"), 0.5.ToString("0.##"), 0.ToString("#"), 0.ToString("D0"), 0.ToString("N0"), 0.ToString("") }`, `".5" "0.5" "" "0" "0" "0"`},
	{`new[] { 1234.5.ToString("N2"), 7.ToString("D3"), 0.125.ToString("0.0#"), (-2.5).ToString("F0") }`, `"1,234.50" "007" "0.13" "-3"`},
}

var stringExamples = []example{
	{`"a\t\u00e9\ud83d\ude00" + @"\n""" + 'c' /* aside */ + 1.50 + null + true // rest`, `"a\té😀\\n\"c1.5True"`},
	{`Orders.Take(1).Select(o => $"{o.Id}: {{{o.Freight:F1}}} {(o.Rare ? "x" : $"{1 + 1}")}")`, `"orders/1: {10.1} 2"`},
	{`Orders.Where(o => o.ShipTo.City == "KÖLN")`, `orders/2`},
	{`Companies.Where(c => c.Name.StartsWith("épi") && c.Name.EndsWith("ROUX") && c.Name.Contains("RIE"))`, `companies/1`},
	{`new[] { "Ab".StartsWith("a", StringComparison.Ordinal), "Ab".Equals("aB"), string.Equals("a", "A", StringComparison.Ordinal), "a" < "B" }`,
		`false true false true`},
	{`new[] { "Köln".ToUpper(), " a ".Trim(), "xxa".TrimStart('x'), "Köln".Substring(1, 2), "aXa".Replace("a", "bb"), "7".PadLeft(3, '0'), "abc".Remove(1, 1), "ac".Insert(1, "b"), "abc"[1] }`,
		`"KÖLN" "a" "a" "öl" "bbXbb" "007" "ac" "abc" "b"`},
	{`new[] { "Kölner Öl".IndexOf("öl"), "Kölner Öl".LastIndexOf("öl"), "aXa".IndexOf('a', 1), "Köln".Length, string.CompareOrdinal("a", "B"), "a".CompareTo("B") }`, `1 7 2 4 1 -1`},
	{`new[] { "a,,b;c".Split(',', ';'), "a,,b".Split(new[] { "," }, StringSplitOptions.RemoveEmptyEntries), "a b".Split(), "ab".ToCharArray() }`,
		`["a","","b","c"] ["a","b"] ["a","b"] ["a","b"]`},
	{`string.Join("-", new[] { 1, 2 }) + string.Format("{1}{0:F1}", 2, "x") + string.Empty`, `"1-2x2.0"`},
	{`new[] { string.IsNullOrEmpty(null), string.IsNullOrWhiteSpace(" "), "a1".All(c => char.IsLetter(c)), Regex.IsMatch("A-12", @"^a-\d+$", RegexOptions.IgnoreCase) }`,
		`true true false true`},
}

var dateExamples = []example{
	{`Orders.Where(o => o.OrderedAt >= new DateTime(2024, 2, 29) && o.OrderedAt < DateTime.Parse("2024-03-01"))`, `orders/2 orders/10`},
	{`Orders.Where(o => o.OrderedAt == "2024-02-29T23:00:00Z")`, `orders/2`},
	{`Orders.Count(o => o.OrderedAt < DateTime.UtcNow.AddDays(-5))`, `4`},
	{`Orders.Select(o => o.OrderedAt.Month)`, `1 2 12 2`},
	{`Orders.Select(o => (o.ShippedAt - o.OrderedAt).TotalDays)`, `3.5 null null null`},
	{`Orders.Take(1).Select(o => new[] { o.OrderedAt.AddMonths(1), o.ShippedAt.Value.Date, o.OrderedAt + TimeSpan.FromHours(1.5), o.ShippedAt - o.OrderedAt })`,
		`["2024-02-29T10:00:00.0000000Z","2024-02-03T00:00:00.0000000","2024-01-31T11:30:00.0000000Z","3.12:00:00"]`},
	{`Orders.Where(o => o.OrderedAt.DayOfWeek == DayOfWeek.Sunday).Select(o => (int)o.OrderedAt.DayOfWeek)`, `0`},
	{`new DateTime(2024, 3, 5, 14, 7, 9, 120).ToString("ddd d MMM yyyy 'at' H:mm:ss.ff")`, `"Tue 5 Mar 2024 at 14:07:09.12"`},
	{`new[] { "1.02:03:04.5".TotalSeconds, new TimeSpan(1, 30, 0).Minutes, "02:00:00" > TimeSpan.FromMinutes(90), DateTime.MaxValue.Year, "2023-02-30".Year }`,
		`93784.5 30 true 9999 null`},
}

var nullExamples = []example{
	{`new[] { null + 1, null * 2, -null, null < 1, null >= null, null == null, !null, null ?? 3, (int)null, (int?)null, (double)null }`,
		`null null null false false true true 3 0 null null`},
	{`Orders.Select(o => o.ShipTo?.City.ToUpper().Length ?? -1)`, `4 4 5 -1`},
	{`Orders.Select(o => o.ShippedAt.HasValue ? 1 : o.Rare is bool ? 2 : o.Tags?[0])`, `1 null null 2`},
	{`Orders.Where(o => !o.ShipTo.City.StartsWith("L") && o.Lines is not null)`, `orders/2 orders/3`},
	{`new object[] { 1 as string, "a" as string, new int[2], new List<int> { 1 }, new Total { Sum = 1, }, new { @class = 1, "a b" = 2 } }`,
		`null "a" [0,0] [1] {"Sum":1} {"class":1,"a b":2}`},
}

func TestNumbersAreExact(t *testing.T) { checkAnswers(t, shop(), numberExamples) }
func TestStrings(t *testing.T)         { checkAnswers(t, shop(), stringExamples) }
func TestDates(t *testing.T)           { checkAnswers(t, shop(), dateExamples) }
func TestNullsAndTypes(t *testing.T)   { checkAnswers(t, shop(), nullExamples) }
