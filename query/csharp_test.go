package query_test

import "testing"

// csharpExamples are as people write them for RavenDB's client, and in newer C#.
var csharpExamples = []example{
	{`session.Query<Company>().Customize(x => x.WaitForNonStaleResults()).As<Firm>().ToListAsync();`, `companies/1 companies/2`},
	{`Query<Order>().Where(o => o.ShipTo.Country == "France", exact: true).CountAsync()`, `1`},
	{`Orders.Take(1).Select(o => RavenQuery.Metadata(session.Load<Company>(o.Company))["@id"])`, `"companies/1"`},
	{`Companies.Search(c => c.Name, "roux kaufhaus", @operator: SearchOperator.And).Count()`, `0`},
	{`Orders.Where(o => o.Lines.Exists(l => l.Quantity > 20) && o.Tags.ContainsAll(new[] { "gift", "rush" }) && o.Tags.ContainsAny("x", "gift"))`, `orders/1`},
	{`Orders.Where(o => o.ShipTo.City is "Lyon" or "Paris")`, `orders/1 orders/3`},
	{`Orders.Where(o => o.Freight * 2 is > 1 and not (>= 400 or 300))`, `orders/1`},
	{`Orders.Select(o => o.Freight switch { > 100 when o.Rare => "rare", > 100 => "big", _ => "small" })`, `"small" "big" "small" "rare"`},
	{`Orders.Take(1).Select(o => { var twice = o.Freight * 2; int one = 1; return twice + one; })`, `21.2`},
	{`Orders.Take(1).Select(o => (o.Freight, Last: o.Lines[^1].Product, 1))`, `{"Freight":10.10,"Last":"Jam","Item3":1}`},
	{`Orders.GroupBy(o => Tuple.Create(o.Company, 1)).Count()`, `3`},
	{`[default(int), default(double), default(string), default(int?), default(DateTime).Year, global::System.Math.Abs(-1)]`, `0 0 null null 1 1`},
	{`[new Dictionary<string, int> { { "a", 1 } }, new Dictionary<string, int> { ["b"] = 2 }]`, `{"a":1} {"b":2}`},

	{`Orders.Zip(Companies, (o, c) => o.Id + c.Name.Length)`, `"orders/113" "orders/28"`},
	{`[1].Zip([2, 3])`, `{"First":1,"Second":2}`},
	{`Orders.TakeLast(3).SkipLast(1)`, `orders/2 orders/3`},
	{`[2, 3].Prepend(1).Chunk(2)`, `[1,2] [3]`},
	{`[[1, 2].SequenceEqual([1, 2]), Enumerable.SequenceEqual([1], [1, 2]), Array.Empty<int>().Any()]`, `true false false`},

	{`string.Format(CultureInfo.InvariantCulture, "{0,-3}|{1,6:N2}|{2:X4}|{1:P0}", new object[] { "a", 1.5, 255 })`, `"a  |  1.50|00FF|150 %"`},
	{`$"{1.25,5:F1}|{"a",-2}|"`, `"  1.3|a |"`},
	{`[new string("abc".Reverse().ToArray()), new string('x', 2), "12".ParseInt(), "x".ParseInt(-1)]`, `"cba" "xx" 12 -1`},
	{`[int.Parse("12", null), DateTime.Parse("2024-03-05", null).Day, 1.5.ToString("F2", null), 1.5.ToString(null), "a".ToUpper(null)]`, `12 5 "1.50" "1.5" "A"`},
	{`Orders.Take(1).Select(o => new[] { int.Parse(null), o.Rare.ToString("F2", null), Convert.ToInt32(null) })`, `[null,null,0]`},
	{`[Convert.ToInt32("101", 2), Convert.ToInt64("0xFF", 16), Convert.ToInt32("101", CultureInfo.InvariantCulture)]`, `5 255 101`},
	{`[[1, 2, 1].IndexOf(1), [1, 2, 1].IndexOf(1, 1), [1, 2, 1].IndexOf(1, 1, 1)]`, `0 2 -1`},
	{`Guid.Parse("{A0000000000000000000000000000001}")`, `"a0000000-0000-0000-0000-000000000001"`},
	{`[Regex.Replace("a1b22", @"(\d+)", "$1x"), Regex.Match("a1b22", @"b(\d+)").Groups[1].Value, Regex.Match("a", "b").Success]`, `"a1xb22x" "22" false`},
	{`Regex.Split("a-b c", "(-)| ")`, `"a" "-" "b" "c"`},
	{`[System.Text.RegularExpressions.Regex.Split("a1b", @"\d"), Regex.Matches("a1b22", @"\d+").Select(m => m.Value)]`, `["a","b"] ["1","22"]`},

	{`[DateTime.ParseExact("31/01/2024 9:05", "dd/MM/yyyy H:mm", null), DateTime.Parse("1/31/2024")].Select(d => d.ToString("g"))`, `"01/31/2024 09:05" "01/31/2024 00:00"`},
	{`[DateTime.ParseExact("20240131120000123", "yyyyMMddHHmmssfff", null), DateTime.ParseExact("3_5_55", "M_d_yy", null)]`, `"2024-01-31T12:00:00.1230000" "1955-03-05T00:00:00.0000000"`},
	{`[DateTime.ParseExact("2024-03-01", "yyyy-MM-01", null), DateTime.ParseExact("March Q1 2024", "MMMM 'Q1' yyyy", null)].Select(d => d.Month)`, `3 3`},
	{`["1:02:03", "1:02:03.5Z", "1:02:03-01:30"].Select(t => DateTime.ParseExact(t, "H:mm:ss.FFFK", null).ToString("H:mm:ss.FFFK"))`, `"1:02:03" "1:02:03.5Z" "2:32:03Z"`},
	{`["3/5/2024 12:02 am", "3/5/2024 12:02:00.5 PM", "5 mar 2024", "Tue, 05 Mar 2024 13:00:00 GMT"].Select(t => DateTime.Parse(t).ToString("d H"))`, `"5 0" "5 12" "5 0" "5 13"`},
	{`["%d", "yyy y", "h t zz", "yyyy\"y\"", @"d''M\\", "ddd MMM"].Select(f => new DateTime(2004, 3, 5).ToString(f))`, `"5" "2004 4" "12 A +00" "2004y" "53\\" "Fri Mar"`},
	{`[new DateTime(2024, 1, 31).ToLongDateString(), TimeSpan.FromHours(26).ToString(@"d\.hh\:mm")]`, `"Wednesday, 31 January 2024" "1.02:00"`},
	{`[new DateTimeOffset(1970, 1, 1, 2, 0, 5, TimeSpan.FromHours(2)).ToUnixTimeSeconds(), DateTimeOffset.FromUnixTimeSeconds(60).Minute]`, `5 1`},
	{`Orders.Where(o => o.OrderedAt.DayOfWeek >= DayOfWeek.Thursday && o.OrderedAt.DayOfWeek == 4)`, `orders/2 orders/10`},
	{`Orders.Select(o => o.OrderedAt.DayOfWeek).Order()`, `"Sunday" "Wednesday" "Thursday" "Thursday"`},

	{`[1.10 * 2.50, 1.50 + 1.50, 1e30 * 1.500 + 0.10, 0.00 * 1]`, `2.75 3 1500000000000000000000000000000.1 0`},
	{`Orders.Take(1).Select(o => new { o.Freight, Most = o.Lines.Min(l => l.PricePerUnit), Half = (o.Freight * 10) / 2 })`, `{"Freight":10.10,"Most":1.10,"Half":50.5}`},
	{`from Orders where startsWith(Company, $least) or endsWith(Freight, $least)`, ``},
}

func TestEverydayCSharp(t *testing.T) { checkAnswers(t, shop(), csharpExamples) }
