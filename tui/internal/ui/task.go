package ui

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/api"
)

// Task is a place for one piece of background work at a time. Starting another cancels the first
// and drops its reply. The zero Task is idle.
type Task struct{ current *run }

// Work is a backend call and what to do with its answer.
type Work[Result any] struct {
	// Label is shown, with progress, if the work is slow. Work without one cannot be cancelled by the user.
	Label string
	// Hold keeps keys waiting until the answer is in, because it decides what they mean:
	// text typed right after "edit" belongs in the editor.
	Hold bool
	// HoldBriefly is Hold for work that is mostly quick, but may be too long to wait for.
	HoldBriefly bool
	// Elsewhere says that the work does not use the open connection, so its failure tells nothing about that.
	Elsewhere bool
	// Do runs on another goroutine, and must not touch the model.
	Do func(ctx context.Context, progress api.ProgressFunc) (Result, error)
	// Done gets the result, unless the work failed.
	Done func(Result)
	// Failed gets what result there is. By default the error is shown, unless it only says
	// that work which nobody asked for, and so has no label, met a lost connection.
	Failed func(Result, error)
}

type run struct {
	label    string
	hold     bool
	briefly  bool
	started  time.Time
	cancel   context.CancelFunc
	progress atomic.Pointer[api.Progress]
}

// Start runs work in a task. With a nil task nothing can supersede it, as suits a write.
func Start[Result any](env *Env, task *Task, work Work[Result]) {
	if task == nil {
		task = &Task{}
	}
	task.Drop(env)
	ctx, cancel := context.WithCancel(env.Context)
	r := &run{label: work.Label, hold: work.Hold, briefly: work.HoldBriefly, started: time.Now(), cancel: cancel}
	task.current = r
	env.running = append(env.running, r)
	env.Do(func() tea.Msg {
		result, err := work.Do(ctx, func(p api.Progress) { r.progress.Store(&p) })
		return env.Callback(func() {
			if task.current != r {
				return
			}
			task.Drop(env)
			unreachable := errors.Is(err, api.ErrUnreachable)
			if unreachable && !work.Elsewhere && !errors.Is(err, context.Canceled) {
				env.Lost(err)
			}
			if errors.Is(err, api.ErrOutcomeUnknown) {
				// Whatever else the work makes of it, this must be read.
				env.Fail(fmt.Errorf("%s: %w", cmp.Or(work.Label, "Writing"), err))
			}
			switch {
			case err == nil:
				work.Done(result)
			case work.Failed != nil:
				work.Failed(result, err)
			case !unreachable || work.Label != "" && !errors.Is(err, api.ErrOutcomeUnknown):
				env.Report(err)
			}
		})
	})
}

// Write runs a change whose result needs no more than a notice.
func Write[Result any](env *Env, label, notice string, change func(context.Context) (Result, error)) {
	Start(env, nil, Work[Result]{
		Label: label, Hold: true,
		Do:   func(ctx context.Context, _ api.ProgressFunc) (Result, error) { return change(ctx) },
		Done: func(Result) { env.Notify(notice); env.Wrote() },
	})
}

// Report shows an error, unless it only says that the user cancelled.
func (e *Env) Report(err error) {
	if errors.Is(err, context.Canceled) && !errors.Is(err, api.ErrOutcomeUnknown) {
		e.Notify("Cancelled")
	} else {
		e.Fail(err)
	}
}

// Running reports whether the task's work has yet to answer.
func (t *Task) Running() bool { return t.current != nil }

// Hold makes keys wait for the work that is running, if any: see [Work.Hold].
func (t *Task) Hold() {
	if t.current != nil {
		t.current.hold = true
	}
}

// Drop cancels the task's work, and ignores its answer.
func (t *Task) Drop(env *Env) {
	if t.current != nil {
		t.current.cancel()
		env.running = slices.DeleteFunc(env.running, func(r *run) bool { return r == t.current })
		t.current = nil
	}
}

// Busy reports whether any work is running.
func (e *Env) Busy() bool { return len(e.running) > 0 }

// Holding reports whether keys must wait: see [Work.Hold].
func (e *Env) Holding() bool {
	return slices.ContainsFunc(e.running, func(r *run) bool {
		// Unlabelled work cannot be cancelled, and a lost server may take long to fail it.
		return r.hold && (r.label != "" || !e.Offline) || r.briefly && time.Since(r.started) < Briefly
	})
}

// Briefly is how long [Work.HoldBriefly] keeps keys waiting.
const Briefly = 700 * time.Millisecond

// SlowAfter is how long work runs before it is shown, which keeps quick work from flickering.
const SlowAfter = 200 * time.Millisecond

// Activity describes running work.
type Activity struct {
	Label    string
	Elapsed  time.Duration
	Progress api.Progress
	run      *run
}

// Is reports whether two descriptions are of the same work.
func (a Activity) Is(other Activity) bool { return a.run == other.run }

// Cancel stops the work, which still gets to answer.
func (a Activity) Cancel() { a.run.cancel() }

// Activities describes all work that has a label, oldest first.
func (e *Env) Activities() (all []Activity) {
	for _, r := range e.running {
		if activity, _ := r.activity(); r.label != "" {
			all = append(all, activity)
		}
	}
	return all
}

func (e *Env) latestLabelled() *run {
	for _, r := range slices.Backward(e.running) {
		if r.label != "" {
			return r
		}
	}
	return nil
}

// Activity describes the latest work that has a label.
func (e *Env) Activity() (Activity, bool) { return e.latestLabelled().activity() }

// Activity describes the task's own work.
func (t *Task) Activity() (Activity, bool) { return t.current.activity() }

func (r *run) activity() (Activity, bool) {
	if r == nil {
		return Activity{}, false
	}
	activity := Activity{Label: r.label, Elapsed: time.Since(r.started), run: r}
	if progress := r.progress.Load(); progress != nil {
		activity.Progress = *progress
	}
	return activity, true
}

// CancelActivity cancels the work that [Env.Activity] describes, which still gets to answer.
func (e *Env) CancelActivity() bool {
	r := e.latestLabelled()
	if r != nil {
		r.cancel()
	}
	return r != nil
}
