package edit_test

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"

	"corvid/internal/patchcode/edit"
)

// Each case's result is the members between these, which no command may disturb.
const head, tail = `{"z":9007199254740993,"\u0041":1.10,`, `"e":1e3}`

const members = `"N":1.10,"Nil":null,"Tags":["a",1.0,"a"],"User":{"Name":"x"},"Lines":[{"Q":1},{"Q":2}],`

var cases = []struct{ commands, from, to string }{
	{`[{Type:"Set",Name:"N",Value:{b:1.50,a:[]}}]`, `"N":1.10`, `"N":{"b":1.50,"a":[]}`},
	{`{"type":"set","name":"Nil","value":2,"PrevVal":null,"Position":null}`, `null`, `2`},
	{`[{Type:"Default",Name:"Nil",Value:1},{Type:"Default",Name:"N",Value:1}]`, ``, ``},
	{`[{Type:"Unset",Name:"Nil"},{Type:"Unset",Name:"None"}]`, `"Nil":null,`, ``},
	{`[{Type:"Inc",Name:"N",Value:-3},{Type:"Inc",Name:"Nil",Value:5}]`, `1.10,"Nil":null`, `-1.90,"Nil":5`},
	{`[{Type:"Add",Name:"Tags",Value:null}]`, `"a"]`, `"a",null]`},
	{`[{Type:"Insert",Name:"Tags",Position:1,Value:"b"}]`, `["a",`, `["a","b",`},
	{`[{Type:"Remove",Name:"Tags",Value:"a"}]`, `["a",1.0,"a"]`, `[1.0]`},
	{`[{Type:"Remove",Name:"Tags",Value:1},{Type:"Remove",Name:"Tags",Position:0}]`, `["a",1.0,"a"]`, `["a"]`},
	{`[{Type:"Modify",Name:"User",Nested:[{Type:"Copy",Name:"Name",Value:"Was"},{Type:"Set",Name:"Name",Value:"y",PrevVal:"x"}]}]`, `"x"`, `"y","Was":"x"`},
	{`[{Type:"Modify",Name:"Lines",AllPositions:true,Nested:[{Type:"Inc",Name:"Q",Value:1}]}]`, `1},{"Q":2`, `2},{"Q":3`},
	{`[{Type:"Modify",Name:"Lines",Position:1,Nested:[{Type:"Set",Name:"R",Value:0,PrevVal:undefined}]}]`, `"Q":2`, `"Q":2,"R":0`},
	{`[{Type:"Rename",Name:"Nil",Value:"N"},{Type:"Rename",Name:"None",Value:"Tags"}]`, `"N":1.10,"Nil"`, `"N"`},
	{`[{op:"test",path:"/N",value:1.1},{op:"add",path:"/Tags/-",value:2},{op:"replace",path:"/Tags/0",value:0}]`, `["a",1.0,"a"]`, `[0,1.0,"a",2]`},
	{`[{op:"move",from:"/N",path:"/User/a~1b"},{op:"remove",path:"/Nil"},{op:"remove",path:"/Tags"}]`, strings.Split(members, "},")[0], `"User":{"Name":"x","a/b":1.10`},
	{`[{op:"copy",from:"/Lines/1",path:"/Lines/0"}]`, `[{"Q":1}`, `[{"Q":2},{"Q":1}`},
}

func apply(commands string) (string, error) {
	patch, err := edit.Parse(commands)
	if err != nil {
		return "", err
	}
	patched, err := patch.Apply([]byte(head + members + tail))
	return string(patched), err
}

func TestCommandsChangeOnlyWhatTheyName(t *testing.T) {
	for _, c := range cases {
		got, err := apply(c.commands)
		if want := head + strings.Replace(members, c.from, c.to, 1) + tail; err != nil || got != want {
			t.Errorf("%s\n got %s, %v\nwant %s", c.commands, got, err, want)
		}
	}
}

func TestFaultsNameTheirCommand(t *testing.T) {
	const first = "[{Type:'Unset',Name:'{'},\n "
	for command, want := range map[string]string{
		`{Type:"Sett",Name:"N",Value:1}`:                                `did you mean "Set"?`,
		`{Type:"Set",Name:"N",Vlaue:1}`:                                 `did you mean "Value"?`,
		`{Type:"Set",Name:"N"}`:                                         `needs a "Value"`,
		`{Type:"Set",Name:"User.Name",Value:1}`:                         "use Modify",
		`{Type:"Inc",Name:"Tags",Value:1}`:                              "it is an array, not a number",
		`{Type:"Insert",Name:"Tags",Position:3,Value:1}`:                "none at position 3",
		`{Type:"Remove",Name:"Tags",Position:0,Value:1}`:                "either",
		`{Type:"Modify",Name:"Lines",Nested:[{Type:"Unset",Name:"Q"}]}`: "AllPositions",
		`{Type:"Modify",Name:"None",Nested:[{Type:"Unset",Name:"Q"}]}`:  "it is missing",
		`{Type:"Set",Name:"N",Value:1,PrevVal:2}`:                       "it is 1.10, and PrevVal expects 2",
		`{Type:"Set",Name:"Nil",Value:1,PrevVal:undefined}`:             "PrevVal expects it to be missing",
		`{op:"test",path:"/User",value:{}}`:                             `it is {"Name":"x"}, not {}`,
		`{op:"add",path:"/Tags/01",value:1}`:                            "no position",
		`{op:"replace",path:"/None",value:1}`:                           `no field "None"`,
		`{op:"move",from:"/User",path:"/User/Self"}`:                    "into itself",
	} {
		_, err := apply(first + command + "]")
		fault, ok := errors.AsType[*edit.Error](err)
		if !ok || !strings.Contains(fault.Message, want) || fault.Offset != len(first) || fault.Mismatch != strings.Contains(command, "PrevVal") != strings.Contains(command, "test") {
			t.Errorf("%s: got %#v, want %q", command, err, want)
		}
	}
}

func FuzzPatch(f *testing.F) {
	for _, c := range cases {
		f.Add(c.commands)
	}
	f.Fuzz(func(t *testing.T, commands string) {
		if got, err := apply(commands); err == nil && !json.Valid([]byte(got)) {
			t.Errorf("%s made %s", commands, got)
		}
	})
}
