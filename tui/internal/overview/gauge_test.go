package overview

import (
	"slices"
	"testing"
	"time"

	"corvid/api"
)

func TestRatesLieWhereTheWorkWasDoneAndThenGoFlat(t *testing.T) {
	at := func(second int64) time.Time { return time.Unix(1_000_000+second, 0) }
	index := func(stale bool, last int64) []api.IndexStats {
		return []api.IndexStats{{State: api.IndexNormal, Stale: stale, LastIndexed: at(last)}}
	}
	var g gauge
	g.take(api.Stats{LastEtag: 100, Indexed: 100, Indexes: index(false, -50)}, at(0))
	g.take(api.Stats{LastEtag: 140, Indexed: 100, Indexes: index(true, -50)}, at(1))
	g.take(api.Stats{LastEtag: 140, Indexed: 140, Indexes: index(false, 2)}, at(4))
	if got := g.writes.latest(at(4), 5); !slices.Equal(got, []float64{0, 40, 0, 0, 0}) {
		t.Errorf("writes are %v", got)
	}
	if got := g.indexing.latest(at(4), 5); !slices.Equal(got, []float64{0, 20, 20, 0, 0}) {
		t.Errorf("indexing is %v", got)
	}
	if g.writes.flat(at(secondsKept)) || !g.writes.flat(at(secondsKept+1)) {
		t.Error("a write must be drawn for a minute, and no longer")
	}
}
