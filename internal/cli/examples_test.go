package cli

import (
	"io"
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/cobra"
)

var (
	exampleCall = regexp.MustCompile(`(?m)corvid((?: +(?:'[^']*'|"[^"]*"|[^\s|<>)#'"])+)*)`)
	exampleWord = regexp.MustCompile(`(?:'[^']*'|"[^"]*"|[^\s'"])+`)
)

func TestEveryCommandHasAnExampleThatParses(t *testing.T) {
	newRoot := func() *cobra.Command {
		return (&app{console: console{stdout: io.Discard, stderr: io.Discard}}).rootCommand()
	}
	var visit func(*cobra.Command)
	visit = func(command *cobra.Command) {
		if !strings.Contains(command.Example, command.CommandPath()) {
			t.Errorf("%s has no example of itself: %q", command.CommandPath(), command.Example)
		}
		for _, held := range command.Commands() {
			visit(held)
		}
	}
	visit(newRoot())
	for _, call := range exampleCall.FindAllStringSubmatch(regexp.MustCompile(`(?m)^# .*$|\\\n`).ReplaceAllString(examples, ""), -1) {
		words := exampleWord.FindAllString(call[1], -1)
		for i, word := range words {
			words[i] = strings.Trim(word, `'"`)
		}
		command, rest, err := newRoot().Find(words)
		if err == nil {
			err = command.ParseFlags(rest)
		}
		if err == nil {
			err = command.ValidateArgs(command.Flags().Args())
		}
		if err != nil {
			t.Errorf("%s: %v", call[0], err)
		}
	}
}
