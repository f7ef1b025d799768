package server_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"runtime/pprof"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"corvid/api"
	"corvid/client"
	"corvid/internal/jsondoc"
	"corvid/internal/server"
	"corvid/internal/server/servertest"
	"corvid/node"
)

var loadTime = flag.Duration("load", time.Second, "how long the many clients keep at it")

const (
	clients  = 64
	counters = 8
)

func openFolder(t *testing.T) api.Backend {
	backend := must(node.Open(filepath.Join(t.TempDir(), "data"), node.Options{Background: true}))
	t.Cleanup(func() { must(0, backend.Close()) })
	return backend
}

func counter(i, n int) api.Put {
	return api.Put{ID: fmt.Sprint("counters/", i), Collection: "Counters", JSON: fmt.Appendf(nil, `{"N":%d}`, n)}
}

func countOf(document []byte) int { return must(strconv.Atoi(string(jsondoc.Get(document, "N")))) }

// tally is what the clients were told.
type tally struct {
	increments              [counters]atomic.Int64
	reads, queries, clashes atomic.Int64
}

func (t *tally) total() (sum int) {
	for i := range t.increments {
		sum += int(t.increments[i].Load())
	}
	return sum
}

// round checks that a read and a query show every increment acknowledged before they began.
func (t *tally) round(ctx context.Context, db api.Database, i int, queryText string) error {
	acknowledged := int(t.increments[i].Load())
	doc, err := db.Get(ctx, counter(i, 0).ID)
	if t.reads.Add(1); err != nil {
		return err
	} else if countOf(doc.Body) < acknowledged {
		return fmt.Errorf("%s is %s after %d increments", doc.ID, doc.Body, acknowledged)
	}
	put := counter(i, countOf(doc.Body)+1)
	put.Expect = api.IfMatch(doc.ChangeVector)
	if _, err := db.Put(ctx, put); errors.Is(err, api.ErrConcurrency) {
		t.clashes.Add(1)
	} else if err != nil {
		return err
	} else {
		t.increments[i].Add(1)
	}
	acknowledged, rows, sum := t.total(), 0, 0
	_, err = db.Query(ctx, api.QueryRequest{Text: queryText, Wait: time.Minute}, func(row api.Row) error {
		rows, sum = rows+1, sum+countOf(row.JSON)
		return nil
	})
	if t.queries.Add(1); err == nil && (rows != counters || sum < acknowledged) {
		err = fmt.Errorf("%s gives %d rows that add up to %d, after %d increments", queryText, rows, sum, acknowledged)
	}
	return err
}

// held counts descriptors where the system lists them.
func held() (goroutines, descriptors int) {
	open, _ := os.ReadDir("/proc/self/fd")
	return runtime.NumGoroutine(), len(open)
}

// expectNoLeak returns a function that waits until the process holds no more than it does now.
func expectNoLeak(t *testing.T) func() {
	goroutines, descriptors := held()
	return func() {
		t.Helper()
		for giveUp, again := time.After(30*time.Second), time.Tick(5*time.Millisecond); ; {
			g, d := held()
			if g <= goroutines && d <= descriptors {
				t.Logf("goroutines %d before, %d after; descriptors %d before, %d after", goroutines, g, descriptors, d)
				return
			}
			select {
			case <-again:
			case <-giveUp:
				var stacks strings.Builder
				_ = pprof.Lookup("goroutine").WriteTo(&stacks, 1)
				t.Fatalf("%d goroutines and %d descriptors became %d and %d:\n%s", goroutines, descriptors, g, d, &stacks)
			}
		}
	}
}

func TestManyClientsLoseNoUpdate(t *testing.T) {
	ctx, backend := t.Context(), openFolder(t)
	db := must(backend.Database(ctx, api.DefaultDatabase))
	for i := range counters {
		must(db.Put(ctx, counter(i, 0)))
	}
	must(0, db.PutIndex(ctx, api.IndexDefinition{Name: "ByN", Maps: []string{"from c in docs.Counters select new { c.N }"}}))
	must(0, db.WaitForIndex(ctx, "ByN"))
	urls := []string{servertest.Start(t, server.Options{Backend: backend}), servertest.Start(t, server.Options{Backend: backend, RavenOnly: true})}
	queries := []string{"from Counters", "from index 'ByN' where N >= 0 order by N", "from Counters select N"}
	released := expectNoLeak(t)

	var told tally
	var all sync.WaitGroup
	end := time.Now().Add(*loadTime)
	for c := range clients {
		all.Go(func() {
			attached := must(client.Attach(ctx, client.Options{URLs: []string{urls[c%len(urls)]}}))
			defer func() { must(0, attached.Close()) }()
			db := must(attached.Database(ctx, api.DefaultDatabase))
			for round := 0; (round < len(queries) || time.Now().Before(end)) && !t.Failed(); round++ {
				if err := told.round(ctx, db, (c/2+round)%counters, queries[(c+round)%len(queries)]); err != nil {
					t.Errorf("client %d: %v", c, err)
				}
			}
		})
	}
	all.Wait()
	t.Logf("%d reads, %d increments, %d refused increments, %d queries", told.reads.Load(), told.total(), told.clashes.Load(), told.queries.Load())
	for i := range counters {
		if stored, want := countOf(must(db.Get(ctx, counter(i, 0).ID)).Body), int(told.increments[i].Load()); stored != want || want == 0 {
			t.Errorf("counter %d is %d after %d increments", i, stored, want)
		}
	}
	released()
}
