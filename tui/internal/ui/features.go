package ui

import (
	"corvid/api"
	"corvid/keymap"
)

// Lacks reports whether the backend is without a feature.
func (e *Env) Lacks(feature api.Feature) bool {
	_, lacks := e.Info.Lacks[feature]
	return lacks
}

// Needs disables a binding on a backend that lacks a feature. That reason goes before any other, since it will not pass.
func (e *Env) Needs(feature api.Feature, b Binding) Binding {
	if err := e.Info.Has(feature); err != nil {
		b.Disabled = err.Error()
	}
	return b
}

// UndoHint is the sentence that tells, before a write, whether it can be taken back.
func (e *Env) UndoHint() string {
	if err := e.Info.Has(api.FeatureUndo); err != nil {
		return "This cannot be undone: " + err.Error() + "."
	}
	return "You can undo this with " + e.Key(keymap.Undo) + "."
}
