package faulttest

import (
	"bytes"
	"encoding/binary"
	"os"
	"strings"
	"testing"

	"corvid/api"
)

func (s *site) expectAdviceToRestore(commands ...string) {
	s.Helper()
	for _, args := range commands {
		if p := s.start(nil, strings.Fields(args)...); p.finish() != 1 || !strings.Contains(p.stderr.String(), "restore the database") {
			s.Errorf("%s: exit code %d: %.500s", args, p.ProcessState.ExitCode(), &p.stderr)
		}
	}
}

func stocked(t *testing.T) *site {
	t.Parallel()
	s := newSite(t)
	s.open(func(_ api.Backend, db api.Database) {
		s.stock(db)
		must(db.Backup(s.Context(), api.BackupRequest{Dir: s.path("backups")}))
	})
	return s
}

func TestEveryCommandPointsFromACutOffFileToARestore(t *testing.T) {
	s := stocked(t)
	s.ok(os.Truncate(s.documentsFile(), 5*pageSize+100))
	s.ok(os.WriteFile(s.path("a.json"), []byte("{}"), 0o600))
	s.expectAdviceToRestore("get orders/1", "put a/1 a.json", "delete orders/1", "history orders/1", "attachment list companies/1", "undo",
		"query Orders", "index wait", "transformer list", "patch Orders --script this.N=1", "import a.json", "export out.jsonl",
		"backup run backups", "sample", "stats", "replicate list", "conflicts list", "db retention", "check", "compact")
	s.run("restore", "backups", "--db", "again")
	s.run("check", "--db", "again")
}

// bbolt would follow such a branch until the stack overflows, which nothing can recover from.
func TestABranchThatLeadsToItselfIsRefused(t *testing.T) {
	s := stocked(t)
	content := must(os.ReadFile(s.documentsFile()))
	for at := 2 * pageSize; at < len(content); at += pageSize {
		const branch, kindAt, firstChildAt = 1, 8, 24
		if page := content[at:]; binary.NativeEndian.Uint16(page[kindAt:]) == branch {
			copy(page[firstChildAt:], page[:8])
		}
	}
	s.ok(os.WriteFile(s.documentsFile(), content, 0o600))
	s.expectAdviceToRestore("get orders/0", "query Orders")
}

// bbolt would go by the older header without a word, and the next write would hide the loss.
func TestAWrongHeaderStopsWritesButNotReads(t *testing.T) {
	s := stocked(t)
	content := must(os.ReadFile(s.documentsFile()))
	content[pageSize+40]++
	s.ok(os.WriteFile(s.documentsFile(), content, 0o600))
	s.expectAdviceToRestore("check", "delete orders/1")
	s.run("export", "out.jsonl", "--read-only")
	s.equal("unchanged", bytes.Equal(must(os.ReadFile(s.documentsFile())), content), true)
}

func TestAChangedDefinitionDoesNotPassTheCheck(t *testing.T) {
	s := stocked(t)
	s.open(func(_ api.Backend, db api.Database) { s.defineIndexes(db) })
	content := bytes.ReplaceAll(must(os.ReadFile(s.documentsFile())), []byte("o.Price"), []byte("o.Prize"))
	s.ok(os.WriteFile(s.documentsFile(), content, 0o600))
	s.expectAdviceToRestore("check")
}

func TestAFileThatIsCutOffUnderAServerDoesNotEndIt(t *testing.T) {
	s, p, db := serveOn(t, nil)
	s.ok(os.Truncate(s.documentsFile(), 3*pageSize))
	s.fails(s.useEverything(db), "restore the database")
	s.equal("exit code", p.stop(), 0)
}
