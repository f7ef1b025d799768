package grid

import (
	"strings"

	"corvid/internal/jsondoc"
	"corvid/internal/termtext"
	"corvid/tui/internal/ui"
	"corvid/tui/internal/ui/mouse"
)

// gap follows each column, and holds a sort arrow.
const gap = 2

// placed is a column on screen.
type placed struct {
	*column
	index, width int
}

// Draw fills a size with the headings and the rows around the cursor.
func (m *Model) Draw(width, height int) string {
	// One cell is the cursor's and one the mark's.
	shown, moreLeft, moreRight := m.place(width - 2)
	rows := m.at.Draw(m.env, len(m.rows), m.Focused, func(i, _ int) string { return m.drawRow(m.rows[i], shown) })
	edge, more := " ", ""
	if moreLeft {
		edge = "‹"
	}
	if moreRight {
		more = m.env.Styles.Accent.Render("›")
	}
	headings := ui.Spread(m.env.Styles.Accent.Render(edge)+" "+m.drawHeadings(shown), more, width)
	return mouse.MarkSized(m.env.Styles, headings+"\n"+rows(width, height-1), width, height, m.area(shown))
}

// place scrolls to the column cursor and picks the columns that fit, the last perhaps in part.
func (m *Model) place(room int) (shown []placed, moreLeft, moreRight bool) {
	const narrowest = 6
	all, pinned := m.columns.list, 0
	if len(all) > 0 && all[0].Source == FromID {
		pinned = 1
		width := all[0].width
		if len(all) > 1 {
			width = min(width, room/2)
		}
		shown = append(shown, placed{column: all[0], width: min(width, room)})
		room -= width + gap
	}
	m.left = max(min(m.left, m.column), pinned)
	for m.left < m.column && span(all[m.left:m.column+1]) > room {
		m.left++
	}
	for m.left > pinned && span(all[m.left-1:]) <= room {
		m.left-- // hiding a column, or a wider window, has made room
	}
	for i := m.left; i < len(all); i++ {
		// Part of a number would be read as another number.
		if all[i].width >= room && (room <= narrowest || !all[i].wordy && i > m.left) {
			return shown, m.left > pinned, true
		}
		width := min(all[i].width, room-1)
		shown, moreRight = append(shown, placed{column: all[i], index: i, width: width}), width < all[i].width
		room -= width + gap
	}
	return shown, m.left > pinned, moreRight
}

func span(list []*column) (width int) {
	for _, c := range list {
		width += c.width + gap
	}
	return width - gap + 1
}

func (p placed) align(text string) string {
	if p.wordy {
		return termtext.Pad(text, p.width)
	}
	return termtext.PadLeft(text, p.width)
}

func (m *Model) drawHeadings(shown []placed) string {
	styles := m.env.Styles
	var line strings.Builder
	for _, p := range shown {
		style := styles.Muted.Bold()
		if m.Focused && p.index == m.column {
			style = styles.Accent.Bold().Underline()
		}
		heading := style.Render(termtext.SafeTruncate(p.heading(), p.width))
		if !p.wordy {
			heading = p.align(heading)
		}
		if m.sort.Column == p.Column {
			heading += styles.Accent.Render(arrow(m.sort.Descending))
		}
		line.WriteString(termtext.Pad(heading, p.width+gap))
	}
	return strings.TrimRight(line.String(), " ")
}

func arrow(descending bool) string {
	if descending {
		return "↓"
	}
	return "↑"
}

func (m *Model) drawRow(row Row, shown []placed) string {
	styles := m.env.Styles
	mark, idStyle := " ", styles.Key
	if row.Conflicted {
		mark, idStyle = styles.Error.Bold().Render("!"), styles.Error
	}
	if m.Marked != nil && m.Marked(row.ID) {
		mark, idStyle = styles.Marked.Render("✓"), styles.Marked
	}
	cells := make([]string, len(shown))
	for i, p := range shown {
		var value []byte
		switch {
		case p.Source == FromID:
			cells[i] = p.align(idStyle.Render(termtext.SafeTruncate(row.ID, p.width)))
			continue
		case len(p.path) > 0:
			value = row.valueAt(p.path)
		case jsondoc.KindOf(row.JSON) != jsondoc.Object:
			value = row.JSON
		}
		cells[i] = p.align(Cell(styles, value, p.width))
	}
	return mark + strings.Join(cells, termtext.Spaces(gap))
}
