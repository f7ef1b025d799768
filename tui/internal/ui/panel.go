package ui

import (
	"strings"

	"github.com/charmbracelet/x/ansi"

	"corvid/internal/termtext"
	"corvid/themes"
	"corvid/tui/internal/ui/mouse"
)

// Panel is a box with words in its border.
type Panel struct {
	// Title is plain text, and may be stored text. The others are styled and safe already.
	Title string
	// Note follows the title, Status is at the bottom left, and Position at the bottom right.
	Note, Status, Position string
	Focused                bool
	// Keys are hints that follow the status, as many as fit whole.
	Keys []string
	// Focus gives the panel the keyboard when it is clicked. It is nil for one that cannot take it, or always has it.
	Focus func()
	// Content may give fewer or shorter lines than asked for.
	Content func(width, height int) string
}

// Draw fills the size exactly. The focused panel has a bold title, so that it shows without colour too.
func (p Panel) Draw(styles *themes.Styles, width, height int) string {
	border, title := styles.Border, styles.Muted
	if p.Focused {
		border, title = styles.FocusedBorder, styles.Accent.Bold()
	}
	inner := max(width-2, 0)
	edge := func(from, to, left, right string) string {
		right = termtext.Truncate(spaced(right), inner)
		left = termtext.Truncate(spaced(left), max(inner-termtext.Width(right)-1, 0))
		rule := strings.Repeat("─", max(inner-termtext.Width(left)-termtext.Width(right), 0))
		return border.Render(from) + left + border.Render(rule) + right + border.Render(to)
	}
	heading := title.Render(termtext.SafeTruncate(p.Title, inner))
	if p.Note != "" {
		heading += styles.Muted.Render(" · ") + p.Note
	}

	var out strings.Builder
	out.WriteString(edge("╭", "╮", heading, ""))
	side := border.Render("│")
	content := strings.Split(p.Content(inner, max(height-2, 0)), "\n")
	for i := range height - 2 {
		line := ""
		if i < len(content) {
			line = content[i]
		}
		out.WriteString("\n" + side + termtext.Pad(line, inner) + side)
	}
	out.WriteString("\n" + edge("╰", "╯", p.statusAndKeys(inner), p.Position))
	return Focusable(styles, out.String(), p.Focused, p.Focus)
}

func (p Panel) statusAndKeys(width int) string {
	line, room := p.Status, width-termtext.Width(spaced(p.Position))-1
	for _, key := range p.Keys {
		if line != "" {
			key = line + hintGap + key
		}
		if termtext.Width(spaced(key)) > room {
			break
		}
		line = key
	}
	return line
}

// Focusable is [Panel.Focus] for what is drawn already, such as several panels that share the keyboard.
func Focusable(styles *themes.Styles, block string, focused bool, focus func()) string {
	return mouse.Mark(styles, block, mouse.Area{Focus: focus, Focused: focused})
}

// OnFocus sets [Panel.Focus].
func (p Panel) OnFocus(focus func()) Panel {
	p.Focus = focus
	return p
}

func spaced(text string) string {
	if text == "" {
		return ""
	}
	return " " + text + " "
}

// Beside joins blocks of one height from left to right.
func Beside(blocks ...string) string {
	rows := strings.Split(blocks[0], "\n")
	for _, block := range blocks[1:] {
		for i, line := range strings.SplitN(block, "\n", len(rows)) {
			rows[i] += line
		}
	}
	return strings.Join(rows, "\n")
}

// Centered is the content of a panel that has only something to say. Its lines stay aligned with each other.
func Centered(lines ...string) func(width, height int) string {
	return func(width, height int) string {
		widest := 0
		for _, line := range lines {
			widest = max(widest, termtext.Width(line))
		}
		margin := termtext.Spaces((width - widest) / 2)
		return strings.Repeat("\n", max(height-len(lines), 0)*2/5) + margin + strings.Join(lines, "\n"+margin)
	}
}

// Overlay puts a box in the middle of a screen, and fades the rest, which the mouse then cannot reach.
func Overlay(styles *themes.Styles, screen, box string, width int) string {
	rows, boxRows := strings.Split(ansi.Strip(screen), "\n"), strings.Split(box, "\n")
	for i, row := range rows {
		rows[i] = styles.Border.Render(row)
	}
	return Place(strings.Join(rows, "\n"), box, max(width-termtext.Width(boxRows[0]), 0)/2, max(len(rows)-len(boxRows), 0)*2/5)
}

// Place lays a box over a screen, with its corner at a cell. Rows below the screen are left off.
func Place(screen, box string, left, top int) string {
	rows := strings.Split(screen, "\n")
	for i, line := range strings.Split(box, "\n") {
		if top+i >= len(rows) {
			break
		}
		marks, row := mouse.Lift(rows[top+i])
		right := left + termtext.Width(line)
		// A wide character under the box's edge goes as a whole.
		before, after := ansi.Truncate(row, left, ""), ansi.TruncateLeft(row, right, "")
		if termtext.Width(after) > termtext.Width(row)-right {
			after = " " + ansi.TruncateLeft(row, right+1, "")
		}
		rows[top+i] = marks + termtext.Pad(before, left) + line + after
	}
	return strings.Join(rows, "\n")
}

// Inset is lines as the content of a panel, a cell from its edge.
func Inset(lines []string) string { return " " + strings.Join(lines, "\n ") }

// Problem words an error for a panel.
func Problem(styles *themes.Styles, err error, width int) []string {
	return Paragraph(styles.Error, "✕ "+err.Error(), width)
}

// Bar draws a part of a whole, from 0 to 1.
func Bar(styles *themes.Styles, part float64, width int) string {
	filled := max(min(int(part*float64(width)), width), 0)
	return styles.Accent.Render(strings.Repeat("█", filled)) + styles.Border.Render(strings.Repeat("░", width-filled))
}

// Paragraph wraps plain text, which may be stored text, into safe lines of one style.
func Paragraph(style themes.Style, text string, width int) []string {
	const maxBytes = 4096 // an error can quote a whole document
	var lines []string
	for line := range strings.SplitSeq(text[:termtext.GlyphStart(text, maxBytes)], "\n") {
		for _, wrapped := range termtext.Wrap(termtext.Safe(line), max(width, 1)) {
			lines = append(lines, style.Render(wrapped))
		}
	}
	return lines
}
