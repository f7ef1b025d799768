package csvtable

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
)

// delimiters has first those that are least likely to be part of a value, which settles a tie.
var delimiters = []string{"\t", ";", "|", ","}

const layoutRecords = 200

var sepLine = regexp.MustCompile(`(?i)\A\s*"?sep=([^"\r\n])"?[,;\t ]*[\r\n]`)

// layout says how a file is cut into cells, and where its table starts.
type layout struct {
	delimiter  string
	headerLine int
	// titles counts the lines of text above a header that was detected.
	titles int
	// score is the number of rows that agree with the header, less those that have no delimiter.
	score int
}

// Resembles reports whether the start of a text is a table of several columns and rows.
func Resembles(head []byte) bool {
	return sepLine.Match(head) || detect(head, Options{}).score >= 2
}

func detect(head []byte, options Options) layout {
	candidates, firstLine := delimiters, 1
	if found := sepLine.FindSubmatch(head); found != nil {
		candidates, firstLine = []string{string(found[1])}, lineOfEnd(found[0])+1
	}
	if options.Delimiter != "" {
		candidates = []string{options.Delimiter}
	}
	if options.HeaderLine > 0 {
		firstLine = options.HeaderLine
	}
	var best layout
	for _, delimiter := range candidates {
		l := layout{delimiter: delimiter, headerLine: firstLine}
		if records := firstRecords(head, delimiter, firstLine); len(records) > 0 {
			if options.HeaderLine == 0 {
				l.titles = findHeader(records)
				l.headerLine = records[l.titles].line
			}
			l.score = agreement(records[l.titles:])
		}
		// A single column ends up with the last candidate, the comma.
		if l.score > best.score || best.score == 0 {
			best = l
		}
	}
	return best
}

// lineOfEnd numbers the line that text's last byte ends.
func lineOfEnd(text []byte) int {
	count := func(end string) int { return bytes.Count(text, []byte(end)) }
	return count("\n") + count("\r") - count("\r\n")
}

func firstRecords(head []byte, delimiter string, firstLine int) []record {
	var records []record
	s := newSplitter(bytes.NewReader(head), delimiter)
	for err := s.skipTo(firstLine); err == nil && len(records) < layoutRecords; {
		var r record
		if r, err = s.next(); err == nil && !r.blank() {
			records = append(records, r)
		}
	}
	return records
}

func agreement(records []record) int {
	columns := len(records[0].cells)
	if columns < 2 {
		return 0
	}
	score := 0
	for _, r := range records {
		if len(r.cells) == 1 {
			score--
		} else if r.fault == "" && r.width() <= columns {
			score++
		}
	}
	return max(score, 1)
}

// findHeader picks the first record that is as wide as most. What comes before is a title.
func findHeader(records []record) int {
	width := commonest(records, record.width)
	length := commonest(records, func(r record) int { return len(r.cells) })
	header := slices.IndexFunc(records, func(r record) bool {
		return r.width() >= width || len(r.cells) >= length && 2*r.filled() > width
	})
	if header <= 0 {
		return 0
	}
	// Numbers show that this is already data, under a header that is too short for it.
	if found, above := records[header], records[header-1]; found.numbers() == found.filled() && above.line+1 == found.line ||
		found.numbers() > 0 && above.filled() > 1 && above.numbers() == 0 && above.line+1 == found.line {
		return header - 1
	}
	if header == len(records)-1 || agreement(records[header:]) < 2 {
		return 0
	}
	return header
}

// commonest leaves out sizes below two, and gives a tie to the size that got there first.
func commonest(records []record, size func(record) int) int {
	best, seen := 1, map[int]int{}
	for _, r := range records {
		if n := size(r); n > 1 {
			if seen[n]++; seen[n] > seen[best] {
				best = n
			}
		}
	}
	return best
}

func (r record) filled() int { return r.count(func(c cell) bool { return !c.blank() }) }

func (r record) numbers() int {
	return r.count(func(c cell) bool { return looksNumeric(strings.TrimSpace(c.text)) })
}

func (r record) count(matches func(cell) bool) (n int) {
	for _, c := range r.cells {
		if matches(c) {
			n++
		}
	}
	return n
}
