package termtext

import (
	"slices"
	"unicode/utf8"
)

// GlyphStart returns where the glyph that holds s[offset] starts, or len(s) for an offset past
// the end. It looks back only a short way, so s may be huge.
func GlyphStart(s string, offset int) int {
	if offset >= len(s) {
		return len(s)
	}
	// An ASCII byte always starts a glyph; failing one, reading from far enough back finds the beat.
	start := offset
	for start > 0 && s[start] >= utf8.RuneSelf && (offset-start < 2*MaxGlyphSize || !utf8.RuneStart(s[start])) {
		start--
	}
	for {
		next := start + FirstGlyph(s[start:]).Size
		if next > offset {
			return start
		}
		start = next
	}
}

// Source returns the part of a text between two offsets.
type Source func(from, to int) string

// Wrapper wraps lines of stored text as [Safe] would draw them. Rows break after a space where
// they can, and drop nothing. A long line is wrapped in segments that each start a new row, so its
// end is reached without laying out the rest.
//
// It remembers recent segments: replace it with the zero value when the text changes.
type Wrapper struct {
	recent [4]segment
	oldest int
}

const segmentSize = 4096

type segment struct {
	start, end, width int
	rowEnds           []int
}

// Row returns the bounds of the row that holds an offset, in the line from start to end.
func (w *Wrapper) Row(text Source, start, end, offset, width int) (from, to int) {
	if start == end {
		return start, end
	}
	offset = min(offset, end-1)
	held := slices.IndexFunc(w.recent[:], func(s segment) bool {
		return s.width == width && offset >= s.start && offset < s.end
	})
	if held < 0 {
		held, w.oldest = w.oldest, (w.oldest+1)%len(w.recent)
		w.recent[held] = wrapSegment(text, start, end, offset, width)
	}
	s := w.recent[held]
	i, _ := slices.BinarySearch(s.rowEnds, offset-s.start+1)
	if i > 0 {
		from = s.rowEnds[i-1]
	}
	return s.start + from, s.start + s.rowEnds[i]
}

func wrapSegment(text Source, start, end, offset, width int) segment {
	boundary := func(index int) int {
		at := min(start+index*segmentSize, end)
		from := max(at-3*MaxGlyphSize, start)
		return from + GlyphStart(text(from, min(at+MaxGlyphSize, end)), at-from)
	}
	index := (offset - start) / segmentSize
	if offset >= boundary(index+1) {
		index++
	}
	from, to := boundary(index), boundary(index+1)
	return segment{from, to, width, rowEnds(text(from, to), width)}
}

func rowEnds(s string, width int) []int {
	var ends []int
	start, cells := 0, 0
	afterSpace, cellsToSpace := 0, 0
	for i := 0; i < len(s); {
		glyph := FirstGlyph(s[i:])
		for cells+glyph.Width > width && i > start {
			if afterSpace > start {
				start, cells = afterSpace, cells-cellsToSpace
			} else {
				start, cells = i, 0
			}
			ends = append(ends, start)
		}
		i += glyph.Size
		cells += glyph.Width
		if glyph.Shown == " " {
			afterSpace, cellsToSpace = i, cells
		}
	}
	return append(ends, len(s))
}
