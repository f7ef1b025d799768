package api

import (
	"log/slog"
	"time"
)

// LogLine is something that happened on a node.
type LogLine struct {
	// Number counts the lines since the node started, from 1.
	Number  uint64
	Time    time.Time
	Level   slog.Level
	Message string
	// Details are key=value pairs.
	Details string `json:",omitempty"`
}
