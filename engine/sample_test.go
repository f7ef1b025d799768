package engine_test

import (
	"strconv"
	"testing"

	"corvid/api"
	"corvid/engine"
)

// A migration leaves the documents that it missed far apart, over half of the etags.
func TestASampleIsFairWhereEtagsAreUneven(t *testing.T) {
	const total, oneIn = 34_000, 10
	db, err := engine.OpenMemory(engine.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = db.Close() })
	var batch api.Batch
	add := func(collection string, i int, body string) {
		batch.Commands = append(batch.Commands, api.Put{ID: collection + "/" + strconv.Itoa(100_000+i), JSON: []byte(body), DefaultCollection: collection})
	}
	for i := range total {
		if i >= total/oneIn {
			add("a", i, `{"New":1}`)
			continue
		}
		add("a", i, `{}`)
		for gap := range 3 {
			add("b", 3*i+gap, `{}`)
		}
	}
	if _, err := db.Batch(t.Context(), batch); err != nil {
		t.Fatal(err)
	}
	sample, err := db.Sample(t.Context(), api.SampleRequest{Collection: "a", Limit: 1000})
	missed := 0
	for _, doc := range sample.Documents {
		if string(doc.Body) == "{}" {
			missed++
		}
	}
	if err != nil || sample.Total != total || len(sample.Documents) < 980 || missed < 95 || missed > 105 {
		t.Fatalf("%d of %d in a sample of %d are old, want about 100 of 1000: %v", missed, len(sample.Documents), sample.Total, err)
	}
}
