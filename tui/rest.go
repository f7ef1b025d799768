package tui

import (
	"reflect"
	"sync"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/tui/internal/ui"
)

// Bubble Tea v1 looks for a new frame 60 times a second for as long as it runs, which takes about 1%
// of a core. It has no way to pause, so the studio slows the renderer's ticker while nothing is drawn.
const (
	framePeriod   = time.Second / 60
	restingPeriod = time.Minute
	// The quiet time is counted in steps, so that a process that was held up still draws its last frame.
	quietStep  = 100 * time.Millisecond
	quietSteps = 3
)

// resting is a model that wakes the renderer for each of its frames.
type resting struct {
	tea.Model
	program *tea.Program
	frame   string
	// routine says that the last message was finished work or the mouse, which needs drawing only if it changed the frame.
	routine bool

	mu     sync.Mutex
	ticker *time.Ticker
	// stepsLeft is zero at rest.
	stepsLeft int
}

func newRestingProgram(model tea.Model, options ...tea.ProgramOption) *tea.Program {
	r := &resting{Model: model}
	r.program = tea.NewProgram(r, options...)
	return r.program
}

func (r *resting) Update(msg tea.Msg) (_ tea.Model, cmd tea.Cmd) {
	switch msg.(type) {
	case ui.Callback, tea.MouseMsg:
		r.routine = true
	default:
		r.routine = false
	}
	r.Model, cmd = r.Model.Update(msg)
	return r, cmd
}

func (r *resting) View() string {
	if frame := r.Model.View(); frame != r.frame || !r.routine {
		r.frame = frame
		r.wake()
	}
	return r.frame
}

func (r *resting) wake() {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.stepsLeft == 0 {
		if r.ticker = tickerOf(r.program); r.ticker == nil {
			return
		}
		r.ticker.Reset(framePeriod)
		time.AfterFunc(quietStep, r.step)
	}
	r.stepsLeft = quietSteps
}

func (r *resting) step() {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.stepsLeft--; r.stepsLeft > 0 {
		time.AfterFunc(quietStep, r.step)
	} else {
		r.ticker.Reset(restingPeriod)
	}
}

// tickerOf reads a private field. It is nil if Bubble Tea has changed, and the studio then never rests.
func tickerOf(program *tea.Program) *time.Ticker {
	at := reflect.ValueOf(program)
	for _, field := range []string{"renderer", "ticker"} {
		for at.Kind() == reflect.Pointer || at.Kind() == reflect.Interface {
			at = at.Elem()
		}
		if at.Kind() != reflect.Struct {
			return nil
		}
		at = at.FieldByName(field)
	}
	if !at.IsValid() || at.Type() != reflect.TypeFor[*time.Ticker]() {
		return nil
	}
	return (*time.Ticker)(at.UnsafePointer())
}
