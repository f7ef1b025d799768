package csvtable

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"corvid/api"
)

const (
	maxRecordBytes = api.MaxDocumentBytes
	// itemOverhead is what a held line or cell costs beside its text.
	itemOverhead = 32
	// maxCells is four times the columns of a spreadsheet.
	maxCells = 1 << 16

	unclosedQuote = "a quote is opened and never closed"
)

type cell struct {
	text   string
	quoted bool
}

func (c cell) blank() bool { return strings.TrimSpace(c.text) == "" }

// record is one row. It has a fault in place of cells if it cannot be split.
type record struct {
	line  int
	cells []cell
	fault string
}

// width leaves out the blank cells at the end.
func (r record) width() int {
	n := len(r.cells)
	for n > 0 && r.cells[n-1].blank() {
		n--
	}
	return n
}

func (r record) blank() bool { return r.fault == "" && r.width() == 0 }

// splitter cuts text into records. encoding/csv does not know a bare CR, takes no space around
// quotes, and cannot go back to the line after a quote that is never closed.
type splitter struct {
	delimiter string
	scanner   *bufio.Scanner
	line      int
	// searched is how much of a line has no end. The scanner offers it anew after every read.
	searched int
	// again holds the lines that a bad record ran into.
	again     []string
	lastWidth int
}

func newSplitter(text io.Reader, delimiter string) *splitter {
	s := &splitter{delimiter: delimiter, scanner: bufio.NewScanner(text)}
	s.scanner.Buffer(make([]byte, 64<<10), maxRecordBytes)
	s.scanner.Split(s.splitLine)
	return s
}

func (s *splitter) splitLine(data []byte, atEOF bool) (advance int, line []byte, err error) {
	end := bytes.IndexAny(data[s.searched:], "\r\n")
	if end >= 0 {
		end += s.searched
	}
	switch s.searched = 0; {
	case end < 0 && atEOF && len(data) > 0 && s.scanner.Err() == nil:
		return len(data), data, nil
	case end < 0, data[end] == '\r' && end+1 == len(data) && !atEOF:
		s.searched = max(len(data)-1, 0)
		return 0, nil, nil
	case bytes.HasPrefix(data[end:], []byte("\r\n")):
		return end + 2, data[:end], nil
	default:
		return end + 1, data[:end], nil
	}
}

func (s *splitter) nextLine() (string, error) {
	if len(s.again) > 0 {
		line := s.again[0]
		s.again = s.again[1:]
		s.line++
		return line, nil
	}
	if s.scanner.Scan() {
		s.line++
		return s.scanner.Text(), nil
	}
	switch err := s.scanner.Err(); {
	case err == nil:
		return "", io.EOF
	case errors.Is(err, bufio.ErrTooLong):
		return "", &api.LimitError{What: fmt.Sprintf("line %d", s.line+1), Limit: fmt.Sprintf("%d MiB", maxRecordBytes>>20)}
	case errors.Is(err, io.ErrUnexpectedEOF):
		return "", api.Errorf(api.ErrDamaged, "the file is cut off at line %d", s.line+1)
	default:
		return "", err
	}
}

// skipTo passes over lines as they are, since a title need not be valid CSV.
func (s *splitter) skipTo(line int) error {
	for s.line+1 < line {
		if _, err := s.nextLine(); err != nil {
			return err
		}
	}
	return nil
}

// next returns io.EOF after the last record.
func (s *splitter) next() (record, error) {
	rest, err := s.nextLine()
	if err != nil {
		return record{}, err
	}
	// Joined files leave a byte order mark in the middle, and DOS tools a ctrl+z at the end.
	rest = strings.TrimSuffix(strings.TrimPrefix(rest, "\uFEFF"), "\x1A")
	r := record{line: s.line, cells: make([]cell, 0, s.lastWidth)}
	var taken []string
	for more := true; more; {
		var c cell
		if c, rest, r.fault, err = s.cell(rest, &taken); err != nil {
			return record{}, err
		}
		if len(r.cells) == maxCells {
			r.fault = fmt.Sprintf("the row has more than %d cells", maxCells)
		}
		if r.fault != "" {
			s.again, s.line, r.cells = append(taken, s.again...), r.line, nil
			return r, nil
		}
		r.cells = append(r.cells, c)
		rest, more = strings.CutPrefix(rest, s.delimiter)
	}
	s.lastWidth = len(r.cells)
	return r, nil
}

// cell reads up to a delimiter or the record's end, and adds further lines that it needs to taken.
func (s *splitter) cell(line string, taken *[]string) (c cell, rest, fault string, err error) {
	rest, quoted := strings.CutPrefix(s.trimPadding(line), `"`)
	if !quoted {
		return s.bare(line)
	}
	var text strings.Builder
	for held := 0; ; {
		part, after, found := strings.Cut(rest, `"`)
		text.WriteString(part)
		switch {
		case strings.HasPrefix(after, `"`):
			text.WriteByte('"')
			rest = after[1:]
			continue
		case !found:
			if rest, err = s.nextLine(); errors.Is(err, io.EOF) {
				return cell{}, "", unclosedQuote, nil
			} else if err != nil {
				return cell{}, "", "", err
			}
			*taken = append(*taken, rest)
			if held += len(rest) + itemOverhead; held > maxRecordBytes {
				return cell{}, "", unclosedQuote, nil
			}
			text.WriteByte('\n')
			continue
		}
		switch rest = s.trimPadding(after); {
		case rest == "" || strings.HasPrefix(rest, s.delimiter):
			return cell{text: text.String(), quoted: true}, rest, "", nil
		case held > 0:
			return cell{}, "", unclosedQuote, nil
		case s.delimiter == "\t": // most programs that write TSV do not quote
			return s.bare(line)
		default:
			return cell{}, "", fmt.Sprintf("%.20q follows a closing quote; a quote inside quotes must be doubled", rest), nil
		}
	}
}

func (s *splitter) bare(line string) (c cell, rest, fault string, err error) {
	text, _, _ := strings.Cut(line, s.delimiter)
	return cell{text: text}, line[len(text):], "", nil
}

func (s *splitter) trimPadding(text string) string {
	if s.delimiter == " " {
		return text
	}
	return strings.TrimLeft(text, " ")
}
