package indexes

import (
	"fmt"
	"time"

	"corvid/api"
	"corvid/themes"
)

// condition is an index's state as the user sees it. Each has a sign and a word besides its colour.
type condition uint8

const (
	upToDate condition = iota
	stale
	paused
	faulty
)

func conditionOf(index api.IndexStats) condition {
	switch {
	case index.State == api.IndexFaulty:
		return faulty
	case index.State == api.IndexPaused:
		return paused
	case index.Stale || index.Replacing:
		return stale
	default:
		return upToDate
	}
}

func (c condition) sign() string { return [...]string{"●", "◐", "‖", "✕"}[c] }

func (c condition) String() string {
	return c.sign() + " " + [...]string{"up to date", "stale", "paused", "faulty"}[c]
}

func (c condition) style(styles *themes.Styles) themes.Style {
	return [...]themes.Style{styles.Success, styles.Warning, styles.Muted, styles.Error}[c]
}

// timeLeft is empty until there is a rate to go by.
func timeLeft(index api.IndexStats) string {
	if index.Rate < 1 {
		return ""
	}
	switch left := time.Duration(float64(index.Lag) / index.Rate * float64(time.Second)); {
	case left >= 100*time.Minute:
		return fmt.Sprintf("%.0f h left", left.Hours())
	case left >= 100*time.Second:
		return fmt.Sprintf("%.0f min left", left.Minutes())
	default:
		return fmt.Sprintf("%.0f s left", max(left.Seconds(), 1))
	}
}
