package script

import "time"

// SetTimeLimit lets a test reach the limit at once, or stay clear of it on a busy machine.
func (r *ExpressionRunner) SetTimeLimit(limit time.Duration) {
	r.sandbox.watch.mu.Lock()
	defer r.sandbox.watch.mu.Unlock()
	r.sandbox.watch.timeLimit = limit
}
