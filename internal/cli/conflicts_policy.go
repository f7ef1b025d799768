package cli

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"corvid/api"
	"corvid/internal/termtext"
)

type policyRow struct {
	// Collection is empty for the database's own.
	Collection string
	Policy     api.PolicyKind
	Script     string
	OrLatest   bool
	LastError  string
}

func (a *app) conflictsPolicyCommand() *cobra.Command {
	var policy api.Policy
	var remove bool
	kinds := []string{string(api.PolicyManual), string(api.PolicyMerge), string(api.PolicyLatest), string(api.PolicyScript)}
	command := &cobra.Command{
		Use:       "policy [" + strings.Join(kinds, "|") + "]",
		Short:     "Show or set what becomes of conflicts; a new policy also takes the open ones",
		ValidArgs: kinds,
	}
	flags := command.Flags()
	flags.StringVar(&policy.Collection, "collection", "", "only for the collection of this `NAME`")
	flags.StringVar(&policy.Script, "script", "", "the resolver's `JS`; @FILE reads a file, and @- stdin")
	flags.BoolVar(&policy.OrLatest, "or-latest", false, "let the newest version win where the script declines")
	flags.BoolVar(&remove, "remove", false, "with --collection: follow the database's policy again")
	command.Args = func(command *cobra.Command, args []string) error {
		switch kind := strings.Join(args, " "); {
		case len(args) > 0 && !slices.Contains(kinds, kind):
			return usageError("%q is not a policy: use manual, merge, latest or script", kind)
		case flags.Changed("collection") && strings.TrimSpace(policy.Collection) == "":
			return usageError("--collection is empty")
		case remove && (kind != "" || policy.Collection == ""):
			return usageError("--remove needs --collection, and no policy")
		case kind != string(api.PolicyScript) && (flags.Changed("script") || policy.OrLatest):
			return usageError("--script and --or-latest go with the policy script")
		}
		return nil
	}
	command.RunE = a.action(func(ctx context.Context, args []string) (err error) {
		if a.onlyReads = len(args) == 0 && !remove; a.onlyReads {
			return a.withDatabase(ctx, func(db api.Database) error { return a.printPolicies(ctx, db, policy.Collection) })
		}
		policy.Kind = api.PolicyKind(strings.Join(args, ""))
		if policy.Script, err = a.readSource(ctx, policy.Script); err != nil {
			return err
		}
		return a.withDatabase(ctx, func(db api.Database) error { return a.setPolicy(ctx, db, policy) })
	})
	return command
}

// policyFor returns a collection's own, or else the database's.
func policyFor(policies []api.Policy, collection string) api.Policy {
	return policies[max(0, slices.IndexFunc(policies, func(p api.Policy) bool { return strings.EqualFold(p.Collection, collection) }))]
}

func (a *app) printPolicies(ctx context.Context, db api.Resolver, collection string) error {
	policies, err := db.Policies(ctx)
	if err != nil {
		return err
	} else if collection != "" {
		policies = []api.Policy{policyFor(policies, collection)}
	}
	return printList(a, policies, func(p api.Policy) policyRow {
		if p.Collection == "" && a.forPeople() {
			p.Collection = "(database)"
		}
		return policyRow{p.Collection, p.Kind, p.Script, p.OrLatest, p.LastError}
	})
}

func (a *app) setPolicy(ctx context.Context, db api.Database, policy api.Policy) error {
	before, err := db.Stats(ctx)
	if err != nil {
		return err
	} else if err := db.SetPolicy(ctx, policy); err != nil {
		return withExcerpt(err, policy.Script)
	}
	after, err := db.Stats(ctx)
	if err != nil {
		return err
	}
	policies, err := db.Policies(ctx)
	if err != nil {
		return err
	}
	now := policyFor(policies, policy.Collection)
	if now.LastError != "" {
		a.note("warning: the script failed on " + now.LastError)
	}
	outcome := struct {
		Collection    string
		Policy        api.PolicyKind
		Settled, Open int
	}{policy.Collection, now.Kind, max(0, before.Conflicts-after.Conflicts), after.Conflicts}
	words := "The database's policy is " + string(now.Kind) + "."
	if policy.Collection != "" {
		words = fmt.Sprintf("The policy for %s is %s.", policy.Collection, now.Kind)
	}
	if before.Conflicts > 0 {
		words += fmt.Sprintf(" It settled %s, which leaves %s.", termtext.Plural(outcome.Settled, "conflict"), termtext.Count(outcome.Open))
	}
	return printOutcome(a, outcome, words)
}
