package cli

import (
	"context"

	"corvid/api"
)

func (a *app) canUndo() bool { return a.info.Has(api.FeatureUndo) == nil }

// noUndo is a sentence for a backend that cannot undo.
func (a *app) noUndo() string { return "This cannot be undone: " + a.info.Lacks[api.FeatureUndo] + "." }

// beforeFinalWrite comes before a write that undo would otherwise take back. If the backend cannot, it
// asks on a terminal, and elsewhere says so.
func (a *app) beforeFinalWrite(ctx context.Context, question string, yes bool) error {
	switch {
	case a.canUndo():
	case a.interactive() && !yes:
		return a.confirm(ctx, a.noUndo()+"\n"+question)
	default:
		a.note("warning: " + a.noUndo())
	}
	return nil
}
