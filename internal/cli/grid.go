package cli

import (
	"slices"
	"strings"

	"corvid/internal/termtext"
)

const (
	gridGap       = "  "
	gridNarrowest = 8
	gridCellLines = 12
)

// grid lays out rows of cells, and wraps those that do not fit in width. Zero is no bound.
func grid(rows [][]string, width int) string {
	widths := make([]int, len(rows[0]))
	for _, row := range rows {
		for i := range row {
			row[i] = termtext.Safe(row[i])
			widths[i] = max(widths[i], termtext.Width(row[i]))
		}
	}
	if width > 0 {
		shareOut(widths, width-len(gridGap)*(len(widths)-1))
	}
	var text strings.Builder
	for _, row := range rows {
		cells, height := make([][]string, len(row)), 0
		for i, cell := range row {
			if cells[i] = []string{cell}; termtext.Width(cell) > widths[i] {
				cells[i] = termtext.Wrap(cell, widths[i])
			}
			if len(cells[i]) > gridCellLines {
				cells[i] = append(cells[i][:gridCellLines-1], termtext.Ellipsis)
			}
			height = max(height, len(cells[i]))
		}
		for n := range height {
			parts := make([]string, len(cells))
			for i, lines := range cells {
				if n < len(lines) {
					parts[i] = lines[n]
				}
				parts[i] = termtext.Pad(parts[i], widths[i])
			}
			text.WriteString(strings.TrimRight(strings.Join(parts, gridGap), " ") + "\n")
		}
	}
	return text.String()
}

// shareOut cuts the widest columns, evenly, until all fit in room.
func shareOut(widths []int, room int) {
	for n, want := range slices.Sorted(slices.Values(widths)) {
		if share := room / (len(widths) - n); want > share {
			for i := range widths {
				widths[i] = min(widths[i], max(share, gridNarrowest))
			}
			return
		}
		room -= want
	}
}
