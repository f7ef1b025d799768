package cli

import (
	_ "embed"
	"strings"

	"github.com/spf13/cobra"
)

// examples has a paragraph for each command, under a line of "# " and its path.
//
//go:embed examples.txt
var examples string

// addExamples gives a command that only holds others the first example of each.
func addExamples(command *cobra.Command) (first string) {
	_, own, _ := strings.Cut(examples, "# "+command.CommandPath()+"\n")
	own, _, _ = strings.Cut(own, "\n\n")
	var inner []string
	for _, held := range command.Commands() {
		inner = append(inner, addExamples(held))
	}
	if own = strings.TrimSpace(own); own == "" {
		own = strings.Join(inner, "\n")
	}
	command.Example = "  " + strings.ReplaceAll(own, "\n", "\n  ")
	for line := range strings.Lines(own) {
		if first += line; !strings.HasSuffix(line, "\\\n") {
			break
		}
	}
	return strings.TrimSpace(first)
}
