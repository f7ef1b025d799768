package intake

import (
	"context"
	"io"
	"slices"

	"corvid/api"
	"corvid/internal/files/source"
	"corvid/internal/termtext"
)

// Tally counts what came of a file's entries.
type Tally struct{ api.ImportReport }

// NewTally starts at nothing.
func NewTally() Tally { return Tally{api.ImportReport{Collections: map[string]int{}}} }

// LeaveOut keeps the kinds in the order in which the file has them.
func (t *Tally) LeaveOut(kind string, count int) {
	if count == 0 {
		return
	}
	if i := slices.IndexFunc(t.LeftOut, func(l api.LeftOut) bool { return l.Kind == kind }); i >= 0 {
		t.LeftOut[i].Count += count
	} else {
		t.LeftOut = append(t.LeftOut, api.LeftOut{Kind: kind, Count: count})
	}
}

const listedBadRows = 100

// Skip counts bad rows, and lists those given while there is room.
func (t *Tally) Skip(count int, rows ...api.RowError) {
	t.BadRowCount += count
	t.BadRows = append(t.BadRows, rows[:min(len(rows), listedBadRows-len(t.BadRows))]...)
}

// ProgressInWords says how far a failed import got.
func ProgressInWords(report api.ImportReport) string {
	switch {
	case report.Documents == 0 && report.Operation == 0:
		return "nothing was imported"
	case report.Documents == 1:
		return "1 document was imported before that"
	default:
		return termtext.Count(report.Documents) + " documents were imported before that"
	}
}

// Open is [source.Open] for a file that stops being read when ctx ends.
func Open(ctx context.Context, r io.Reader, req api.ImportRequest) (*source.File, error) {
	return source.Open(cancellableReader{ctx, r}, req)
}

type cancellableReader struct {
	ctx context.Context
	r   io.Reader
}

func (c cancellableReader) Read(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.r.Read(p)
}
