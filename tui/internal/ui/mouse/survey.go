package mouse

import (
	"fmt"
	"image"
	"slices"
	"strings"
	"sync"

	"corvid/internal/termtext"
	"corvid/themes"
)

// surveys has the *Map of each studio that is making one. A studio is known by its styles,
// because they are the one thing that all drawing is given.
var surveys sync.Map

// Map has the areas of one frame. The last region is the frame itself.
type Map struct{ regions []region }

type region struct {
	Area
	size image.Point
	// lines counts those that were drawn, which may be fewer than size has.
	lines  int
	inside []placement
}

// mark names one line of a region, so that a view may still split a block and put lines between.
type mark struct{ region, line int }

// placement is where a mark is, in the block that holds it.
type placement struct {
	mark
	at image.Point
}

// A mark is written as a control sequence, which takes no cells. Its last number is how many cells to its right the line starts.
const (
	markStart  = "\x1b[="
	markFormat = markStart + "%d;%d;%dz"
)

// Mark makes an area of a block. Removing the block's styles removes the mark too.
func Mark(styles *themes.Styles, block string, area Area) string {
	return MarkSized(styles, block, 0, 0, area)
}

// MarkSized is [Mark] for a block that may be smaller than the room it stands for.
func MarkSized(styles *themes.Styles, block string, width, height int, area Area) string {
	current, surveying := surveys.Load(styles)
	if !surveying {
		return block
	}
	return current.(*Map).add(block, image.Pt(width, height), area)
}

func (m *Map) add(block string, least image.Point, area Area) string {
	lines := strings.Split(block, "\n")
	r := region{Area: area, size: image.Pt(least.X, max(least.Y, len(lines))), lines: len(lines)}
	for y, line := range lines {
		line = takeMarks(line, func(found mark, x int) {
			if found.region < len(m.regions) {
				r.inside = append(r.inside, placement{found, image.Pt(x, y)})
			}
		})
		r.size.X = max(r.size.X, termtext.Width(line))
		lines[y] = fmt.Sprintf(markFormat, len(m.regions), y, 0) + line
	}
	// What was drawn later lies on top.
	slices.SortFunc(r.inside, func(a, b placement) int { return b.region - a.region })
	m.regions = append(m.regions, r)
	return strings.Join(lines, "\n")
}

func takeMarks(line string, found func(m mark, x int)) string {
	for {
		start := strings.Index(line, markStart)
		if start < 0 {
			return line
		}
		var m mark
		var ahead int
		if _, err := fmt.Sscanf(line[start:], markFormat, &m.region, &m.line, &ahead); err != nil {
			return line
		}
		found(m, termtext.Width(line[:start])+ahead)
		line = line[:start] + line[start+strings.IndexByte(line[start:], 'z')+1:]
	}
}

// Lift takes the marks out of a line that is about to be cut up. Put back at its start, they mean the same cells.
func Lift(line string) (marks, rest string) {
	rest = takeMarks(line, func(m mark, x int) { marks += fmt.Sprintf(markFormat, m.region, m.line, x) })
	return marks, rest
}

// Survey calls draw to learn where the areas of its frame are.
func Survey(styles *themes.Styles, draw func() string) *Map {
	m := &Map{}
	surveys.Store(styles, m)
	defer surveys.Delete(styles)
	m.add(draw(), image.Point{}, Area{})
	return m
}

// Placed is an area and its cells on the screen.
type Placed struct {
	Area
	Bounds image.Rectangle
}

// At lists the areas that hold a cell, from the outermost inwards.
func (m *Map) At(cell image.Point) (path []Placed) {
	var corner image.Point
	for inside := m.regions[len(m.regions)-1].inside; len(inside) > 0; {
		p := inside[0]
		r := m.regions[p.region]
		bounds := image.Rectangle{Max: r.size}.Add(corner.Add(p.at).Sub(image.Pt(0, p.line)))
		// The last line also stands for the room below it.
		if cell.In(bounds) && min(cell.Y-bounds.Min.Y, r.lines-1) == p.line {
			path, corner, inside = append(path, Placed{r.Area, bounds}), bounds.Min, r.inside
		} else {
			inside = inside[1:]
		}
	}
	return path
}

// Refocus is the function that gives the keyboard back to the area that has it now, or nil.
func (m *Map) Refocus() func() {
	for _, r := range m.regions {
		if r.Focused && r.Focus != nil {
			return r.Focus
		}
	}
	return nil
}
