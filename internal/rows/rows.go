// Package rows writes lists of JSON values as JSON, JSON Lines or CSV, for the command line's
// output and for exports alike.
package rows

import (
	"bufio"
	"cmp"
	"io"
)

// Printer prints one list.
type Printer interface {
	// Row takes compact JSON, valid only during the call.
	Row(row []byte) error
	// End prints what was held back. Unless the list is complete it must not look so.
	End(complete bool) error
}

// Write prints the rows that produce passes to row, and returns the first error of either side.
func Write(w io.Writer, printer func(*bufio.Writer) Printer, produce func(row func([]byte) error) error) error {
	buffered := bufio.NewWriterSize(w, 64<<10)
	p := printer(buffered)
	err := produce(p.Row)
	return cmp.Or(err, p.End(err == nil), buffered.Flush())
}
