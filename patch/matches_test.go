package patch

import (
	"slices"
	"testing"

	"corvid/api"
)

func TestMatchesComeBackFromAnyPlace(t *testing.T) {
	all := []match{{"orders/10", 7}, {"orders/1", 1 << 60}, {"orders/1", 0}, {"örders/2", 3}, {"ärders/2", 2}, {"orders/9-A", 4}, {"orders/10-A", 5}, {"orders/100-A", 6}, {"a/a/a", 7}, {"a/a", 8}, {"x", api.Etag(1<<64 - 1)}}
	var w matchWriter
	var offsets []int
	for _, m := range all {
		offsets = append(offsets, len(w.list.packed))
		w.add([]byte(m.id), m.etag)
	}
	for i, offset := range offsets {
		var got []match
		for at := w.list.seek(offset); at.offset < len(w.list.packed); got = append(got, at.last) {
			at = w.list.next(at)
		}
		if !slices.Equal(got, all[i:]) || !w.list.soundAt(offset) || w.list.soundAt(offset+1) {
			t.Errorf("from %d: %v", i, got)
		}
	}
}

func TestADamagedListOfMatchesIsNotSound(t *testing.T) {
	for _, packed := range []string{"\x02", "\x02\x00", "\x02\x00\x10a", "\x02\x01\x08a", "\x02\x00\x09a", "\x02\x00\x08a\xff"} {
		if (matchList{packed: []byte(packed)}).soundAt(0) {
			t.Errorf("%q passes", packed)
		}
	}
}
