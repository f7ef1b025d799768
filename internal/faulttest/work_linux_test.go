package faulttest

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"corvid/api"
	"corvid/internal/access"
)

// work is something that the program is doing when a mishap comes.
type work struct {
	name    string
	prepare func(*site, api.Database)
	// begin starts it on a disk. Its verify looks at what is left, and does the rest.
	begin func(s *site, start func(args ...string) *process) (p *process, verify verifier)
}

// verifier is told whether the program said that it was done, and what the database held before.
type verifier func(backend api.Backend, db api.Database, done bool, before []string)

func command(name string, prepare func(*site, api.Database), args string, verify func(*site) verifier) work {
	return work{name, prepare, func(s *site, start func(...string) *process) (*process, verifier) {
		return start(strings.Fields(args)...), verify(s)
	}}
}

var works = []work{
	{"writes", (*site).stockAndIndex, beginWrites},
	command("import", prepareImport, "import orders.jsonl", verifyImport),
	command("patch", (*site).stockAndIndex, "patch Orders --script this.Patched++", verifyPatch),
	command("undo", preparePatched, "undo", verifyUndo),
	command("indexing", prepareIndexing, "index wait", verifyUnchanged),
	command("backup", prepareBackups, "backup run backups", verifyBackup),
	command("restore", prepareRestore, "restore backups --db copy", verifyRestore),
	command("compact", preparePatched, "compact", verifyUnchanged),
	command("export", prepareExport, "export out.jsonl --collection Orders", verifyExport),
	command("settings", prepareKeys, "access add-key second --role admin --databases main", verifyKeys),
	{"sending", (*site).stock, beginSending},
	{"receiving", (*site).defineIndexes, beginReceiving},
}

func verifyUnchanged(s *site) verifier {
	return func(_ api.Backend, db api.Database, _ bool, before []string) {
		s.equal("documents", must(s.contents(db)), before)
	}
}

func prepareImport(s *site, db api.Database) {
	s.defineIndexes(db)
	s.ok(os.WriteFile(s.path("orders.jsonl"), orderLines(*orders), 0o600))
}

// expectFirstOrders returns their number.
func (s *site) expectFirstOrders(db api.Database) int {
	ids := make([]string, must(db.Stats(s.Context())).Collections["Orders"])
	for n := range ids {
		ids[n] = fmt.Sprint("orders/", n)
	}
	for n, doc := range must(db.GetMany(s.Context(), ids)) {
		if doc == nil || string(doc.Body) != order(n) {
			s.Fatalf("of %d orders, %s is %+v", len(ids), ids[n], doc)
		}
	}
	return len(ids)
}

// latest is the last operation if it is of a kind, and otherwise one that has done nothing.
func (s *site) latest(db api.Database, kind api.OperationKind) api.Operation {
	if list := must(db.Operations(s.Context(), 1)); len(list) > 0 && list[0].Kind == kind {
		return list[0]
	}
	return api.Operation{Unfinished: true}
}

func (s *site) expectProgress(op api.Operation, changed int, done bool) {
	s.Helper()
	if op.Documents != changed || changed < *orders && !op.Unfinished || done && op.Unfinished {
		s.Fatalf("%d of %d are changed, done is %v, and the operation is %+v", changed, *orders, done, op)
	}
}

func verifyImport(s *site) verifier {
	return func(_ api.Backend, db api.Database, done bool, _ []string) {
		s.expectProgress(s.latest(db, api.OperationImport), s.expectFirstOrders(db), done)
		must(db.Import(s.Context(), bytes.NewReader(orderLines(*orders)), api.ImportRequest{}))
		s.equal("orders", s.expectFirstOrders(db), *orders)
	}
}

var patchAll = api.PatchRequest{Query: api.QueryRequest{Text: "Orders"}, Script: "this.Patched++"}

func (s *site) patched(db api.Database) int {
	return len(s.rows(db, "from Orders where Patched = 1 select Price"))
}

