// Package keymap is the one table of the studio's actions and their keys. Panes and widgets ask
// it what a key means; the footer, help, the palette and docs/keys.md are drawn from it.
package keymap

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"
)

// ID names an action for good, as "editor.undo" does.
type ID string

// None is what a key without a meaning resolves to.
const None ID = ""

// Scope is a place where a set of actions works. Its text is a heading in help.
type Scope string

// Action is one row of the table.
type Action struct {
	ID    ID
	Scope Scope
	// Keys are spelled as Bubble Tea spells them, except for "space". The first is the one
	// that the footer shows.
	Keys []string
	// Label is a word or two for the footer, and Help a sentence.
	Label, Help string
}

// Map finds actions by key, id or scope.
type Map struct {
	actions []Action
	byID    map[ID]int
	byKey   map[scopedKey]ID
}

type scopedKey struct {
	scope Scope
	key   string
}

// Default returns the built-in keys.
func Default() *Map {
	m := &Map{byID: map[ID]int{}}
	for _, section := range table {
		for _, row := range section.rows {
			m.byID[row.id] = len(m.actions)
			m.actions = append(m.actions, Action{row.id, section.scope, slices.Clone(row.keys), row.label, row.help})
		}
	}
	m.index()
	return m
}

func (m *Map) index() {
	m.byKey = map[scopedKey]ID{}
	for _, action := range m.actions {
		for _, key := range action.Keys {
			m.byKey[scopedKey{action.Scope, key}] = action.ID
		}
	}
}

// firstInvocation and the key types below it, which no terminal sends, stand for the table's actions.
const firstInvocation tea.KeyType = -1000

// Invoke makes a key that means an action wherever that works, whatever keys it has.
func (m *Map) Invoke(id ID) tea.KeyMsg {
	return tea.KeyMsg{Type: firstInvocation - tea.KeyType(m.byID[id])}
}

// Lookup returns the action that a key has in the first of the scopes to bind it. A paste is
// never an action, nor are several runes in one message: see [Split].
func (m *Map) Lookup(msg tea.KeyMsg, scopes ...Scope) ID {
	if msg.Paste || len(msg.Runes) > 1 {
		return None
	}
	if i := int(firstInvocation - msg.Type); i >= 0 && i < len(m.actions) && slices.Contains(scopes, m.actions[i].Scope) {
		return m.actions[i].ID
	}
	key := keyName(msg)
	for _, scope := range scopes {
		if id, bound := m.byKey[scopedKey{scope, key}]; bound {
			return id
		}
	}
	return None
}

// LookupWhileTyping is [Map.Lookup] for when a field takes text: "1" is a digit, while "alt+1"
// still opens a pane.
func (m *Map) LookupWhileTyping(msg tea.KeyMsg, scopes ...Scope) ID {
	if IsText(msg) {
		return None
	}
	return m.Lookup(msg, scopes...)
}

// Action returns the action with an id, or the zero Action.
func (m *Map) Action(id ID) Action {
	if i, known := m.byID[id]; known {
		return m.actions[i]
	}
	return Action{}
}

// Order gives the place of an action in the table.
func (m *Map) Order(id ID) int { return m.byID[id] }

// All lists every action in the table's order.
func (m *Map) All() []Action { return slices.Clone(m.actions) }

// In lists the actions of some scopes, scope by scope, in the table's order.
func (m *Map) In(scopes ...Scope) []Action {
	var actions []Action
	for _, scope := range scopes {
		for _, action := range m.actions {
			if action.Scope == scope {
				actions = append(actions, action)
			}
		}
	}
	return actions
}
