package cli

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/kballard/go-shellquote"
)

// A page lists documents in a text block. Its sh blocks are commands, and its csharp blocks queries,
// each followed by what it prints, if that matters, as comments.
var (
	manualDocument = regexp.MustCompile(`(?m)^(\w+/\d+) +(\{.*\})$`)
	manualBlock    = regexp.MustCompile("(?s)```(sh|csharp)\n(.*?)\n```")
	manualCommand  = regexp.MustCompile(`(?m)^corvid `)
	// printedDocument lets an id stand for a whole document.
	printedDocument = regexp.MustCompile(`(?m)^\{.*"@id":"([^"]*)".*$`)
)

func TestTheManualsExamples(t *testing.T) {
	for _, page := range []string{"indexes.md", "patches.md"} {
		t.Run(page, func(t *testing.T) {
			raw, err := os.ReadFile("../../docs/" + page)
			if err != nil {
				t.Fatal(err)
			}
			m, text := manual{t, t.TempDir()}, strings.ReplaceAll(string(raw), "\r\n", "\n")
			for _, found := range manualDocument.FindAllStringSubmatch(text, -1) {
				m.run(found[2], nil, "put", found[1])
			}
			blocks := manualBlock.FindAllStringSubmatch(text, -1)
			for _, block := range blocks {
				if block[1] == "sh" {
					m.commands(block[2])
				} else {
					m.queries(block[2])
				}
			}
			if len(blocks) < 4 {
				t.Errorf("only %d blocks of examples", len(blocks))
			}
		})
	}
}

type manual struct {
	*testing.T
	dir string
}

func (m manual) commands(block string) {
	for _, example := range manualCommand.Split(block, -1)[1:] {
		lines := strings.Split(strings.TrimSpace(example), "\n# ")
		args, err := shellquote.Split(lines[0])
		if err != nil {
			m.Fatalf("%s: %v", lines[0], err)
		}
		m.run("", lines[1:], args...)
	}
}

func (m manual) queries(block string) {
	for example := range strings.SplitSeq(block, "\n\n") {
		lines := strings.Split(example, "\n// ")
		m.run("", lines[1:], "query", "--wait", lines[0])
	}
}

func (m manual) run(stdin string, want []string, args ...string) {
	var stdout, stderr strings.Builder
	code := run(m.Context(), append(args, "--data", m.dir), console{stdin: strings.NewReader(stdin), stdout: &stdout, stderr: &stderr})
	got := strings.ReplaceAll(strings.TrimSpace(printedDocument.ReplaceAllString(stdout.String(), "$1")), "\n", " ")
	if code != 0 || strings.Contains(stderr.String(), "warning") || len(want) > 0 && got != strings.Join(want, " ") {
		m.Errorf("%q\nexit %d: %s\n got %s\nwant %s", args, code, &stderr, got, strings.Join(want, " "))
	}
}
