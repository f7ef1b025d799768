package index

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"sync"
	"sync/atomic"

	"corvid/api"
	"corvid/query"
)

// version is one definition of an index, with its file and the goroutine that fills it.
type version struct {
	definition api.IndexDefinition
	hash       string
	// program is nil if there is a fault, which says why.
	program *query.IndexProgram
	fault   string
	// path is empty in memory.
	path string
	// serving says that it answers queries. Until then it writes no output.
	serving atomic.Bool
	wake    chan struct{}
	// gatherTime is one of gatherTimes.
	gatherTime atomic.Int64
	// halt is nil unless its goroutine runs. It is guarded by Manager.admin.
	halt func()

	mu   sync.Mutex
	file *file
	// loss says why a file was given up, until the next has caught up.
	loss string
	// trouble is what stopped the latest attempt to catch up, and troubles counts such attempts.
	trouble  error
	troubles int
}

// newVersion compiles a definition. A refusal makes it faulty even if it compiles.
func (m *Manager) newVersion(definition api.IndexDefinition, refusal string) *version {
	v := &version{definition: definition, hash: hashOf(definition), fault: refusal, wake: make(chan struct{}, 1)}
	v.path = m.pathOf(definition.Name, v.hash)
	if refusal == "" {
		var err error
		if v.program, err = query.CompileIndex(definition); err != nil {
			v.program, v.fault = nil, err.Error()
		}
	}
	if v.fault != "" {
		m.log.Warn("index is faulty", "index", definition.Name, "reason", v.fault)
	}
	return v
}

// resume takes up the file that an earlier run left, if it is sound and belongs here.
func (v *version) resume(databaseID string, last api.Etag, readOnly bool) {
	if v.program == nil || v.path == "" {
		return
	}
	f, found, err := openFile(v.path, readOnly)
	switch {
	case errors.Is(err, fs.ErrNotExist):
	case isUnusable(err):
		v.loss = "its file was damaged"
	case err != nil:
		v.program, v.fault = nil, err.Error()
	case found.DatabaseID != databaseID || found.Definition != v.hash:
		v.loss = "its file belonged to another database or definition"
		f.release()
	case found.Seen > last:
		v.loss = "its file was ahead of the database"
		f.release()
	default:
		v.file = f
	}
	if v.loss != "" && !readOnly {
		v.unlink() // or a file that is ahead would look sound once the database has grown
	}
}

// acquire returns the file for the caller to release, or nil if there is none.
func (v *version) acquire() *file {
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.file != nil {
		v.file.users.Add(1)
	}
	return v.file
}

func (v *version) setFile(f *file) {
	v.mu.Lock()
	old := v.file
	v.file = f
	v.mu.Unlock()
	if old != nil {
		old.release()
	}
}

// inspect passes an error on, and first gives up the file if that is damaged.
func (v *version) inspect(f *file, err error) error {
	if !isUnusable(err) {
		return err
	}
	v.mu.Lock()
	current := v.file == f
	if current {
		v.file, v.loss = nil, "its file was damaged"
		if !f.bolt.IsReadOnly() {
			v.unlink()
		}
	}
	v.mu.Unlock()
	if current {
		f.release()
		v.nudge()
	}
	return err
}

// unlink removes the file's name. Where an open file cannot be removed, its successor or the
// next start does it.
func (v *version) unlink() {
	if v.path != "" {
		_ = os.Remove(v.path)
	}
}

func (v *version) nudge() { poke(v.wake) }

func poke(wake chan<- struct{}) {
	select {
	case wake <- struct{}{}:
	default:
	}
}

func (v *version) setTrouble(err error) {
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.trouble = err; err == nil {
		v.loss = ""
	} else {
		v.troubles++
	}
}

type condition struct {
	loss     string
	trouble  error
	troubles int
}

func (v *version) condition() condition {
	v.mu.Lock()
	defer v.mu.Unlock()
	return condition{v.loss, v.trouble, v.troubles}
}

// hasCaughtUp reports that it has been level with the database at some time.
func (v *version) hasCaughtUp() bool {
	v.mu.Lock()
	defer v.mu.Unlock()
	return v.file != nil && v.file.caughtUp.Load() > 0
}

func (v *version) start(m *Manager) {
	if v.halt != nil || v.program == nil {
		return
	}
	ctx, cancel := context.WithCancel(m.lifetime)
	var running sync.WaitGroup
	running.Go(func() { (&follower{m: m, v: v, batchSize: firstLargeBatch}).run(ctx) })
	v.halt = func() {
		cancel()
		running.Wait()
	}
}

func (v *version) stop() {
	if v.halt != nil {
		v.halt()
		v.halt = nil
	}
}

// output is the collection that it writes to, if any.
func (v *version) output() string {
	if v.program == nil {
		return ""
	}
	return v.definition.OutputCollection
}

// searchable reports whether an entry may have words, also in a field that its map makes up.
func (v *version) searchable() bool {
	for _, options := range v.definition.Fields {
		if options.Indexing == api.IndexingSearch || options.Analyzer != "" {
			return true
		}
	}
	return len(v.program.SearchFields()) > 0
}
