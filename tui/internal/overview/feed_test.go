package overview

import (
	"slices"
	"testing"

	"corvid/api"
)

func TestAFloodOfWritesTakesOneRow(t *testing.T) {
	var f feed
	flood, one := api.Changes{Overflow: true}, api.Changes{Documents: []api.Change{{ID: "a/1"}}}
	for _, changes := range []api.Changes{flood, flood, one, flood, flood, flood} {
		f.add(changes)
	}
	var ids []string
	for _, row := range f.list {
		ids = append(ids, row.ID)
	}
	if !slices.Equal(ids, []string{"", "a/1", ""}) {
		t.Errorf("the rows are %q", ids)
	}
}
