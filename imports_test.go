package main

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// reach says which of the top-level packages each may depend on, directly or not. The rule of a
// folder holds for all below it. docs/architecture.md draws the same.
var reach = map[string]string{
	"api":                        "",
	"keymap":                     "api",
	"themes":                     "api",
	"tui":                        "api keymap themes",
	"query":                      "api",
	"engine":                     "api",
	"index":                      "api engine query",
	"patch":                      "api engine query",
	"backup":                     "api engine query",
	"replication":                "api engine",
	"node":                       "api engine query index patch backup replication",
	"client":                     "api query",
	"client/embedded":            "api query engine index patch backup replication node",
	"client/clienttest":          "api query engine index patch backup replication node",
	"internal/server":            "api query",
	"internal/server/servertest": "api query engine index patch backup replication node",
}

func TestImportsRunOneWay(t *testing.T) {
	listed, err := exec.CommandContext(t.Context(), "go", "list", "-f", `{{.ImportPath}} {{join .Deps " "}}`, "./...").Output()
	if err != nil {
		t.Fatal(err)
	}
	top := func(path string) string { name, _, _ := strings.Cut(path, "/"); return name }
	for line := range strings.Lines(string(listed)) {
		paths := strings.Fields(line)
		own, inner := strings.CutPrefix(paths[0], "corvid/")
		rule := own
		for _, ruled := reach[rule]; !ruled && strings.Contains(rule, "/"); _, ruled = reach[rule] {
			rule = rule[:strings.LastIndexByte(rule, '/')]
		}
		allowed, ruled := reach[rule]
		if !ruled && inner && rule != "internal" {
			t.Errorf("%s has no rule", own)
		}
		for _, path := range paths[1:] {
			used, ours := strings.CutPrefix(path, "corvid/")
			if ruled && ours && !slices.Contains(append(strings.Fields(allowed), top(own), "internal"), top(used)) {
				t.Errorf("%s depends on %s", own, used)
			}
		}
	}
}
