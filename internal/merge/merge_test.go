package merge_test

import (
	"strings"
	"testing"

	"corvid/api"
	"corvid/internal/merge"
)

func conflictOf(ancestor string, sides ...string) (conflict api.Conflict) {
	if ancestor != "" {
		conflict.Ancestor = &api.Document{Collection: "As", Body: []byte(ancestor)}
	}
	for _, side := range sides {
		conflict.Versions = append(conflict.Versions, api.ConflictVersion{Document: api.Document{Collection: "As", Body: []byte(side), Deleted: side == ""}})
	}
	return conflict
}

func TestMerge(t *testing.T) {
	for want, texts := range map[string][]string{
		`{"A":1.10,"B":1e3,"C":9007199254740993}`: {`{"A":1,"B":1,"C":1}`, `{"A":1.10,"B":1,"C":1}`, `{"A":1,"B":1e3,"C":1}`, `{"C":9007199254740993,"B":1,"A":1}`},
		`{"O":{"Y":2},"N":null}`:                  {`{"O":{"X":1,"Y":1}}`, `{"O":{"Y":1}}`, `{"O":{"X":1,"Y":2},"N":null}`},
		`{"O":{"X":1,"Y":2}}`:                     {`{}`, `{"O":{"X":1}}`, `{"O":{"Y":2}}`},
		`{"A":2,"B":1}`:                           {`{"A":1}`, `{"A":2}`, `{"A":2,"B":1}`},
		`{"A":2,"A":3}`:                           {`{"A":1,"A":1}`, `{"A":2,"A":1}`, `{"A":1,"A":3}`},
		`{"O":{}}`:                                {`{"O":{"X":1}}`, `{"O":{}}`, `{"O":{"X":1}}`},

		"more than one side changed A":                              {`{"A":1}`, `{"A":1.0}`, `{}`},
		"more than one side changed L":                              {`{"L":[1]}`, `{"L":[1,2]}`, `{"L":[0,1]}`},
		"more than one side changed O":                              {`{"O":{"X":1}}`, `{}`, `{"O":{"X":2}}`},
		"more than one side changed O.X":                            {`{"O":{}}`, `{"O":{"X":1}}`, `{"O":{"X":2}}`},
		"one side deleted it":                                       {`{}`, ``, `{"A":1}`},
		"no common ancestor is known, and the versions differ in B": {``, `{"A":1}`, `{"A":1,"B":1}`},
	} {
		plan := merge.Of(conflictOf(texts[0], texts[1:]...))
		got := plan.Obstacle()
		if got == "" {
			got = strings.Replace(string(plan.Result(plan.Merged()).JSON), `,"@metadata":{"@collection":"As"}`, "", 1)
		}
		if got != want {
			t.Errorf("%q: got %s, want %s", texts, got, want)
		}
	}
}
