package keymap

import (
	"strings"

	tea "github.com/charmbracelet/bubbletea"
)

// Split turns a message that holds several quickly typed runes into one message for each.
// Any other message, a paste included, comes back alone.
func Split(msg tea.KeyMsg) []tea.KeyMsg {
	if msg.Type != tea.KeyRunes || msg.Paste || len(msg.Runes) < 2 {
		return []tea.KeyMsg{msg}
	}
	single := make([]tea.KeyMsg, len(msg.Runes))
	for i, r := range msg.Runes {
		single[i] = tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune{r}, Alt: msg.Alt && i == 0}
	}
	return single
}

// IsText reports whether a message is typed or pasted text, which is then in its Runes.
func IsText(msg tea.KeyMsg) bool {
	return msg.Paste || !msg.Alt && (msg.Type == tea.KeyRunes || msg.Type == tea.KeySpace)
}

func keyName(msg tea.KeyMsg) string { return strings.Replace(msg.String(), " ", "space", 1) }

// KeyLabel is the action's main key as the footer shows it: "e", "↑", "ctrl+s", "F5".
func (a Action) KeyLabel() string {
	if len(a.Keys) == 0 {
		return ""
	}
	return label(a.Keys[0])
}

// TypingKeyLabel is [Action.KeyLabel] for the first key that works while a field takes text,
// or "" if none does.
func (a Action) TypingKeyLabel() string {
	for _, key := range a.Keys {
		if !isTextKey(key) {
			return label(key)
		}
	}
	return ""
}

// KeyLabels is all of the action's keys, as help shows them.
func (a Action) KeyLabels() []string {
	labels := make([]string, len(a.Keys))
	for i, key := range a.Keys {
		labels[i] = label(key)
	}
	return labels
}

var shortNames = map[string]string{
	"up": "↑", "down": "↓", "left": "←", "right": "→", "pgdown": "pgdn", "delete": "del",
}

func label(key string) string {
	split := strings.LastIndexByte(key, '+') + 1
	modifiers, name := key[:split], key[split:]
	if short, has := shortNames[name]; has {
		return modifiers + short
	}
	if len(name) > 1 && name[0] == 'f' {
		return modifiers + strings.ToUpper(name)
	}
	return key
}
