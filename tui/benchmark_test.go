package tui

import (
	"bufio"
	"flag"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/muesli/termenv"

	"corvid/api"
	"corvid/internal/termtext/screentest"
	"corvid/node"
)

var manyDocuments = flag.Int("documents", 100_000, "the size of the database that benchmarks compare with one of 1,000 documents")

// timed is the studio in a real program. It draws after every message, and passes on each frame behind which no work runs.
type timed struct {
	*app
	settled chan string
}

func (m timed) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	_, cmd := m.app.Update(msg)
	return m, cmd
}

func (m timed) View() string {
	frame := m.app.View()
	select {
	case <-m.settled:
	default:
	}
	if !m.env.Busy() {
		m.settled <- frame
	}
	return frame
}

type timedStudio struct {
	*testing.B
	program *tea.Program
	settled chan string
	close   func()
}

// openTimed returns once the first rows are drawn.
func openTimed(b *testing.B, dir string) *timedStudio {
	backend := must(node.Open(dir, node.Options{}))
	root := must(newApp(b.Context(), Options{Backend: backend, Theme: "dark"}, terminal{out: io.Discard, profile: termenv.TrueColor}))
	s := &timedStudio{B: b, settled: make(chan string, 1)}
	s.program = tea.NewProgram(timed{root, s.settled}, tea.WithInput(nil), tea.WithoutRenderer(), tea.WithoutSignalHandler())
	go func() { must(s.program.Run()) }()
	s.close = func() {
		s.program.Quit()
		s.program.Wait()
		root.abandon()
		must(0, root.close())
		must(0, backend.Close())
	}
	s.program.Send(tea.WindowSizeMsg{Width: 160, Height: 48})
	s.await("orders/")
	return s
}

func (s *timedStudio) await(text string) {
	for frame, giveUp := "", time.After(giveUpAfter); ; {
		select {
		case frame = <-s.settled:
			if strings.Contains(frame, text) {
				return
			}
		case <-giveUp:
			s.Fatalf("gave up waiting for %q:\n%s", text, frame)
		}
	}
}

// press returns once all that the key started has ended and is drawn.
func (s *timedStudio) press(keys ...string) {
	for _, key := range keys {
		s.program.Send(screentest.Key(key))
		// An empty batch is taken only after the key's frame, and draws none itself.
		s.program.Send(tea.BatchMsg{})
		s.await("")
	}
}

func folderOf(b *testing.B, write func(lines io.Writer)) string {
	dir := filepath.Join(b.TempDir(), "data")
	backend := must(node.Open(dir, node.Options{}))
	from, to := io.Pipe()
	go func() {
		lines := bufio.NewWriter(to)
		write(lines)
		to.CloseWithError(lines.Flush())
	}()
	must(must(backend.Database(b.Context(), api.DefaultDatabase)).Import(b.Context(), from, api.ImportRequest{Name: "orders.jsonl"}))
	must(0, backend.Close())
	return dir
}

// orders have a line for about every 60 bytes of size.
func orders(count, size int) func(io.Writer) {
	return func(w io.Writer) {
		for i := range count {
			_, _ = fmt.Fprintf(w, `{"@metadata":{"@id":"orders/%d"},"Company":"companies/%d","OrderedAt":"2024-01-%02dT10:00:00.0000000Z","Freight":%d.10,"Lines":[`, i+1, i%997, i%28+1, i%500)
			for line := range size / 60 {
				_, _ = fmt.Fprintf(w, `{"Product":"products/%07d","Price":%d.50,"Quantity":%d},`, line, 10+(i+line)%90, 10+line%90)
			}
			_, _ = io.WriteString(w, "{}]}\n")
		}
	}
}

// compare runs both sides in turn, so that other load falls on both, and reports their medians and the ratio.
func compare(b *testing.B, run func(side int) time.Duration) {
	var times [2][]time.Duration
	for b.Loop() {
		for side := range times {
			times[side] = append(times[side], run(side))
		}
	}
	median := func(side int) float64 {
		return slices.Sorted(slices.Values(times[side]))[len(times[side])/2].Seconds() * 1000
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(median(0), "ms-small")
	b.ReportMetric(median(1), "ms-large")
	b.ReportMetric(median(1)/median(0), "ratio")
}

// compareKeys presses setup once, and then times the keys of cycle.
func compareKeys(b *testing.B, name string, dirs [2]string, setup, cycle string) {
	b.Run(name, func(b *testing.B) {
		var studios [2]*timedStudio
		for side, dir := range dirs {
			studios[side] = openTimed(b, dir)
			defer studios[side].close()
			studios[side].press(strings.Fields(setup)...)
		}
		keys := strings.Fields(cycle)
		compare(b, func(side int) time.Duration {
			began := time.Now()
			studios[side].press(keys...)
			return time.Since(began) / time.Duration(len(keys))
		})
	})
}

// BenchmarkManyDocuments compares a database of -documents with one of 1,000.
func BenchmarkManyDocuments(b *testing.B) {
	dirs := [2]string{folderOf(b, orders(1000, 400)), folderOf(b, orders(*manyDocuments, 400))}
	b.Run("first-frame", func(b *testing.B) {
		compare(b, func(side int) time.Duration {
			began := time.Now()
			defer openTimed(b, dirs[side]).close()
			return time.Since(began)
		})
	})
	compareKeys(b, "row", dirs, "", "down up")
	compareKeys(b, "page", dirs, "", strings.Repeat("pgdown ", 12)+strings.Repeat("pgup ", 12))
	compareKeys(b, "last-and-first", dirs, "", "end home")
	compareKeys(b, "open-and-close", dirs, "", "enter esc")
}

// BenchmarkLargeDocument compares a document of 10 MB with one of 1 kB.
func BenchmarkLargeDocument(b *testing.B) {
	dirs := [2]string{folderOf(b, orders(1, 1e3)), folderOf(b, orders(1, 10.2e6))}
	compareKeys(b, "move-in-tree", dirs, "enter", "down up")
	compareKeys(b, "move-in-editor", dirs, "e pgdown", "down up")
	compareKeys(b, "type-in-editor", dirs, "e pgdown end", "x backspace")
}
