package merge_test

import (
	"encoding/json"
	"testing"

	"corvid/api"
	"corvid/internal/draft"
	"corvid/internal/merge"
)

func FuzzMerge(f *testing.F) {
	f.Add(`{a:1,o:{x:1,y:[1]}}`, `{a:1.0,o:{x:2,y:[1]},"@metadata":{m:1}}`, `{o:{y:[],"\u0078":1},b:null}`)
	f.Fuzz(func(t *testing.T, ancestor, ours, theirs string) {
		var versions []api.ConflictVersion
		for _, text := range []string{ancestor, ours, theirs} {
			read, err := draft.OfPut(api.Put{JSON: []byte(text)})
			if err != nil {
				t.Skip("not a document")
			}
			versions = append(versions, api.ConflictVersion{Document: api.Document{ID: "a/1", Body: read.Body, Metadata: read.Metadata}})
		}
		plan := merge.Of(api.Conflict{Ancestor: &versions[0].Document, Versions: versions[1:]})
		if result := plan.Result(plan.Merged()); !result.Delete && !json.Valid(result.JSON) {
			t.Errorf("the merge %s is not JSON", result.JSON)
		}
		if oneSided := merge.Of(api.Conflict{Ancestor: &versions[0].Document, Versions: versions[:2]}); oneSided.Obstacle() != "" {
			t.Errorf("only one side changed, and yet: %s", oneSided.Obstacle())
		}
	})
}
