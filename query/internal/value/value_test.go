package value_test

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"corvid/internal/jsondoc"
	"corvid/query/internal/value"
)

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

// randomJSON favours what could mislead a search for a key: brackets, quotes and keys in strings.
func randomJSON(random *rand.Rand, depth int, object bool) string {
	var items []string
	for _, i := range random.Perm(6)[:random.IntN(5)] {
		item := pick(random, `1`, `-2.50`, `null`, `true`, `"a"`, `"}"`, `"{"`, `"]"`, `","`, `"x"`, `"}{"`, `"é"`)
		switch roll := random.IntN(30); {
		case roll == 0:
			item = pick(random, `",\"a\":1"`, `"\\"`, `"\"}"`)
		case roll < 14 && depth > 0:
			item = randomJSON(random, depth-1, roll < 10)
		}
		if object {
			item = []string{`"a"`, `"b"`, `"ba"`, pick(random, `"c"`, `"c"`, `"c"`, `"\u0063"`), `":"`, `"{"`}[i] + ":" + item
		}
		items = append(items, item)
	}
	if object {
		return "{" + strings.Join(items, ",") + "}"
	}
	return "[" + strings.Join(items, ",") + "]"
}

func TestSearchingForAFieldAgreesWithWalking(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 100_000 {
		raw := []byte(randomJSON(random, 3, true))
		v, path := value.FromJSON(raw), []string(nil)
		for !v.IsMissing() {
			path = append(path, pick(random, "a", "b", "c", ":", "{"))
			v = v.Field(value.NewFieldName(path[len(path)-1]))
			want := jsondoc.Get(raw, path...)
			if got := v.AppendJSON(nil, nil); v.IsMissing() != (want == nil) || want != nil && string(got) != string(want) {
				t.Fatalf("%q of %s: got %s, want %s", path, raw, got, want)
			}
			if v.Kind() >= value.Array && v.Len() != jsondoc.Len(want) {
				t.Fatalf("%q of %s: counted %d", path, raw, v.Len())
			}
		}
	}
}

// randomNumber favours the edges of 64 bits, where arithmetic changes representation.
func randomNumber(random *rand.Rand) string {
	whole := pick(random, 0, 1, 5, random.Int64N(1000), random.Int64(), math.MaxInt64-random.Int64N(2), 1e17, 3037000500)
	return pick(random, "", "-") + fmt.Sprint(whole) +
		pick(random, "", "", ".0", ".5", ".05", ".125", ".000000000000000001", ".5000000000000000000000", "e2", "e-20", "e30")
}

func rational(text string) *big.Rat {
	r, _ := new(big.Rat).SetString(text)
	return r
}

func TestArithmeticAgreesWithRationals(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	exact := func(v value.Value) *big.Rat { return rational(string(v.AppendJSON(nil, nil))) }
	for range 20_000 {
		left, right := randomNumber(random), randomNumber(random)
		a, b, x, y := value.FromJSON([]byte(left)), value.FromJSON([]byte(right)), rational(left), rational(right)
		check := func(what string, holds bool) {
			if !holds {
				t.Fatalf("%s is wrong for %s and %s", what, left, right)
			}
		}
		check("the sum", exact(value.Add(a, b)).Cmp(new(big.Rat).Add(x, y)) == 0)
		check("the difference", exact(value.Subtract(a, b)).Cmp(new(big.Rat).Sub(x, y)) == 0)
		check("the product", exact(value.Multiply(a, b)).Cmp(new(big.Rat).Mul(x, y)) == 0)
		check("the order", value.ExactCase.Order(a.SortKey(), b.SortKey()) == x.Cmp(y))
		sameKey := string(value.ExactCase.AppendKey(nil, a)) == string(value.ExactCase.AppendKey(nil, b))
		check("the key", sameKey == (x.Cmp(y) == 0))
		check("rounding", exact(value.Round(a, 2, value.AwayFromZero)).Cmp(rational(x.FloatString(2))) == 0)
		check("the floor", exact(value.Round(a, 0, value.ToNegativeInfinity)).Num().Cmp(new(big.Int).Div(x.Num(), x.Denom())) == 0)
		if x.Sign() != 0 && y.Sign() != 0 {
			ratio := new(big.Rat).Quo(exact(value.Divide(a.Fractional(), b)), new(big.Rat).Quo(x, y))
			check("the quotient", ratio.Abs(ratio.Sub(ratio, big.NewRat(1, 1))).Cmp(big.NewRat(1, 1e17)) <= 0)
		}
	}
}
