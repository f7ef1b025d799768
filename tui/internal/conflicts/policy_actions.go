package conflicts

import (
	"context"
	"maps"
	"slices"
	"strings"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/dialog"
	"corvid/tui/internal/editor"
	"corvid/tui/internal/ui"
)

func (p *Pane) policyBindings() []ui.Binding {
	collection := p.policies.current().Collection
	writes := func(id keymap.ID, run func()) ui.Binding {
		return p.env.Needs(api.FeatureConflicts, p.env.Writes(id, run))
	}
	return []ui.Binding{
		writes(keymap.PolicyEdit, func() { p.choosePolicy(collection) }),
		writes(keymap.PolicyAdd, p.chooseCollection),
		writes(keymap.PolicyRemove, func() { p.askToSet(api.Policy{Collection: collection}) }).
			Unless(collection == "", "the database always has a policy"),
	}
}

func (p *Pane) chooseCollection() {
	choice := func(name string) dialog.Choice {
		return dialog.Choice{Name: name, Pick: func() { p.choosePolicy(name) }}
	}
	picker := dialog.Picker{
		Title: "Policy for a collection", Verb: "choose", Empty: "Type a collection's name.", TypedHint: "a new collection's name",
		Typed: func(text string) (dialog.Choice, bool) {
			_, listed := p.stats.Collections[text]
			return choice(strings.TrimSpace(text)), !listed && strings.TrimSpace(text) != ""
		},
	}
	for _, name := range slices.Sorted(maps.Keys(p.stats.Collections)) {
		picker.Choices = append(picker.Choices, choice(name))
	}
	dialog.Pick(p.env, picker)
}

func (p *Pane) choosePolicy(collection string) {
	now := api.Policy{Collection: collection}
	if i := p.policies.find(collection); i >= 0 {
		now = p.policies.list[i]
	}
	picker := dialog.Picker{Title: "Policy of " + scopeOf(now), Verb: "choose", Cursor: max(slices.Index(kinds, now.Kind), 0)}
	for _, kind := range kinds {
		choice := dialog.Choice{Name: string(kind), Text: meanings[kind], Pick: func() { p.askToSet(api.Policy{Collection: collection, Kind: kind}) }}
		if kind == api.PolicyScript {
			choice.Pick = func() { p.editScript(&now) }
		}
		picker.Choices = append(picker.Choices, choice)
	}
	dialog.Pick(p.env, picker)
}

// askToSet asks where the policy may settle open conflicts, or a script or a collection's policy would go.
func (p *Pane) askToSet(policy api.Policy) {
	var warnings []string
	if open := p.stats.Conflicts; open > 0 && policy.Kind != api.PolicyManual {
		warnings = append(warnings, "Policies apply at once, and may settle up to "+termtext.Plural(open, "open conflict")+".")
		if !p.env.Lacks(api.FeatureReviews) {
			warnings[0] += " Those then wait for review."
		}
	}
	if i := p.policies.find(policy.Collection); i >= 0 && p.policies.list[i].Script != "" && policy.Kind != api.PolicyScript {
		warnings = append(warnings, "Its script will be lost.")
	}
	text, done := "Set the policy of "+scopeOf(policy)+" to "+kindOf(policy)+"?", "The policy of "+scopeOf(policy)+" is "+kindOf(policy)
	if policy.Kind == "" {
		text, done = "Have "+policy.Collection+" follow the database's policy?", policy.Collection+" follows the database's policy"
	} else if len(warnings) == 0 {
		p.setPolicy(policy, done)
		return
	}
	dialog.Ask(p.env, dialog.Question{
		Title: "Policy of " + scopeOf(policy), Text: text, Warning: strings.Join(warnings, "\n"), Verb: "set",
		Yes: func() { p.setPolicy(policy, done) },
	})
}

func (p *Pane) setPolicy(policy api.Policy, done string) {
	db := p.env.DB
	ui.Start(p.env, nil, ui.Work[struct{}]{
		Label: "Setting the policy", Hold: true,
		Do: func(ctx context.Context, _ api.ProgressFunc) (struct{}, error) {
			return struct{}{}, db.SetPolicy(ctx, policy)
		},
		Done: func(struct{}) {
			p.typing = nil
			p.env.Notify(done)
			p.env.Wrote()
		},
		Failed: func(_ struct{}, err error) {
			if p.typing == nil || !p.typing.fault(err) {
				p.env.Report(err)
			}
		},
	})
}

const scriptExample = `if (hasTombstone) return;
return docs[0].Version > docs[1].Version ? docs[0] : docs[1];`

func (p *Pane) editScript(policy *api.Policy) {
	t := p.startTyping("the script of "+scopeOf(*policy), policy.Script, editor.Options{Language: editor.JavaScript, SoftWrap: true, Placeholder: scriptExample})
	t.script, t.reopen = true, func(later *Pane) { later.editScript(policy) }
	t.status = func() string {
		if policy.OrLatest {
			return "if it declines, the newest wins"
		}
		return "if it declines, the conflict stays open"
	}
	t.bindings = func() []ui.Binding {
		return []ui.Binding{
			ui.On(keymap.EditorSave, func() {
				p.askToSet(api.Policy{Collection: policy.Collection, Kind: api.PolicyScript, Script: t.editor.Text(), OrLatest: policy.OrLatest})
			}),
			ui.On(keymap.SettlingOrLatest, func() { policy.OrLatest = !policy.OrLatest }),
		}
	}
}

var scriptNames = [][2]string{
	{"docs", "the versions that are not deletes"},
	{"ancestor", "the version that they came from, or null"},
	{"hasTombstone", "whether a version is a delete"},
	{"return", "a document, resolveToTombstone, or nothing to decline"},
}

func (p *Pane) scriptHelp() ui.Panel {
	styles := p.env.Styles
	return ui.Panel{Title: "The script is a function's body", Content: func(int, int) string {
		var lines []string
		for _, name := range scriptNames {
			lines = append(lines, termtext.Pad(styles.Keyword.Render(name[0]), len("hasTombstone")+gap)+styles.Muted.Render(name[1]))
		}
		return ui.Inset(lines)
	}}
}
