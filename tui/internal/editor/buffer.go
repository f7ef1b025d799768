package editor

import (
	"slices"
	"sort"
	"strings"
	"unicode/utf8"
)

// chunkSize bounds how much text an edit copies and a look-up scans.
const chunkSize = 4096

// buffer holds text as a list of immutable chunks, whatever its lines. It always has one.
type buffer struct {
	chunks []string
	// before[i] measures the text ahead of chunk i; one more entry measures all of it.
	before []measure
}

type measure struct{ bytes, lines, runes int }

func measureOf(text string) measure {
	m := measure{bytes: len(text), lines: strings.Count(text, "\n")}
	for i := range len(text) {
		if utf8.RuneStart(text[i]) {
			m.runes++
		}
	}
	return m
}

func (m measure) plus(o measure) measure {
	return measure{m.bytes + o.bytes, m.lines + o.lines, m.runes + o.runes}
}

func (m measure) minus(o measure) measure {
	return measure{m.bytes - o.bytes, m.lines - o.lines, m.runes - o.runes}
}

func newBuffer(text string) buffer {
	b := buffer{chunks: []string{""}, before: make([]measure, 2)}
	b.replace(0, 0, text)
	return b
}

func (b *buffer) size() int      { return b.before[len(b.chunks)].bytes }
func (b *buffer) lineCount() int { return b.before[len(b.chunks)].lines + 1 }

// locate returns the chunk that holds an offset, and the offset within it.
func (b *buffer) locate(offset int) (chunk, within int) {
	chunk = sort.Search(len(b.chunks)-1, func(i int) bool { return b.before[i+1].bytes > offset })
	return chunk, offset - b.before[chunk].bytes
}

// slice returns the text between two offsets, which may lie outside it.
func (b *buffer) slice(from, to int) string {
	from, to = max(from, 0), min(to, b.size())
	if from >= to {
		return ""
	}
	first, head := b.locate(from)
	last, tail := b.locate(to)
	if first == last {
		return b.chunks[first][head:tail]
	}
	parts := slices.Clone(b.chunks[first : last+1])
	parts[0], parts[last-first] = b.chunks[first][head:], b.chunks[last][:tail]
	return strings.Join(parts, "")
}

func (b *buffer) replace(from, to int, text string) {
	first, head := b.locate(from)
	last, tail := b.locate(to)
	text = b.chunks[first][:head] + text + b.chunks[last][tail:]
	if len(text) < chunkSize/4 && last+1 < len(b.chunks) {
		last++
		text += b.chunks[last]
	}
	// Equal pieces leave room in each, so that typing does not shed a tiny chunk per key.
	count := len(text)/chunkSize + 1
	pieces, ends := make([]string, count), make([]measure, count)
	end := b.before[first]
	for i := range count {
		size := len(text) / (count - i)
		pieces[i], text = text[:size], text[size:]
		end = end.plus(measureOf(pieces[i]))
		ends[i] = end
	}
	growth := end.minus(b.before[last+1])
	for i := last + 2; i < len(b.before); i++ {
		b.before[i] = b.before[i].plus(growth)
	}
	b.chunks = slices.Replace(b.chunks, first, last+1, pieces...)
	b.before = slices.Replace(b.before, first+1, last+2, ends...)
}

func (b *buffer) equals(text string) bool {
	if b.size() != len(text) {
		return false
	}
	for i, chunk := range b.chunks {
		if !strings.HasPrefix(text[b.before[i].bytes:], chunk) {
			return false
		}
	}
	return true
}

// lineOf returns the line of an offset, counting from zero.
func (b *buffer) lineOf(offset int) int {
	chunk, within := b.locate(offset)
	return b.before[chunk].lines + strings.Count(b.chunks[chunk][:within], "\n")
}

// runesBefore counts the characters ahead of an offset.
func (b *buffer) runesBefore(offset int) int {
	chunk, within := b.locate(offset)
	return b.before[chunk].runes + measureOf(b.chunks[chunk][:within]).runes
}

// lineStart returns where the line that holds an offset starts.
func (b *buffer) lineStart(offset int) int {
	chunk, within := b.locate(offset)
	lines := b.before[chunk].lines
	// Scanning backwards is slow, so chunks inside a long line are spared it.
	if b.before[chunk+1].lines > lines {
		if i := strings.LastIndexByte(b.chunks[chunk][:within], '\n'); i >= 0 {
			return b.before[chunk].bytes + i + 1
		}
	}
	if lines == 0 {
		return 0
	}
	chunk = sort.Search(chunk, func(i int) bool { return b.before[i+1].lines == lines })
	return b.before[chunk].bytes + strings.LastIndexByte(b.chunks[chunk], '\n') + 1
}

// lineEnd returns the offset of the line end at or after an offset, or the end of the text.
func (b *buffer) lineEnd(offset int) int {
	chunk, within := b.locate(offset)
	if i := strings.IndexByte(b.chunks[chunk][within:], '\n'); i >= 0 {
		return offset + i
	}
	lines := b.before[chunk+1].lines
	chunk = sort.Search(len(b.chunks), func(i int) bool { return b.before[i+1].lines > lines })
	if chunk == len(b.chunks) {
		return b.size()
	}
	return b.before[chunk].bytes + strings.IndexByte(b.chunks[chunk], '\n')
}
