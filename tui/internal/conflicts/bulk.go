package conflicts

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"corvid/api"
	"corvid/internal/merge"
	"corvid/internal/termtext"
	"corvid/tui/internal/dialog"
	"corvid/tui/internal/ui"
)

// method is a way to resolve many conflicts.
type method struct {
	// how ends a sentence such as "Resolve 3 conflicts".
	how string
	// decide gives a resolution without its id and vector, or else why there is none.
	decide func(api.Conflict) (resolution api.Resolution, obstacle string)
}

var (
	accepting = method{"as the policy chose", func(api.Conflict) (api.Resolution, string) { return api.Resolution{Accept: true}, "" }}
	merging   = method{"by merging", func(c api.Conflict) (api.Resolution, string) {
		return api.Resolution{Merge: true}, merge.Of(c).Obstacle()
	}}
	takingNewest = method{"with the newest version", func(c api.Conflict) (api.Resolution, string) { return newestOf(c, ""), "" }}
)

func takingNode(tag string) method {
	return method{"with the version of node " + tag, func(c api.Conflict) (api.Resolution, string) {
		if resolution := newestOf(c, tag); resolution.Take > 0 {
			return resolution, ""
		}
		return api.Resolution{}, "it has no version from " + tag
	}}
}

// newestOf takes one node's newest version, or with an empty tag any node's.
func newestOf(c api.Conflict, tag string) (r api.Resolution) {
	for i, v := range c.Versions {
		if (tag == "" || v.Node == tag) && (r.Take == 0 || !v.LastModified.Before(c.Versions[r.Take-1].LastModified)) {
			r.Take = i + 1
		}
	}
	return r
}

func (p *Pane) askHowToResolve() {
	targets, nodes := p.list.targets(), map[string]bool{}
	offer := func(name, text string, m method) dialog.Choice {
		return dialog.Choice{Name: name, Text: text, Pick: func() { p.planBulk(m) }}
	}
	choices := []dialog.Choice{offer("merge", "where the sides changed different fields", merging), offer("newest", "whole, even if it is a delete", takingNewest)}
	for _, c := range targets {
		for _, tag := range c.Nodes {
			nodes[tag] = true
		}
	}
	for _, tag := range slices.Sorted(maps.Keys(nodes)) {
		choices = append(choices, offer("node "+tag, "its version, whole", takingNode(tag)))
	}
	dialog.Pick(p.env, dialog.Picker{Title: "Resolve " + termtext.Plural(len(targets), "conflict"), Verb: "choose", Choices: choices})
}

// bulk is what a method would do.
type bulk struct {
	resolutions []api.Resolution
	// left words each conflict that it does not settle.
	left    []string
	deletes int
}

func (b *bulk) add(seen api.ConflictSummary, now api.Conflict, m method) {
	if now.Vector != seen.Vector || now.SettledBy != seen.SettledBy {
		b.left = append(b.left, seen.ID+" (it has changed meanwhile)")
		return
	}
	resolution, obstacle := m.decide(now)
	if obstacle != "" {
		b.left = append(b.left, seen.ID+" ("+obstacle+")")
		return
	}
	if resolution.Take > 0 && now.Versions[resolution.Take-1].Deleted {
		b.deletes++
	}
	resolution.ID, resolution.Vector = now.ID, now.Vector
	b.resolutions = append(b.resolutions, resolution)
}

func (p *Pane) planBulk(m method) {
	db, targets := p.env.DB, p.list.targets()
	ui.Start(p.env, nil, ui.Work[bulk]{
		Label: "Looking at " + termtext.Plural(len(targets), "conflict"), Hold: true,
		Do: func(ctx context.Context, _ api.ProgressFunc) (b bulk, _ error) {
			for _, seen := range targets {
				now, err := db.Conflict(ctx, seen.ID)
				if err != nil && !errors.Is(err, api.ErrNotFound) {
					return b, err
				}
				b.add(seen, now, m)
			}
			return b, nil
		},
		Done: func(b bulk) { p.confirmBulk(b, m) },
	})
}

func (p *Pane) confirmBulk(b bulk, m method) {
	if len(b.resolutions) == 0 {
		p.env.Fail(fmt.Errorf("cannot resolve %s: %s", m.how, someOf(b.left)))
		return
	}
	var ids, warnings []string
	for _, resolution := range b.resolutions {
		ids = append(ids, resolution.ID)
	}
	if b.deletes > 0 {
		warnings = append(warnings, "This deletes "+termtext.Plural(b.deletes, "document")+".")
	}
	if len(b.left) > 0 {
		warnings = append(warnings, termtext.Plural(len(b.left), "conflict")+" left alone: "+someOf(b.left)+".")
	}
	db, what := p.env.DB, termtext.Plural(len(ids), "conflict")
	dialog.Ask(p.env, dialog.Question{
		Title: "Resolve " + what, Verb: "resolve", Warning: strings.Join(warnings, "\n"),
		Text: "Resolve " + someOf(ids) + " " + m.how + "? " + p.env.UndoHint(),
		Yes: func() {
			ui.Start(p.env, nil, ui.Work[api.BatchResult]{
				Label: "Resolving " + what, Hold: true,
				Do: func(ctx context.Context, _ api.ProgressFunc) (api.BatchResult, error) {
					return db.Resolve(ctx, b.resolutions)
				},
				Done: func(api.BatchResult) {
					p.putAside()
					for _, id := range ids {
						delete(p.list.marks, fold(id))
						delete(p.drafts, fold(id))
					}
					p.env.Notify("Resolved " + what)
					p.env.Wrote()
				},
			})
		},
	})
}

func someOf(names []string) string {
	const named = 3
	if len(names) <= named {
		return strings.Join(names, ", ")
	}
	return strings.Join(names[:named], ", ") + " and " + termtext.Count(len(names)-named) + " more"
}