func verifyPatch(s *site) verifier {
	return func(_ api.Backend, db api.Database, done bool, _ []string) {
		op := s.latest(db, api.OperationPatch)
		if s.expectProgress(op, s.patched(db), done); op.ID == 0 {
			must(db.Patch(s.Context(), patchAll))
		} else if op.Unfinished {
			must(db.ResumePatch(s.Context(), api.ResumeRequest{Operation: op.ID}))
		}
		s.equal("patched once", s.patched(db), *orders)
	}
}

func preparePatched(s *site, db api.Database) {
	s.stockAndIndex(db)
	must(db.Patch(s.Context(), patchAll))
}

func verifyUndo(s *site) verifier {
	return func(_ api.Backend, db api.Database, done bool, _ []string) {
		op := s.latest(db, api.OperationUndo)
		if s.expectProgress(op, *orders-s.patched(db), done); op.Unfinished {
			must(db.Undo(s.Context(), api.UndoRequest{}))
		}
		s.equal("orders as they were", s.expectFirstOrders(db), *orders)
	}
}

// prepareIndexing leaves one index to be brought up to date, and the other to be built.
func prepareIndexing(s *site, db api.Database) {
	s.stockAndIndex(db)
	s.ok(db.ControlIndex(s.Context(), "", api.PauseIndex))
	must(db.Patch(s.Context(), patchAll))
	s.ok(db.ControlIndex(s.Context(), "Counts", api.ResetIndex))
	s.ok(db.ControlIndex(s.Context(), "", api.ResumeIndex))
}

func prepareBackups(s *site, db api.Database) {
	s.stockAndIndex(db)
	must(db.Backup(s.Context(), api.BackupRequest{Dir: s.path("backups")}))
	must(db.Patch(s.Context(), patchAll))
}

func verifyBackup(s *site) verifier {
	return func(backend api.Backend, db api.Database, done bool, before []string) {
		list, err := backend.VerifyBackups(s.Context(), api.VerifyRequest{Dir: s.path("backups")})
		if s.ok(err); done && len(list) != 2 {
			s.Fatalf("the backups are %+v", list)
		} else if len(list) == 1 {
			must(db.Backup(s.Context(), api.BackupRequest{Dir: s.path("backups")}))
		}
		verifyRestore(s)(backend, db, false, before)
	}
}

func prepareRestore(s *site, db api.Database) {
	prepareBackups(s, db)
	must(db.Backup(s.Context(), api.BackupRequest{Dir: s.path("backups")}))
}

func verifyRestore(s *site) verifier {
	return func(backend api.Backend, _ api.Database, done bool, before []string) {
		restored, err := backend.Database(s.Context(), "copy")
		if errors.Is(err, api.ErrNotFound) && !done {
			must(backend.Restore(s.Context(), api.RestoreRequest{Dir: s.path("backups"), Database: "copy"}))
			restored, err = backend.Database(s.Context(), "copy")
		}
		s.ok(err)
		s.equal("restored", must(s.contents(restored)), before)
		s.expectIndexesToEqualScans(restored)
	}
}

func prepareExport(s *site, db api.Database) {
	s.stock(db)
	s.ok(os.WriteFile(s.path("out.jsonl"), []byte("earlier"), 0o600))
}

func verifyExport(s *site) verifier {
	return func(_ api.Backend, _ api.Database, done bool, _ []string) {
		if content := must(os.ReadFile(s.path("out.jsonl"))); done || string(content) != "earlier" {
			s.equal("lines", bytes.Count(content, []byte("}\n")), *orders)
		}
	}
}

func (s *site) keys() access.File { return access.File(s.path("data/" + access.FileName)) }

func prepareKeys(s *site, _ api.Database) { must(s.keys().AddKey(access.Everything("first"))) }

func verifyKeys(s *site) verifier {
	return func(_ api.Backend, _ api.Database, done bool, _ []string) {
		p := s.start(nil, "access", "list")
		list := string(must(io.ReadAll(p.stdout)))
		if p.finish() != 0 || !strings.Contains(list, "first") || done && !strings.Contains(list, "second") {
			s.Fatalf("the keys are %s", cmp.Or(list, p.stderr.String()))
		}
	}
}
