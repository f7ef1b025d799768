// Package findbox is the one-line search box that the editor and the JSON view share.
package findbox

import (
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/themes"
)

// MaxQuerySize bounds a query in bytes, against a document pasted by mistake.
const MaxQuerySize = 512

// Box holds a query. Its zero value is closed and empty.
type Box struct {
	Query string
	// Open says that the box takes text.
	Open bool
	// Offered says that the query is only a suggestion, which the first typed text replaces.
	Offered bool
}

// Edit applies typed text or a deleting key, and reports whether the query changed.
func (b *Box) Edit(msg tea.KeyMsg, keys *keymap.Map) bool {
	before := b.Query
	switch action := keys.LookupWhileTyping(msg, keymap.Editor); {
	case keymap.IsText(msg):
		if b.Offered {
			b.Query = ""
		}
		b.Query += strings.TrimRight(string(msg.Runes), "\r\n")
		b.Query = b.Query[:termtext.GlyphStart(b.Query, MaxQuerySize)]
	case action == keymap.EditorBackspace && !b.Offered && b.Query != "":
		b.Query = b.Query[:termtext.GlyphStart(b.Query, len(b.Query)-1)]
	case action == keymap.EditorDeleteWordLeft:
		b.Query = b.Query[:strings.LastIndexByte(strings.TrimRight(b.Query, " "), ' ')+1]
	case action == keymap.EditorDeleteLine, action == keymap.EditorBackspace:
		b.Query = ""
	}
	b.Offered = false
	return b.Query != before
}

// View draws the box as one line, with "2 of 7" on the right. current counts from zero.
func (b *Box) View(styles *themes.Styles, width, current, total int) string {
	var status string
	switch {
	case total > 0:
		status = styles.Muted.Render(" " + termtext.Count(current+1) + " of " + termtext.Count(total) + " ")
	case b.Query != "":
		status = styles.Warning.Render(" no matches ")
	}
	const prompt = " find "
	room := max(width-termtext.Width(status), 0)
	query := termtext.Safe(b.Query)
	// The end of a long query is the part being typed.
	for query != "" && len(prompt)+termtext.Width(query) >= room {
		query = query[termtext.FirstGlyph(query).Size:]
	}
	style := styles.Text
	if b.Open && b.Offered {
		style = styles.Selection
	}
	line := styles.KeyHint.Render(prompt) + style.Render(query)
	if b.Open {
		line += styles.Caret.Render(" ")
	}
	return termtext.Pad(termtext.Pad(line, room)+status, width)
}
