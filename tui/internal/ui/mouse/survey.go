package mouse

import (
	"fmt"
	"image"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"corvid/internal/termtext"
	"corvid/themes"
)

// surveys has the *survey of each studio that is making one. A studio is known by its styles,
// because they are the one thing that all drawing is given.
var surveys sync.Map

type survey struct{ regions []region }

type region struct {
	Area
	size   image.Point
	inside []placement
}

// placement is where a region's corner is, in the block that holds it.
type placement struct {
	region int
	at     image.Point
}

// A mark is a control sequence, and so takes no cells. It names a region whose corner lies some cells to its right.
const markFormat = "\x1b[%d;%dz"

var markPattern = regexp.MustCompile(`\x1b\[(\d+);(\d+)z`)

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
	return current.(*survey).add(block, image.Pt(width, height), area)
}

func (s *survey) add(block string, least image.Point, area Area) string {
	lines := strings.Split(block, "\n")
	r := region{Area: area, size: image.Pt(least.X, max(least.Y, len(lines)))}
	for y, line := range lines {
		lines[y] = takeMarks(line, func(index, x int) {
			if index < len(s.regions) {
				r.inside = append(r.inside, placement{index, image.Pt(x, y)})
			}
		})
		r.size.X = max(r.size.X, termtext.Width(lines[y]))
	}
	// What was drawn later lies on top.
	slices.SortFunc(r.inside, func(a, b placement) int { return b.region - a.region })
	s.regions = append(s.regions, r)
	return fmt.Sprintf(markFormat, len(s.regions)-1, 0) + strings.Join(lines, "\n")
}

func takeMarks(line string, found func(region, x int)) string {
	for {
		at := markPattern.FindStringSubmatchIndex(line)
		if at == nil {
			return line
		}
		index, _ := strconv.Atoi(line[at[2]:at[3]])
		ahead, _ := strconv.Atoi(line[at[4]:at[5]])
		found(index, termtext.Width(line[:at[0]])+ahead)
		line = line[:at[0]] + line[at[1]:]
	}
}

// Lift takes the marks out of a line that is about to be cut up. Put back at its start, they mean the same cells.
func Lift(line string) (marks, rest string) {
	rest = takeMarks(line, func(region, x int) { marks += fmt.Sprintf(markFormat, region, x) })
	return marks, rest
}

// Placed is an area and its cells on the screen.
type Placed struct {
	Area
	Bounds image.Rectangle
}

// Map has the areas of one frame.
type Map struct{ regions []region }

// Survey calls draw to learn where the areas of its frame are.
func Survey(styles *themes.Styles, draw func() string) Map {
	s := &survey{}
	surveys.Store(styles, s)
	defer surveys.Delete(styles)
	s.add(draw(), image.Point{}, Area{})
	return Map{s.regions}
}

// At lists the areas that hold a cell, from the outermost inwards.
func (m Map) At(cell image.Point) (path []Placed) {
	var corner image.Point
	for inside := m.regions[len(m.regions)-1].inside; len(inside) > 0; {
		p := inside[0]
		r := m.regions[p.region]
		if bounds := (image.Rectangle{Max: r.size}).Add(corner.Add(p.at)); cell.In(bounds) {
			path, corner, inside = append(path, Placed{r.Area, bounds}), bounds.Min, r.inside
		} else {
			inside = inside[1:]
		}
	}
	return path
}

// Refocus is the function that gives the keyboard back to the area that has it now, or nil.
func (m Map) Refocus() func() {
	for _, r := range m.regions {
		if r.Focused && r.Focus != nil {
			return r.Focus
		}
	}
	return nil
}
