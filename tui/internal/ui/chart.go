package ui

import (
	"fmt"
	"slices"
	"strings"
)

// Sparkline draws a cell for each value, scaled to the largest. Only zero is at the lowest level.
func Sparkline(values []float64) string {
	if len(values) == 0 {
		return ""
	}
	levels, most := []rune("▁▂▃▄▅▆▇"), slices.Max(values)
	line := make([]rune, len(values))
	for i, value := range values {
		if line[i] = levels[0]; value > 0 {
			line[i] = levels[max(int(value/most*float64(len(levels)-1)+0.5), 1)]
		}
	}
	return string(line)
}

// Rate words a number per second in at most six cells: "190k/s".
func Rate(rate float64) string {
	switch {
	case rate >= 999_500:
		return fmt.Sprintf("%.1fM/s", rate/1e6)
	case rate >= 9_950:
		return fmt.Sprintf("%.0fk/s", rate/1e3)
	case rate >= 1000:
		return fmt.Sprintf("%.1fk/s", rate/1e3)
	default:
		return fmt.Sprintf("%.0f/s", rate)
	}
}

// CountBar draws a count beside others, of which the largest fills the width. Only zero is blank.
func CountBar(count, most, width int) string {
	if count <= 0 || width <= 0 {
		return ""
	}
	slivers := []rune("▏▎▍▌▋▊▉")
	eighths := max(8*count*width/max(most, count), 1)
	if eighths <= len(slivers) {
		return string(slivers[eighths-1])
	}
	return strings.Repeat("▇", eighths/8)
}
