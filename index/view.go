package index

import (
	bolt "go.etcd.io/bbolt"

	"corvid/engine"
)

// view is a version's file at one moment. Without a file it is empty, and tx is nil.
type view struct {
	version *version
	file    *file
	tx      *bolt.Tx
	state   state
	reading reading
}

func (v *version) openView() *view {
	w := &view{version: v, file: v.acquire()}
	if w.file == nil {
		return w
	}
	// Before the transaction, since the meter starts afresh after the commit that catches up.
	w.reading = w.file.meter.read()
	err := v.inspect(w.file, w.file.guard(func() (err error) {
		if w.tx, err = w.file.bolt.Begin(false); err == nil {
			w.state = w.file.stateAt(w.tx, w.tx.ID())
		}
		return err
	}))
	if err != nil {
		w.close()
		return &view{version: v}
	}
	return w
}

func (w *view) close() {
	if w.tx != nil {
		_ = w.tx.Rollback() // fails only the second time
	}
	if w.file != nil {
		w.file.release()
	}
}

// read runs work unless the view is empty. Damage that it meets has the index built again.
func (w *view) read(work func(*bolt.Tx) error) error {
	if w.tx == nil {
		return nil
	}
	return w.version.inspect(w.file, w.file.guard(func() error { return work(w.tx) }))
}

// staleness is the first thing that an index has yet to do.
type staleness uint8

const (
	upToDate staleness = iota
	unbuilt
	behindWrites
	behindReferences
	behindOutput
)

// referenceLookahead is how many changes are checked for loaders. Beyond it some are assumed.
const referenceLookahead = 4096

func (w *view) staleness(snapshot *engine.Snapshot) (found staleness, err error) {
	if !w.state.Built {
		return unbuilt, nil
	}
	program := w.version.program
	if snapshot.LastEtag() > w.state.Etag {
		if last, err := snapshot.LastChange(program.Collections()); err != nil || last > w.state.Etag {
			return behindWrites, err
		}
	}
	err = w.read(func(tx *bolt.Tx) error {
		if program.Loads() && w.state.References.Etag < snapshot.LastEtag() {
			end, err := visitLoaders(snapshot, tx, w.state.References, referenceLookahead, func(referenceCursor) bool { return false })
			if err != nil || end.Etag < snapshot.LastEtag() {
				found = behindReferences
				return err
			}
		}
		if w.version.output() != "" && owesOutput(tx, w.state) {
			found = behindOutput
		}
		return nil
	})
	if isUnusable(err) {
		return unbuilt, nil
	}
	return found, err
}
