package main

import (
	"os/exec"
	"path"
	"slices"
	"strings"
	"testing"
)

const (
	storage = "api engine internal/boltfile "
	front   = "api tui keymap themes internal/config internal/server client "
	backend = storage + "query index patch backup replication node internal/source internal/files internal/patchcode "
)

// reach says which of the parts each may depend on, directly or not. A part is a folder with all below it
// that has no rule of its own. docs/architecture.md draws the same.
var reach = map[string]string{
	".":            front + backend + "internal/demo internal/cli",
	"internal/cli": front + backend + "internal/demo",

	"tui":             "api keymap themes",
	"keymap":          "",
	"themes":          "",
	"internal/config": "api keymap themes",
	"internal/server": "api",
	"api":             "",

	"client":             "api query internal/files internal/patchcode",
	"query":              "api",
	"internal/files":     "api query",
	"internal/patchcode": "api query",

	"node":              backend,
	"index":             storage + "query internal/source",
	"patch":             storage + "query internal/patchcode",
	"backup":            storage + "query internal/files",
	"replication":       storage,
	"internal/source":   storage + "query",
	"engine":            storage,
	"internal/boltfile": "api",

	"client/embedded":            backend + "client internal/server",
	"client/clienttest":          backend + "client internal/server client/embedded",
	"internal/server/servertest": backend + "internal/server",
	"internal/demo":              backend,

	// The rest of internal is for every part to use, and so may use none but the contract.
	shared: "api",
}

const shared = "internal"

func partOf(pkg string) (part string, ruled bool) {
	for part = pkg; part != "." || pkg == "."; part = path.Dir(part) {
		if _, ruled := reach[part]; ruled {
			return part, true
		}
	}
	return pkg, false
}

func TestImportsRunOneWay(t *testing.T) {
	for _, system := range []string{"linux", "darwin", "windows"} {
		t.Run(system, func(t *testing.T) {
			t.Setenv("GOOS", system)
			checkImports(t)
		})
	}
}

func checkImports(t *testing.T) {
	listed, err := exec.CommandContext(t.Context(), "go", "list", "-f", `{{.ImportPath}}/ {{join .Deps " "}}`, "./...").Output()
	if err != nil {
		t.Fatal(err)
	}
	found := map[string]bool{}
	for line := range strings.Lines(string(listed)) {
		paths := strings.Fields(line)
		pkg := path.Clean(strings.TrimPrefix(paths[0], "corvid/"))
		own, ruled := partOf(pkg)
		if found[own] = true; !ruled {
			t.Errorf("%s has no rule", pkg)
			continue
		}
		allowed := append(strings.Fields(reach[own]), own, shared)
		for _, dependency := range paths[1:] {
			used, ours := strings.CutPrefix(dependency, "corvid/")
			if part, _ := partOf(used); ours && !slices.Contains(allowed, part) {
				t.Errorf("%s depends on %s", pkg, used)
			}
		}
	}
	for part := range reach {
		if !found[part] {
			t.Errorf("the rule for %s has no package", part)
		}
	}
}
