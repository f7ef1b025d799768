package rpc

import (
	"corvid/api"
	"corvid/internal/jsondoc"
)

// Frame is one line of an answer. An empty one is a heartbeat. An answer without End was cut off.
type Frame[Item, Out any] struct {
	Progress *api.Progress `json:",omitempty"`
	Item     *Item         `json:",omitempty"`
	// Bytes of content follow the line.
	Bytes int `json:",omitempty"`

	End bool `json:",omitempty"`
	// Result comes with an Error too, where it says how far the work got.
	Result *Out   `json:",omitempty"`
	Error  *Fault `json:",omitempty"`
}

// Line is a value as one line of JSON. Any [json.RawMessage] in it stays byte for byte.
func Line[Value any](value Value) ([]byte, error) {
	text, err := jsondoc.Marshal(value)
	return append(text, '\n'), err
}
