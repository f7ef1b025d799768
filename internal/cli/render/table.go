package render

import (
	"bufio"
	"bytes"
	"slices"
	"strings"

	"corvid/internal/jsondoc"
	"corvid/internal/rows"
	"corvid/internal/termtext"
)

const (
	// A table takes its columns and their widths from the first rows, and streams the rest.
	sampleRows  = 1000
	sampleBytes = 16 << 20

	gap = "  "
	// The least that a column is cut to before others are left off instead. Text has room for
	// a date and time.
	narrowText   = 20
	narrowNested = 12
)

type tablePrinter struct {
	w     *bufio.Writer
	width int

	columns     rows.Columns
	sample      [][]byte
	sampledSize int
	// widths has an element for each column that is shown. It is nil until the header is out.
	widths          []int
	numeric, nested []bool
	// late is the fields of the rows after the sample.
	late rows.Columns
}

func (p *tablePrinter) Row(row []byte) error {
	if p.widths != nil {
		p.late.Learn(row, false)
		return p.printRow(row)
	}
	p.columns.Learn(row, false)
	p.sample, p.sampledSize = append(p.sample, bytes.Clone(row)), p.sampledSize+len(row)
	if len(p.sample) < sampleRows && p.sampledSize < sampleBytes {
		return nil
	}
	return p.printSample()
}

func (p *tablePrinter) End(bool) error {
	if p.widths == nil && len(p.sample) > 0 {
		if err := p.printSample(); err != nil {
			return err
		}
	}
	hidden := p.columns.Len() - len(p.widths) + p.columns.Lacks(&p.late)
	if hidden == 0 {
		return nil
	}
	_, err := p.w.WriteString(shown(termtext.Plural(hidden, "more column")+"; --format json shows all", p.width) + "\n")
	return err
}

func (p *tablePrinter) printSample() error {
	titles, natural := make([]string, p.columns.Len()), make([]int, p.columns.Len())
	p.numeric, p.nested = make([]bool, len(titles)), make([]bool, len(titles))
	for i := range titles {
		titles[i] = shown(p.columns.Title(i), p.width)
		natural[i], p.numeric[i] = max(1, termtext.Width(titles[i])), true
	}
	for _, row := range p.sample {
		for i, value := range p.columns.Values(row, false) {
			natural[i] = max(natural[i], termtext.Width(shown(rows.PlainText(value), p.width)))
			switch jsondoc.KindOf(value) {
			case jsondoc.Number, jsondoc.Null, jsondoc.Missing:
			case jsondoc.Array, jsondoc.Object:
				p.numeric[i], p.nested[i] = false, true
			default:
				p.numeric[i] = false
			}
		}
	}
	p.widths = p.fit(natural)
	if err := p.printLine(titles); err != nil {
		return err
	}
	for _, row := range p.sample {
		if err := p.printRow(row); err != nil {
			return err
		}
	}
	p.sample = nil
	return nil
}

// fit shows as many columns as can be read, and shares out what room is left. The first
// column, which names the row, and numbers are not cut to make room for others.
func (p *tablePrinter) fit(natural []int) []int {
	if p.width == 0 {
		return natural
	}
	widths, room := []int{}, p.width+len(gap)
	for i, want := range natural {
		least := min(want, narrowText)
		if i == 0 || p.numeric[i] {
			least = min(want, max(p.width/2, 1))
		} else if p.nested[i] {
			least = min(want, narrowNested)
		}
		if i > 0 && least+len(gap) > room {
			break
		}
		widths, room = append(widths, least), room-least-len(gap)
	}
	// Completing the columns that lack little comes before widening those that will be cut anyway.
	byLack := make([]int, len(widths))
	for i := range byLack {
		byLack[i] = i
	}
	slices.SortStableFunc(byLack, func(a, b int) int { return (natural[a] - widths[a]) - (natural[b] - widths[b]) })
	for n, i := range byLack {
		lack := natural[i] - widths[i]
		if lack > room {
			lack = max(room, 0) / (len(byLack) - n)
		}
		widths[i], room = widths[i]+lack, room-lack
	}
	return widths
}

func (p *tablePrinter) printRow(row []byte) error {
	cells := make([]string, len(p.widths))
	for i, value := range p.columns.Values(row, false)[:len(cells)] {
		cells[i] = shown(rows.PlainText(value), p.width)
	}
	return p.printLine(cells)
}

func (p *tablePrinter) printLine(cells []string) error {
	var line strings.Builder
	for i, width := range p.widths {
		if p.width == 0 {
			width = max(width, termtext.Width(cells[i]))
		}
		if p.numeric[i] {
			line.WriteString(termtext.PadLeft(cells[i], width))
		} else {
			line.WriteString(termtext.Pad(cells[i], width))
		}
		line.WriteString(gap)
	}
	_, err := p.w.WriteString(strings.TrimRight(line.String(), " ") + "\n")
	return err
}

// shown makes text safe, and cuts it unless width is zero.
func shown(text string, width int) string {
	if width == 0 {
		return termtext.Safe(text)
	}
	return termtext.SafeTruncate(text, width)
}

// fieldTable lays one object out with a field to a line. Any other value is shown whole.
func fieldTable(value []byte, width int) []byte {
	if jsondoc.KindOf(value) != jsondoc.Object {
		return []byte(termtext.Safe(rows.PlainText(value)) + "\n")
	}
	var fields rows.Columns
	fields.Learn(value, true)
	titles, titleWidth := make([]string, fields.Len()), 0
	for i := range titles {
		titles[i] = shown(fields.Title(i), width/2)
		titleWidth = max(titleWidth, termtext.Width(titles[i]))
	}
	var text []byte
	for i, field := range fields.Values(value, true) {
		line := shown(termtext.Pad(titles[i], titleWidth)+gap+rows.PlainText(field), width)
		text = append(append(text, strings.TrimRight(line, " ")...), '\n')
	}
	return text
}
