package cli

import (
	"context"
	"os"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/spf13/cobra"

	"corvid/api"
)

// lister finds the names that a shell may offer.
type lister func(ctx context.Context, backend api.Backend, database string) ([]string, error)

func listDatabases(ctx context.Context, backend api.Backend, _ string) ([]string, error) {
	return backend.Databases(ctx)
}

func listing[Item any](list func(api.Database, context.Context) ([]Item, error), name func(Item) string) lister {
	return func(ctx context.Context, backend api.Backend, database string) (names []string, err error) {
		db, err := backend.Database(ctx, database)
		if err != nil {
			return nil, err
		}
		items, err := list(db, ctx)
		for _, item := range items {
			names = append(names, name(item))
		}
		return names, err
	}
}

var (
	listCollections  = listing(api.Database.Collections, func(c api.Collection) string { return c.Name })
	listIndexes      = listing(api.Database.Indexes, func(i api.IndexStats) string { return i.Name })
	listTransformers = listing(api.Database.Transformers, func(t api.Transformer) string { return t.Name })
	listPeers        = listing(api.Database.Peers, func(p api.PeerState) string { return p.Name })

	flagListers = map[string]lister{"db": listDatabases, "collection": listCollections, "index": listIndexes, "transformer": listTransformers}
	// argumentListers are for a command's first argument. One for a group holds for its commands that take a NAME.
	argumentListers = map[string]lister{
		"corvid db delete": listDatabases, "corvid query": listCollections, "corvid patch": listCollections,
		"corvid index": listIndexes, "corvid transformer": listTransformers, "corvid replicate": listPeers,
	}
)

func (a *app) addCompletions(command *cobra.Command) {
	for name, list := range flagListers {
		if _, has := command.GetFlagCompletionFunc(name); !has && command.LocalFlags().Lookup(name) != nil {
			cobra.CheckErr(command.RegisterFlagCompletionFunc(name, a.completing(list)))
		}
	}
	list := argumentListers[command.CommandPath()]
	if command.HasParent() && list == nil && strings.Contains(command.Use, "NAME") {
		list = argumentListers[command.Parent().CommandPath()]
	}
	if list != nil && !command.HasSubCommands() {
		command.ValidArgsFunction = func(command *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
			if len(args) > 0 {
				return nil, cobra.ShellCompDirectiveNoFileComp
			}
			return a.completing(list)(command, args, typed)
		}
	}
	for _, held := range command.Commands() {
		a.addCompletions(held)
	}
}

// completing changes nothing and asks nothing. Whatever goes wrong, it only has less to offer.
func (a *app) completing(list lister) cobra.CompletionFunc {
	return func(command *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
		ctx, cancel := context.WithTimeout(command.Context(), 2*time.Second)
		defer cancel()
		names, _ := a.listNames(ctx, command, list)
		return slices.DeleteFunc(names, func(name string) bool {
			return !strings.HasPrefix(name, typed) || strings.ContainsFunc(name, unsafeInShell)
		}), cobra.ShellCompDirectiveNoFileComp
	}
}

// unsafeInShell is for names that others have chosen, since the completion scripts expand what they are given.
func unsafeInShell(r rune) bool {
	return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("/_-.@:+", r)
}

func (a *app) listNames(ctx context.Context, command *cobra.Command, list lister) ([]string, error) {
	if err := a.settleSource(command); err != nil {
		return nil, err
	} else if _, err := os.Stat(a.Data); err != nil && !a.remote() && !a.memory {
		return nil, err
	}
	a.ReadOnly = true
	backend, _, err := a.open(ctx, purpose{onlyReads: true})
	if err != nil {
		return nil, err
	}
	defer func() { _ = backend.Close() }() // it was only read
	return list(ctx, backend, a.database)
}
