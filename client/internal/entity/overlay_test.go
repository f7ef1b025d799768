package entity

import (
	"encoding/json"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"testing"

	"corvid/internal/jsondoc"
)

func TestOverlay(t *testing.T) {
	for _, c := range [][4]string{
		{`{"x":1,"a":1.0,"b":2}`, `{"a":1,"b":2}`, `{"a":1,"b":3}`, `{"x":1,"a":1.0,"b":3}`},
		{`{"a":1,"x":1}`, `{"a":1}`, `{}`, `{"x":1}`},
		{`{"a":0,"x":1}`, `{}`, `{"b":1}`, `{"a":0,"x":1,"b":1}`},
		{`{"name":"","x":1}`, `{}`, `{"Name":"n"}`, `{"name":"n","x":1}`},
		{`{"Name":"a","name":"b"}`, `{"Name":"b"}`, `{"Name":"c"}`, `{"Name":"c","name":"c"}`},
		{`{"name":"a","Name":"b"}`, `{"Name":"b"}`, `{"Name":"c"}`, `{"name":"a","Name":"c"}`},
		{`{"o":{"x":1}}`, `{}`, `{"o":{"a":1}}`, `{"o":{"x":1,"a":1}}`},
		{`{"a":1.0}`, `{"a":1}`, `{"A":1}`, `{"A":1}`},
		{`{"o":{"a":1,"x":1}}`, `{"o":{"a":1}}`, `{"o":null}`, `{"o":null}`},
		{`{"n":null,"b":1}`, `{"n":0,"b":1}`, `{"n":0,"b":2}`, `{"n":null,"b":2}`},
		{`[1.0,2.0]`, `[1,2]`, `[2,3,1]`, `[2.0,3,1.0]`},
		{`[{"a":1,"x":1},{"a":1,"x":2}]`, `[{"a":1},{"a":1}]`, `[{"a":5},{"a":1}]`, `[{"a":5,"x":1},{"a":1,"x":2}]`},
		{`[{"a":1,"z":0,"x":1},{"a":2,"z":0}]`, `[{"a":1,"z":0},{"a":2,"z":0}]`, `[{"a":7,"z":0}]`, `[{"a":7,"z":0}]`},
	} {
		if got := string(Overlay([]byte(c[0]), []byte(c[1]), []byte(c[2]))); got != c[3] {
			t.Errorf("%q gave %s", c, got)
		}
	}
}

// However a list is shuffled, cut, added to and edited, it reads back as the application has it, and
// each element that kept its name keeps its unknown member.
func TestOverlayFollowsElements(t *testing.T) {
	type known struct {
		Name  string
		Count int
	}
	type whole struct {
		known
		Secret string
	}
	encode := func(v any) []byte { text, _ := jsondoc.Marshal(v); return text }
	for seed := range uint64(500) {
		random := rand.New(rand.NewPCG(seed, 0))
		var stored []whole
		var list []known
		for i := range 1 + random.IntN(8) {
			element := known{strconv.Itoa(i), 100 * i}
			stored, list = append(stored, whole{element, "of " + element.Name}), append(list, element)
		}
		seen := encode(list)
		random.Shuffle(len(list), func(i, j int) { list[i], list[j] = list[j], list[i] })
		list = slices.Insert(list[random.IntN(len(list)):], 0, known{Name: "new"})
		for i := range list {
			list[i].Count += random.IntN(2) * (i + 1)
		}
		var got []whole
		if err := json.Unmarshal(Overlay(encode(stored), seen, encode(list)), &got); err != nil {
			t.Fatal(err)
		}
		for i, element := range got {
			if !reflect.DeepEqual(element.known, list[i]) || i > 0 && element.Secret != "of "+element.Name || len(got) != len(list) {
				t.Fatalf("seed %d: %+v", seed, got)
			}
		}
	}
}
