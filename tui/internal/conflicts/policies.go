package conflicts

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"corvid/api"
	"corvid/tui/internal/code"
	"corvid/tui/internal/editor"
	"corvid/tui/internal/ui"
)

// policies is the panel of the database's policy and those of its collections.
type policies struct {
	env     *ui.Env
	list    []api.Policy
	at      ui.Rows
	problem error
	looking ui.Task
}

var (
	kinds    = []api.PolicyKind{api.PolicyManual, api.PolicyMerge, api.PolicyLatest, api.PolicyScript}
	meanings = map[api.PolicyKind]string{
		api.PolicyManual: "every version waits for a person",
		api.PolicyMerge:  "merges changes to different fields; the rest waits",
		api.PolicyLatest: "the newest version wins, even a delete",
		api.PolicyScript: "JavaScript decides, and may decline",
	}
)

func (s *policies) look(urgent bool) {
	if s.looking.Running() && !urgent {
		return
	}
	db := s.env.DB
	ui.Start(s.env, &s.looking, ui.Work[[]api.Policy]{
		Hold: urgent,
		Do:   func(ctx context.Context, _ api.ProgressFunc) ([]api.Policy, error) { return db.Policies(ctx) },
		Done: func(list []api.Policy) {
			collection := s.current().Collection
			s.list, s.problem = list, nil
			s.at.Cursor = max(s.find(collection), 0)
		},
		Failed: func(_ []api.Policy, err error) { s.problem = err },
	})
}

func (s *policies) find(collection string) int {
	return slices.IndexFunc(s.list, func(policy api.Policy) bool { return strings.EqualFold(policy.Collection, collection) })
}

func (s *policies) current() api.Policy {
	if len(s.list) == 0 {
		return api.Policy{}
	}
	return s.list[s.at.Cursor]
}

func scopeOf(policy api.Policy) string { return cmp.Or(policy.Collection, "the database") }

func kindOf(policy api.Policy) string {
	if policy.Kind == api.PolicyScript && policy.OrLatest {
		return "script, or latest"
	}
	return string(policy.Kind)
}

func (s *policies) panel(focused bool) ui.Panel {
	styles := s.env.Styles
	rows := s.at.Draw(s.env, len(s.list), focused, func(i, width int) string {
		policy := s.list[i]
		kind := styles.Accent.Render(safe(kindOf(policy)))
		if policy.LastError != "" {
			kind = styles.Error.Render("✕ " + safe(kindOf(policy)))
		}
		return ui.Spread(" "+styles.Text.Render(safe(scopeOf(policy))), " "+kind+" ", width)
	})
	panel := ui.Panel{Title: "Policies", Focused: focused, Content: rowsOr(s.env, s.problem, len(s.list), rows)}
	if len(s.list) > 1 {
		panel.Position = ui.Position(s.env, s.at.Cursor, len(s.list))
	}
	if slices.ContainsFunc(s.list, func(policy api.Policy) bool { return policy.LastError != "" }) {
		panel.Note = styles.Error.Render("a script failed")
	}
	return panel
}

func (s *policies) detail() ui.Panel {
	styles, policy := s.env.Styles, s.current()
	return ui.Panel{Title: "Policy of " + scopeOf(policy), Content: func(width, _ int) string {
		sheet := ui.NewSheet(styles, width-2)
		sheet.Add("Policy", styles.Text, kindOf(policy)+": "+meanings[policy.Kind])
		if policy.Collection == "" {
			sheet.Add("For", styles.Text, "every collection that has no policy of its own")
		}
		if sheet.Add("Error", styles.Error, policy.LastError); policy.Script != "" {
			sheet.AddLines("Script", editor.Highlight(styles, editor.JavaScript, code.Tidy(policy.Script), sheet.Room()))
		}
		return ui.Inset(sheet.Lines)
	}}
}
