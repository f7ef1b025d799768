package faulttest

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"corvid/api"
	"corvid/node"
)

var damages = flag.Int("damages", 16, "how many damaged copies are tried")

// spoil damages the part of a file that is in use, and says how.
func spoil(random *rand.Rand, content []byte) ([]byte, string) {
	pages := (len(bytes.TrimRight(content, "\x00")) + pageSize - 1) / pageSize
	page := func() int { return random.IntN(pages) * pageSize }
	at := page()
	switch random.IntN(8) {
	case 0:
		at += random.IntN(pageSize)
		return content[:at], fmt.Sprint("cut off at ", at)
	case 1:
		clear(content[at : at+pageSize])
		return content, fmt.Sprint("zeros at ", at)
	case 2:
		from := page()
		copy(content[at+8:at+pageSize], content[from+8:]) // under its own number, as an earlier use of the page would be
		return content, fmt.Sprint("the page at ", from, " over that at ", at)
	case 3:
		at += random.IntN(pageSize)
	case 4:
		at += 8 + random.IntN(8)
	default:
		at += random.IntN(80) // a page's header and first entries, which no checksum covers
	}
	content[at] ^= 1 << random.IntN(8)
	return content, fmt.Sprint("a bit flipped at ", at)
}

func TestDamageGivesAMessageAndNeverPassesTheCheck(t *testing.T) {
	t.Parallel()
	sound, random := newSite(t), rand.New(rand.NewPCG(*seed, 0))
	var want []string
	sound.open(func(_ api.Backend, db api.Database) {
		sound.stockAndIndex(db)
		want = must(sound.contents(db))
	})
	must(node.Compact(t.Context(), sound.data, api.DefaultDatabase)) // so that most damage meets a page in use
	noticed := 0
	for range *damages {
		t.Run("copy", func(t *testing.T) {
			s := sound.copyFor(t)
			path, ofIndex := s.documentsFile(), random.IntN(4) == 0
			if ofIndex {
				path = must(filepath.Glob(filepath.Join(s.data, "databases/main/indexes/*")))[random.IntN(len(indexes))]
			}
			content, how := spoil(random, must(os.ReadFile(path)))
			t.Log(filepath.Base(path), how)
			s.ok(os.WriteFile(path, content, 0o600))

			clean := s.tryDamaged(node.Options{ReadOnly: true}, func(db api.Database) error {
				_, err := db.Check(s.Context(), api.CheckRequest{})
				return err
			})
			if !clean {
				noticed++
			}
			if clean || ofIndex {
				s.open(func(_ api.Backend, db api.Database) {
					s.equal("documents", must(s.contents(db)), want)
					for _, index := range indexes {
						if !clean {
							s.ok(db.ControlIndex(s.Context(), index.Name, api.ResetIndex))
						}
					}
					s.expectIndexesToEqualScans(db)
				})
				s.ok(os.WriteFile(path, content, 0o600))
			}
			s.tryDamaged(node.Options{}, s.useEverything)
		})
	}
	if t.Logf("%d of %d noticed", noticed, *damages); noticed == 0 {
		t.Error("the damage does not reach what is in use")
	}
}

// tryDamaged reports whether all went well. Otherwise the error must say what to do.
func (s *site) tryDamaged(options node.Options, use func(api.Database) error) bool {
	s.Helper()
	backend := must(node.Open(s.data, options))
	defer func() { s.ok(backend.Close()) }()
	db, err := backend.Database(s.Context(), api.DefaultDatabase)
	if err == nil {
		err = use(db)
	}
	if err == nil {
		return true
	}
	advice := func(words string) bool { return strings.Contains(err.Error(), words) }
	if advice("internal error") || !errors.Is(err, api.ErrDamaged) || !slices.ContainsFunc([]string{"restore the database", "builds it again", "built again"}, advice) {
		s.Error(err)
	}
	return false
}

// useEverything goes on after an error. Damage may hide a document, so one that is not found is no fault here.
func (s *site) useEverything(db api.Database) error {
	ctx := s.Context()
	var failures []error
	note := func(_ any, err error) {
		if errors.Is(err, api.ErrDamaged) && !strings.Contains(err.Error(), "internal error") {
			failures = append(failures, err)
		} else if err != nil && !errors.Is(err, api.ErrNotFound) && !errors.Is(err, api.ErrInvalid) && !errors.Is(err, api.ErrStale) {
			s.Error(err)
		}
	}
	note(s.contents(db))
	note(db.Stats(ctx))
	note(db.List(ctx, api.ListRequest{Collection: "Orders", Limit: 50}))
	note(db.History(ctx, "companies/1"))
	for _, text := range []string{"from Orders order by Price desc limit 5", "Orders.GroupBy(o => o.Company).Count()", "from index 'Orders' where search(Notes, 'word3')", "from index 'Counts'"} {
		note(db.Query(ctx, api.QueryRequest{Text: text}, func(api.Row) error { return nil }))
	}
	note(db.Export(ctx, io.Discard, api.ExportRequest{Format: api.ExportDump}))
	note(db.Backup(ctx, api.BackupRequest{Dir: s.path("backups")}))
	note(db.Patch(ctx, api.PatchRequest{Query: api.QueryRequest{Text: "Orders"}, Commands: `[{"op":"add","path":"/New","value":1}]`}))
	note(db.Delete(ctx, api.Delete{ID: "companies/1"}))
	note(db.PurgeHistory(ctx, "companies/1"))
	note(db.Undo(ctx, api.UndoRequest{}))
	note(nil, db.WaitForIndex(ctx, ""))
	return errors.Join(failures...)
}
