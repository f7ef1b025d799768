package patch

import (
	"slices"
	"testing"

	"corvid/api"
)

func TestMatchesComeBackFromAnyPlace(t *testing.T) {
	all := []match{{"orders/10", 7}, {"orders/1", 1 << 60}, {"orders/1", 0}, {"örders/2", 3}, {"ärders/2", 2}, {"x", api.Etag(1<<64 - 1)}}
	var w matchWriter
	var offsets []int
	for _, m := range all {
		offsets = append(offsets, len(w.list))
		w.add([]byte(m.id), m.etag)
	}
	for i, offset := range offsets {
		var got []match
		for at := w.list.seek(offset); at.offset < len(w.list); got = append(got, at.last) {
			at = w.list.next(at)
		}
		if !slices.Equal(got, all[i:]) {
			t.Errorf("from %d: %v", i, got)
		}
	}
}
