// Package recentlog keeps the latest lines of a node's log in memory, for readers that follow it.
package recentlog

import (
	"context"
	"log/slog"
	"slices"
	"strconv"
	"strings"
	"sync"

	"corvid/api"
)

const (
	linesKept     = 500
	maxValueBytes = 1000
)

// Log is safe for concurrent use.
type Log struct {
	mu      sync.Mutex
	records []slog.Record
	// last is the number of the latest record.
	last uint64
	// grown is closed and replaced with each record.
	grown  chan struct{}
	closed chan struct{}
	copyTo slog.Handler
}

// New makes an empty log.
func New() *Log {
	return &Log{grown: make(chan struct{}), closed: make(chan struct{}), copyTo: slog.DiscardHandler}
}

// Logger writes to the log.
func (l *Log) Logger() *slog.Logger { return slog.New(handler{log: l}) }

// CopyTo gives a handler the lines so far, and all later ones.
func (l *Log) CopyTo(to slog.Handler) {
	l.mu.Lock()
	l.copyTo = to
	earlier := slices.Clone(l.records)
	l.mu.Unlock()
	for _, record := range earlier {
		_ = pass(context.Background(), to, record) // as a Logger does
	}
}

// Close ends the waits of [Log.After]. Call it once.
func (l *Log) Close() { close(l.closed) }

// After is [api.Backend.Log].
func (l *Log) After(ctx context.Context, number uint64) ([]api.LogLine, error) {
	for {
		lines, grown := l.read(number)
		if len(lines) > 0 {
			return lines, nil
		}
		select {
		case <-grown:
		case <-l.closed:
			return nil, api.Errorf(api.ErrClosed, "the node is closed")
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}

func (l *Log) read(after uint64) (lines []api.LogLine, grown <-chan struct{}) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for i, record := range l.records {
		// A number from the future is one from before the node restarted.
		if number := l.last - uint64(len(l.records)-1-i); number > after || after > l.last {
			lines = append(lines, api.LogLine{Number: number, Time: record.Time, Level: record.Level, Message: record.Message, Details: detailsOf(record)})
		}
	}
	return lines, l.grown
}

func (l *Log) add(ctx context.Context, record slog.Record) error {
	l.mu.Lock()
	if worthKeeping(record) {
		l.records, l.last = append(l.records[max(len(l.records)-linesKept+1, 0):], record), l.last+1
		close(l.grown)
		l.grown = make(chan struct{})
	}
	to := l.copyTo
	l.mu.Unlock()
	return pass(ctx, to, record)
}

// Request is the message of a server's line for each request.
const Request = "request"

// worthKeeping leaves out the requests that went well, which would push out all else.
func worthKeeping(record slog.Record) bool {
	return record.Level >= slog.LevelWarn || record.Level >= slog.LevelInfo && record.Message != Request
}

func pass(ctx context.Context, to slog.Handler, record slog.Record) error {
	if !to.Enabled(ctx, record.Level) {
		return nil
	}
	return to.Handle(ctx, record)
}

func detailsOf(record slog.Record) string {
	var pairs []string
	for attribute := range record.Attrs {
		value := attribute.Value.Resolve().String()
		if len(value) > maxValueBytes {
			value = strings.ToValidUTF8(value[:maxValueBytes], "") + "…"
		}
		if value == "" || strings.ContainsAny(value, " \"=\n") {
			value = strconv.Quote(value)
		}
		pairs = append(pairs, attribute.Key+"="+value)
	}
	return strings.Join(pairs, " ")
}

type handler struct {
	log        *Log
	attributes []slog.Attr
}

func (handler) Enabled(context.Context, slog.Level) bool { return true }

func (h handler) Handle(ctx context.Context, record slog.Record) error {
	whole := slog.NewRecord(record.Time, record.Level, record.Message, record.PC)
	whole.AddAttrs(slices.AppendSeq(slices.Clone(h.attributes), record.Attrs)...)
	return h.log.add(ctx, whole)
}

func (h handler) WithAttrs(attributes []slog.Attr) slog.Handler {
	return handler{h.log, slices.Concat(h.attributes, attributes)}
}

// WithGroup keeps the keys flat.
func (h handler) WithGroup(string) slog.Handler { return h }
