package tui

import (
	"bytes"
	"os"
	"regexp"
)

// wholeReports is the terminal's input, read so that no read ends inside a mouse report. Bubble Tea v1
// takes the halves of one for typed keys, and a fast wheel fills its buffer in a moment.
type wholeReports struct {
	*os.File
	held []byte
}

var (
	reportStart = regexp.MustCompile(`^\x1b\[<[\d;]{0,16}$`)
	// These are also esc and alt+[, so they wait only where a full buffer shows that more is coming.
	sequenceStart = regexp.MustCompile(`^\x1b\[?$`)
)

func (r *wholeReports) Read(buffer []byte) (int, error) {
	for {
		size := copy(buffer, r.held)
		read, err := r.File.Read(buffer[size:])
		size, r.held = size+read, nil
		if last := bytes.LastIndexByte(buffer[:size], '\x1b'); last >= 0 && err == nil {
			if tail := buffer[last:size]; reportStart.Match(tail) || size == len(buffer) && sequenceStart.Match(tail) {
				size, r.held = last, bytes.Clone(tail)
			}
		}
		if size > 0 || err != nil {
			return size, err
		}
	}
}
