package faulttest

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"

	"corvid/api"
)

func (s *site) fails(err error, words ...string) {
	s.Helper()
	for _, word := range words {
		if err == nil || !strings.Contains(err.Error(), word) || errors.Is(err, api.ErrDamaged) && word == "documents.db" {
			s.Fatalf("got %v, want an error with %q", err, word)
		}
	}
}

func (s *site) put(db api.Database, n int) error {
	_, err := db.Put(s.Context(), api.Put{ID: fmt.Sprint("orders/", n), Collection: "Orders", JSON: []byte(order(n))})
	return err
}

// serveOn starts a server with orders and indexes.
func serveOn(t *testing.T, d disk) (*site, *process, api.Database) {
	t.Parallel()
	if d != nil {
		needsDisk(t)
	}
	s := newSite(t)
	s.open(func(_ api.Backend, db api.Database) { s.stockAndIndex(db) })
	p := s.start(d, serving...)
	return s, p, must(s.attach(p))
}

// A limit on the size of files is the nearest to a full disk that every Linux offers to every user.
func TestAServerWorksOnWhenThereIsRoomAgain(t *testing.T) {
	s, p, db := serveOn(t, nil)
	var room unix.Rlimit
	s.ok(unix.Prlimit(p.Process.Pid, unix.RLIMIT_FSIZE, nil, &room))
	limit := func(size uint64) {
		s.ok(unix.Prlimit(p.Process.Pid, unix.RLIMIT_FSIZE, &unix.Rlimit{Cur: size, Max: room.Max}, nil))
	}
	before := must(s.contents(db))
	attach := func() error {
		_, err := db.PutAttachment(s.Context(), api.AttachmentPut{ID: "companies/1", Name: "film"}, bytes.NewReader(make([]byte, 6<<20)))
		return err
	}
	backUp := func() error {
		_, err := db.Backup(s.Context(), api.BackupRequest{Dir: "nightly"})
		return err
	}

	limit(uint64(must(os.Stat(s.documentsFile())).Size()))
	s.fails(attach(), "documents.db", "file too large")
	limit(1000)
	s.fails(s.put(db, *orders), "documents.db", "file too large")
	s.fails(backUp(), "no backup was made", "file too large")
	s.equal("documents", must(s.contents(db)), before)

	limit(room.Cur)
	s.ok(errors.Join(attach(), s.put(db, *orders), backUp()))
	s.equal("orders", s.expectFirstOrders(db), *orders+1)
	s.expectIndexesToEqualScans(db)
}

func TestAServerWorksOnAfterItsDiskHasFailed(t *testing.T) {
	for _, file := range []string{"documents.db", ".index"} {
		for _, step := range []string{"pages", "first sync", "meta", "last sync"} {
			t.Run(file+" "+step, func(t *testing.T) {
				var failing atomic.Bool
				s, _, db := serveOn(t, failingAt(file, step, &failing))
				s.ok(s.put(db, *orders))
				s.ok(db.WaitForIndex(s.Context(), ""))

				failing.Store(true)
				if err := s.put(db, *orders+1); file == ".index" {
					s.ok(err)
					s.fails(db.WaitForIndex(s.Context(), "Orders"), "cannot catch up")
					s.equal("a query of the collection", len(s.rows(db, "from Orders select Price")), *orders+2)
				} else if step == "last sync" {
					s.fails(err, file, "input/output error", "may be lost")
				} else {
					s.fails(err, file, "input/output error", "before is safe")
					s.equal("orders", s.expectFirstOrders(db), *orders+1)
				}

				failing.Store(false)
				s.ok(errors.Join(s.put(db, *orders+1), s.put(db, *orders+2)))
				for db.WaitForIndex(s.Context(), "") != nil { // an attempt may have begun on the failing disk
					s.ok(s.Context().Err())
				}
				s.equal("orders", s.expectFirstOrders(db), *orders+3)
				s.expectIndexesToEqualScans(db)
			})
		}
	}
}

// failingAt fails one step of every commit to some files.
func failingAt(suffix, step string, failing *atomic.Bool) disk {
	latest := map[string]string{}
	return func(call diskCall) syscall.Errno {
		now := "pages"
		switch {
		case call.toMeta:
			now = "meta"
		case call.kind == syncing && latest[call.path] == "meta":
			now = "last sync"
		case call.kind == syncing:
			now = "first sync"
		}
		if latest[call.path] = now; now == step && failing.Load() && strings.HasSuffix(call.path, suffix) {
			return syscall.EIO
		}
		return 0
	}
}

// After a commit's last sync has failed, bbolt would write over the pages of every earlier snapshot.
func TestAReadThatSpansAFailedSyncKeepsItsSnapshot(t *testing.T) {
	var failing atomic.Bool
	reading, goOn := make(chan struct{}), make(chan struct{})
	s, _, db := serveOn(t, failingAt("documents.db", "last sync", &failing))
	// More than sockets hold, so that the server is still in its snapshot while the reader waits.
	filler := fmt.Appendf(nil, `{"Text":%q}`, strings.Repeat("x", 4<<20))
	for range 6 {
		must(db.Put(s.Context(), api.Put{Collection: "Filler", JSON: filler}))
	}
	read := make(chan error)
	go func() {
		first := true
		read <- db.ListLatest(s.Context(), api.LatestRequest{}, func(doc api.Document) error {
			if first {
				first = false
				close(reading)
				<-goOn
			}
			if doc.ID == "orders/0" && string(doc.Body) != order(0) {
				return fmt.Errorf("read %s", doc.Body)
			}
			return nil
		})
	}()
	<-reading
	failing.Store(true)
	_, err := db.Delete(s.Context(), api.Delete{ID: "orders/0"})
	s.fails(err, "may be lost")
	failing.Store(false)
	s.fails(s.put(db, 0), "reads that began before it must end first")
	close(goOn)
	s.ok(<-read)
	s.ok(s.put(db, 0))
	s.equal("orders", s.expectFirstOrders(db), *orders)
}
