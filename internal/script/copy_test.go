package script_test

import (
	"testing"

	"corvid/internal/jsondoc"
	"corvid/internal/script"
)

// FuzzCopy has a script rebuild a list from its single values, each of which must keep its text.
func FuzzCopy(f *testing.F) {
	for _, seed := range []string{
		`[0,-0,-0.0,0.0,1,1.0,255,255.0,1e3,1E+3,1e400,-1e-400,0.1,0.000001,0.0000001,-0.0000001,1.0000001]`,
		`[999999999999999,9007199254740993,100000000000000000000000,0.30000000000000004,0.1234567890123456789]`,
		`["","a","\/","\ud800","\ud83d\ude00","😀","\u0000","\"","` + "\u2028\x7f" + `"]`,
		`[[],[[1.0]],{},{"a":1,"a":2.0},{"\u0061":[1e0]},null,true,false]`,
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		value, err := jsondoc.Normalize(text)
		if err != nil || len(value) > 2*jsondoc.MaxDepth {
			t.Skip("not JSON, or long enough to pass a limit")
		}
		runner := runnerOf(t.Context(), t, `(function copy(v) {
			return Array.isArray(v) ? v.map(copy) : (Object.values(v ?? 0), v)
		})(o)`, script.Host{})
		if got, err := runner.Eval(nil, []script.Value{{JSON: value}}); string(got) != string(value) {
			t.Fatalf("%s became %s, %v", value, got, err)
		}
	})
}
