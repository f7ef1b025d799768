package grid

import (
	"regexp"
	"strconv"

	"corvid/internal/jsondoc"
	"corvid/internal/termtext"
	"corvid/themes"
)

// timestamp matches the times that lose nothing a glance needs when cut to the second.
var timestamp = regexp.MustCompile(`^(\d{4}-\d\d-\d\d)T(\d\d:\d\d:\d\d)(\.\d+)?Z?$`)

// cellText is a value as one safe line of at most width cells.
func cellText(value []byte, width int) string {
	switch jsondoc.KindOf(value) {
	case jsondoc.Array:
		return "[" + strconv.Itoa(jsondoc.Len(value)) + "]"
	case jsondoc.Object:
		return "{" + strconv.Itoa(jsondoc.Len(value)) + "}"
	case jsondoc.String:
		value = shortTime(jsondoc.TextBytes(value))
	default:
	}
	return termtext.SafeTruncate(string(value[:min(len(value), (width+1)*termtext.MaxGlyphSize)]), width)
}

func shortTime(text []byte) []byte {
	if len(text) < len("2006-01-02T15:04:05") || text[10] != 'T' {
		return text
	}
	switch parts := timestamp.FindSubmatch(text); {
	case parts == nil:
		return text
	case string(parts[2]) == "00:00:00":
		return parts[1]
	default:
		return []byte(string(parts[1]) + " " + string(parts[2]))
	}
}

func cellStyle(styles *themes.Styles, value []byte) themes.Style {
	switch jsondoc.KindOf(value) {
	case jsondoc.String:
		return styles.Text
	case jsondoc.Number:
		return styles.Number
	case jsondoc.Bool:
		return styles.Bool
	default:
		return styles.Muted
	}
}

// Cell draws a value as the grid does.
func Cell(styles *themes.Styles, value []byte, width int) string {
	return cellStyle(styles, value).Render(cellText(value, width))
}
