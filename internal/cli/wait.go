package cli

import (
	"context"
	"errors"
	"time"

	"github.com/spf13/cobra"
)

var errWaitedEnough = errors.New("gave up waiting")

func addWaitTimeout(command *cobra.Command, timeout *timeoutFlag) {
	command.Flags().Var(timeout, "timeout", "give up after this long, such as 30s (default: never)")
}

// waitShowing draws line on a terminal until wait returns. A timeout of zero is none, and another ends in errWaitedEnough.
func (a *app) waitShowing(ctx context.Context, timeout time.Duration, wait func(context.Context) error, line func() string) error {
	if timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, timeout)
		defer cancel()
	}
	done := make(chan error, 1)
	go func() { done <- wait(ctx) }()

	bar := a.newProgressBar("")
	defer bar.clear()
	redraw := time.NewTicker(redrawInterval)
	defer redraw.Stop()
	for {
		select {
		case <-redraw.C:
			bar.show(line)
		case err := <-done:
			if err != nil && errors.Is(ctx.Err(), context.DeadlineExceeded) {
				return errWaitedEnough
			}
			return err
		}
	}
}
