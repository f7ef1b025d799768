package keymap

import (
	"fmt"
	"slices"

	"corvid/internal/nearest"
)

// Rebinding replaces all the keys of an action. With none, the action is left to the command palette.
type Rebinding struct {
	ID   ID
	Keys []string
}

// RebindError is a fault in one of the rebindings given to [Rebound].
type RebindError struct {
	// Index is the place of that rebinding. Of two that clash, it is the later.
	Index  int
	Reason string
}

func (e *RebindError) Error() string { return e.Reason }

// typingScopes are active only while text is typed.
var typingScopes = []Scope{Editor, Completion, Editing, Defining, Settling, Find, Field, Picker, Form}

// waysOut cannot be left to the palette, which does not open over a dialog.
var waysOut = []ID{Interrupt, Back, QuestionYes, QuestionNo, FieldAccept, FieldCancel, FindCancel}

// Rebound returns the built-in keys with some replaced. Its error is a [*RebindError].
func Rebound(rebindings []Rebinding) (*Map, error) {
	m, places := Default(), map[ID]int{}
	for i, rebinding := range rebindings {
		if _, repeated := places[rebinding.ID]; repeated {
			return nil, &RebindError{i, fmt.Sprintf("%s is set twice", rebinding.ID)}
		}
		if err := m.rebind(rebinding); err != nil {
			return nil, &RebindError{i, err.Error()}
		}
		places[rebinding.ID] = i
	}
	if clashes := m.clashes(); len(clashes) > 0 {
		c := clashes[0]
		culprit, other := c.second, c.first
		if at, rebound := places[culprit]; !rebound || places[other] > at {
			culprit, other = other, culprit
		}
		return nil, &RebindError{places[culprit], fmt.Sprintf("%q for %s clashes with %s: give one of them another key", c.key, culprit, other)}
	}
	m.index()
	return m, nil
}

func (m *Map) rebind(r Rebinding) error {
	at, known := m.byID[r.ID]
	if !known {
		return m.unknown(r.ID)
	} else if len(r.Keys) == 0 && slices.Contains(waysOut, r.ID) {
		return fmt.Errorf("%s needs a key", r.ID)
	}
	action := &m.actions[at]
	action.Keys = nil
	for _, written := range r.Keys {
		key, err := parseKey(written)
		switch {
		case err != nil:
			return fmt.Errorf("%s: %w", r.ID, err)
		case isTextKey(key) && (r.ID == Interrupt || slices.Contains(typingScopes, action.Scope)):
			return fmt.Errorf("%s works while you type, where %q is text: add ctrl or alt", r.ID, written)
		case !slices.Contains(action.Keys, key):
			action.Keys = append(action.Keys, key)
		}
	}
	return nil
}

func (m *Map) unknown(id ID) error {
	var names []string
	for _, action := range m.actions {
		names = append(names, string(action.ID))
	}
	return fmt.Errorf("there is no action %q%s", id, nearest.Hint(string(id), names))
}
