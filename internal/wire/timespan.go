package wire

import (
	"fmt"
	"regexp"
	"time"
)

var timeSpanPattern = regexp.MustCompile(`^(?:(\d+)\.)?(\d+):(\d+):(\d+(?:\.\d+)?)$`)

// ParseTimeSpan reads a duration as .NET writes it: "00:00:15", "1.02:03:04.5".
func ParseTimeSpan(text string) (time.Duration, error) {
	if parts := timeSpanPattern.FindStringSubmatch(text); parts != nil {
		// Repeating the days as hours leaves the check for overflow to the parser.
		spelled := fmt.Sprintf("%sh%sm%ss", parts[2], parts[3], parts[4])
		for range 24 {
			spelled += "0" + parts[1] + "h"
		}
		if span, err := time.ParseDuration(spelled); err == nil {
			return span, nil
		}
	}
	return 0, fmt.Errorf("%q is no duration such as 00:00:15", text)
}

// TimeSpan writes a duration as .NET does.
func TimeSpan(d time.Duration) string {
	const day = 24 * time.Hour
	text := fmt.Sprintf("%02d:%02d:%02d", d%day/time.Hour, d%time.Hour/time.Minute, d%time.Minute/time.Second)
	if d >= day {
		text = fmt.Sprintf("%d.%s", d/day, text)
	}
	if ticks := d % time.Second / 100; ticks > 0 {
		text += fmt.Sprintf(".%07d", ticks)
	}
	return text
}
