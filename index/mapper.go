package index

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"corvid/api"
	"corvid/engine"
	"corvid/index/internal/table"
	"corvid/internal/boltfile"
	"corvid/internal/source"
	"corvid/query"
)

const (
	// Mapping ends early at either of these, to bound a batch's memory and its snapshot's life.
	batchBytes = 12 << 20
	batchTime  = 250 * time.Millisecond

	maxMappers = 4
	// largestClaim is how many documents a mapper takes at a time.
	largestClaim = 64
)

// mapAll maps changes on several cores. It may stop early, but not before the first.
func (w *follower) mapAll(ctx context.Context, snapshot *engine.Snapshot, changes []engine.Change) ([]mapped, []*table.Changes, error) {
	if len(changes) == 0 {
		return nil, nil, nil
	}
	var (
		work     = make([]mapped, len(changes))
		count    = min(runtime.GOMAXPROCS(0), maxMappers, 1+len(changes)/smallBatch/2)
		keys     = make([]*table.Changes, count)
		failures = make([]error, count)
		claimed  atomic.Int64
		running  sync.WaitGroup
	)
	share := func(m *mapper) error {
		began := time.Now()
		for claim, done := 1, 0; ; {
			end := int(claimed.Add(int64(claim)))
			for i := end - claim; i < min(end, len(changes)); i++ {
				if err := m.mapOne(changes[i], &work[i]); err != nil {
					return err
				}
			}
			w.file.meter.done.Add(int64(max(min(end, len(changes))-(end-claim), 0)))
			size, spent := m.size+m.keys.Size(), time.Since(began)
			if end >= len(changes) || size > batchBytes/count || spent > batchTime {
				return nil
			}
			// A claim has to be finished, so it grows only while documents prove quick and small.
			done += claim
			claim = min(1+done/4, largestClaim)
			runtime.Gosched() // the studio gets a core sooner than by preemption
		}
	}
	for n := range count {
		running.Go(func() {
			failures[n] = withMapper(ctx, w.v.program, w.v.output(), snapshot, func(m *mapper) error {
				defer m.keys.Sort()
				keys[n] = &m.keys
				return share(m)
			})
		})
	}
	running.Wait()
	return work[:min(int(claimed.Load()), len(work))], keys, cmp.Or(ctx.Err(), cmp.Or(failures...))
}

// mapper runs the maps on one goroutine. It is their source too, so that it sees what they load.
type mapper struct {
	source.Snapshot
	worker  *query.Worker
	reduces bool
	output  string

	keyer
	// size is the bytes of all that it has mapped, keys aside.
	size int

	// The rest is of the document at hand.
	row      row
	entries  int
	loaded   []string
	failure  error
	groupKey []byte
}

func withMapper(ctx context.Context, program *query.IndexProgram, output string, snapshot *engine.Snapshot, work func(*mapper) error) error {
	unreadable := func(_, cause string) error {
		return api.Errorf(api.ErrDamaged, "a document cannot be read (%s)", cause)
	}
	return boltfile.Guard("", unreadable, func() (err error) {
		m := &mapper{Snapshot: source.Of(snapshot), reduces: program.Reduces(), output: output}
		if m.worker, err = program.NewWorker(ctx, m); err != nil {
			return err
		}
		defer m.worker.Close()
		return work(m)
	})
}

func (m *mapper) Load(id string) (query.Doc, bool, error) {
	if isOutput(m.output, id) {
		return query.Doc{}, false, api.Errorf(api.ErrInvalid, "the index loads %q, which is its own output", id)
	}
	if len(id) <= api.MaxIDBytes { // or it can never exist
		m.loaded = append(m.loaded, fold(id))
	}
	return m.Snapshot.Load(id)
}

func (m *mapper) mapOne(change engine.Change, out *mapped) error {
	out.id, out.ref = string(change.ID), change.Etag
	if change.Deleted {
		return nil
	}
	m.row, m.entries, m.loaded, m.failure = newRow(m.row, change.ID), 0, nil, nil
	err := m.worker.Map(change.Collection, query.Doc(change.Raw), m.emit)
	// Also after a failure, which a change to a loaded document may cure.
	slices.Sort(m.loaded)
	out.loaded = slices.Compact(m.loaded)
	for _, id := range out.loaded {
		m.size += 2*len(id) + 64
	}
	switch err = cmp.Or(err, m.failure); {
	case errors.Is(err, api.ErrInvalid):
		out.failure = messageOf(err)
		m.size += len(out.failure)
	case err != nil:
		return err
	case m.entries > 0:
		out.row, out.entries = bytes.Clone(m.row), m.entries
		if m.size += len(out.row); m.reduces {
			m.size += m.entries * editSize
		} else {
			m.putKeys(m.worker, out.ref, out.row)
		}
	}
	return nil
}

func (m *mapper) emit(entry []byte) {
	m.entries++
	if !m.reduces {
		m.row = m.row.with(entry)
		return
	}
	var err error
	m.groupKey, err = m.worker.GroupKey(m.groupKey[:0], entry)
	m.failure = cmp.Or(m.failure, err)
	hash := hashGroup(m.groupKey)
	m.row = append(append(boltfile.AppendUint(m.row, len(hash)+len(entry)), hash[:]...), entry...)
}

// messageOf cuts an error short, since a million documents may fail with it.
func messageOf(err error) string {
	const longest = 500
	message := []rune(err.Error())
	if len(message) > longest {
		return string(message[:longest]) + "…"
	}
	return string(message)
}

// keyer collects the changes that rows make to keysTable.
type keyer struct {
	keys    table.Changes
	scratch []byte
}

func (k *keyer) putKeys(worker *query.Worker, ref query.Ref, r row) {
	k.visit(worker, ref, r, func(key []byte) { k.keys.Put(key, nil) })
}

func (k *keyer) deleteKeys(worker *query.Worker, ref query.Ref, r row) {
	k.visit(worker, ref, r, k.keys.Delete)
}

func (k *keyer) visit(worker *query.Worker, ref query.Ref, r row, change func(key []byte)) {
	each := func(field string, key []byte) {
		k.scratch = appendRef(append(appendField(k.scratch[:0], field), key...), ref)
		change(k.scratch)
	}
	for entry := range r.entries() {
		worker.Keys(entry, each)
	}
}
