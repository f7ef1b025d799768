package cli

import (
	"fmt"
	"io"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"corvid/api"
	"corvid/internal/termtext"
)

const (
	barCells       = 24
	redrawInterval = 100 * time.Millisecond
)

// progressBar is one line on a terminal's stderr. Work that ends quickly never shows it.
type progressBar struct {
	console console
	label   string
	// size and read measure the input, for work that cannot know its number of documents.
	size int64
	read atomic.Int64

	mutex   sync.Mutex
	due     time.Time
	visible bool
}

func (c console) newProgressBar(label string) *progressBar {
	return &progressBar{console: c, label: label, due: time.Now().Add(redrawInterval)}
}

// follow makes the bar show how much of r has been read.
func (b *progressBar) follow(r io.Reader, size int64) io.Reader {
	b.size = size
	return io.TeeReader(r, byteCounter{&b.read})
}

type byteCounter struct{ count *atomic.Int64 }

func (c byteCounter) Write(p []byte) (int, error) {
	c.count.Add(int64(len(p)))
	return len(p), nil
}

func (b *progressBar) update(progress api.Progress) {
	b.show(func() string { return b.line(progress) })
}

// show asks for the line only when it is due to be drawn.
func (b *progressBar) show(line func() string) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if now := time.Now(); b.console.errTerminal && !now.Before(b.due) {
		b.due, b.visible = now.Add(redrawInterval), true
		b.overwrite(line())
	}
}

func (b *progressBar) line(progress api.Progress) string {
	done, total := int64(progress.Done), int64(progress.Total)
	if total == 0 {
		done, total = b.read.Load(), b.size
	}
	line := termtext.Plural(progress.Done, "document") + "  " + termtext.Safe(b.label)
	if total == 0 {
		return line
	}
	return gauge(float64(done)/float64(total)) + line
}

func gauge(fraction float64) string {
	percent := min(max(int(fraction*100), 0), 100)
	filled := percent * barCells / 100
	return fmt.Sprintf("%s%s %3d%%  ", strings.Repeat("█", filled), strings.Repeat("░", barCells-filled), percent)
}

// overwrite needs no escape sequence, which an old Windows console would print.
func (b *progressBar) overwrite(line string) {
	b.console.tell("\r" + termtext.Pad(line, b.console.width-1) + "\r")
}

func (b *progressBar) clear() {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.visible {
		b.overwrite("")
		b.visible = false
	}
}
