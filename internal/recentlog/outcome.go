package recentlog

import (
	"context"
	"errors"
	"log/slog"
	"time"
)

// Outcome logs how some work ended: as "import finished", "import cancelled" or "import failed".
func Outcome(log *slog.Logger, work string, began time.Time, err error, details ...any) {
	details = append(details, "took", time.Since(began).Round(time.Millisecond))
	switch {
	case err == nil:
		log.Info(work+" finished", details...)
	case errors.Is(err, context.Canceled):
		log.Info(work+" cancelled", details...)
	default:
		log.Warn(work+" failed", append([]any{"error", err.Error()}, details...)...)
	}
}
