package index

import (
	"cmp"
	"context"
	"encoding/json"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"corvid/api"
	"corvid/engine"
	"corvid/query"
)

// Options says where and how a database's indexes are kept.
type Options struct {
	// Dir holds their files, and is made when needed. Empty keeps them in memory.
	Dir string
	// ReadOnly writes and builds nothing. Any number of such processes can share Dir.
	ReadOnly bool
	// Now replaces the clock that dates errors and tells when an auto index is unused.
	Now func() time.Time
	// Log hears of faults. It may be nil.
	Log *slog.Logger
}

// Manager owns the indexes of one database. Its methods are safe for concurrent use, and those
// named as in [api.Indexer] do what is said there.
type Manager struct {
	db       *engine.DB
	dir      string
	readOnly bool
	now      func() time.Time
	log      *slog.Logger
	indexed  atomic.Int64

	catalog atomic.Pointer[catalog]
	// admin is held to change the catalog. Followers never take it, so its holder can wait for them.
	admin turn
	// heavy is held for a large transaction, which bounds memory however many indexes are building.
	heavy    turn
	progress broadcast
	wishes   wishes
	// allPaused has new indexes start paused.
	allPaused atomic.Bool
	// chores wakes the goroutine that runs tidy.
	chores chan struct{}

	lifetime context.Context
	close    func()
}

var _ api.Indexer = (*Manager)(nil)

var (
	errClosed   = api.Errorf(api.ErrClosed, "the database is closed")
	errReadOnly = api.Errorf(api.ErrReadOnly, "the database is open read-only")
)

// Open takes up the indexes that db defines. Close the manager before db.
func Open(db *engine.DB, options Options) (*Manager, error) {
	m := &Manager{
		db: db, dir: options.Dir, readOnly: options.ReadOnly, now: options.Now, log: cmp.Or(options.Log, slog.New(slog.DiscardHandler)),
		admin: make(turn, 1), heavy: make(turn, 1), chores: make(chan struct{}, 1),
	}
	if m.now == nil {
		m.now = time.Now
	}
	if err := m.load(context.Background()); err != nil {
		return nil, err
	}
	var cancel context.CancelFunc
	var housekeeping sync.WaitGroup
	m.lifetime, cancel = context.WithCancel(context.Background())
	m.close = sync.OnceFunc(func() {
		cancel()
		housekeeping.Wait()
		m.admin <- struct{}{}
		defer m.admin.leave()
		for _, ix := range m.catalog.Load().sorted {
			for _, v := range ix.versions() {
				v.stop()
				v.setFile(nil)
			}
		}
	})
	if !m.readOnly {
		m.removeOrphans()
		for _, ix := range m.catalog.Load().sorted {
			m.activate(ix)
		}
		housekeeping.Go(m.keepHouse)
	}
	return m, nil
}

func (m *Manager) load(ctx context.Context) error {
	stored, err := m.db.Definitions(ctx, engine.IndexDefinitions)
	if err != nil {
		return err
	}
	id, last, err := m.position(ctx)
	if err != nil {
		return err
	}
	byName := map[string]*index{}
	for _, definition := range stored {
		var r record
		if err := json.Unmarshal(definition.JSON, &r); err != nil {
			r = record{Refusal: "its definition cannot be read: " + err.Error()}
		}
		r.Name = definition.Name
		ix := m.assemble(r, nil)
		for _, v := range ix.versions() {
			v.resume(id, last, m.readOnly)
		}
		ix.serving.serving.Store(true)
		byName[fold(r.Name)] = ix
	}
	m.catalog.Store(newCatalog(byName))
	return nil
}

// position tells which database this is, and how far its writes have come.
func (m *Manager) position(ctx context.Context) (databaseID string, last api.Etag, err error) {
	err = m.db.View(ctx, func(s *engine.Snapshot) error {
		databaseID, last = s.DatabaseID(), s.LastEtag()
		return nil
	})
	return databaseID, last, err
}

// Close stops indexing, dropping any batch that is under way. Open readers stay valid.
func (m *Manager) Close() error {
	m.close()
	return nil
}

// current returns the catalog, unless the manager is closed.
func (m *Manager) current() (*catalog, error) {
	if m.lifetime.Err() != nil {
		return nil, errClosed
	}
	return m.catalog.Load(), nil
}

func (m *Manager) find(name string) (*index, error) {
	c, err := m.current()
	if err != nil {
		return nil, err
	}
	return c.find(name)
}

// Queryable lists the indexes that can answer queries, by name. The list must not be changed.
func (m *Manager) Queryable() []query.IndexInfo { return m.catalog.Load().queryable }

// turn is a lock that is granted in order, and that a context can give up waiting for.
type turn chan struct{}

func (t turn) do(ctx context.Context, work func() error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	select {
	case t <- struct{}{}:
		defer t.leave()
		return work()
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (t turn) leave() { <-t }

// broadcast wakes everyone who waits for it.
type broadcast struct {
	mu      sync.Mutex
	waiting chan struct{}
}

func (b *broadcast) next() <-chan struct{} {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.waiting == nil {
		b.waiting = make(chan struct{})
	}
	return b.waiting
}

func (b *broadcast) announce() {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.waiting != nil {
		close(b.waiting)
		b.waiting = nil
	}
}
