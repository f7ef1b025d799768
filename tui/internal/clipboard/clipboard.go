// Package clipboard copies text through the terminal with OSC 52, which also works over SSH.
package clipboard

import (
	"fmt"
	"io"
	"strings"

	"github.com/aymanbagabas/go-osc52/v2"
	tea "github.com/charmbracelet/bubbletea"

	"corvid/api"
	"corvid/internal/termtext"
)

// MaxSize is the most bytes that are copied. Encoded, they stay under the megabyte past which
// tmux and many terminals drop the sequence without a word.
const MaxSize = 750_000

// CopyMsg asks the program's root model to [Copy] some text.
type CopyMsg struct {
	Text string
	// What names the text in the notice. Without it, that gives the size.
	What string
}

// Request returns the command by which a widget, which does no I/O, has text copied.
func Request(text string) tea.Cmd {
	return func() tea.Msg { return CopyMsg{Text: text} }
}

// Copy puts text on the clipboard of the terminal behind w, in one write. getenv is
// [os.Getenv], and tells which multiplexer is in between. Text over [MaxSize] is an [*api.LimitError].
func Copy(w io.Writer, text string, getenv func(string) string) error {
	if len(text) > MaxSize {
		return &api.LimitError{What: "the text to copy (" + termtext.Bytes(len(text)) + ")", Limit: termtext.Bytes(MaxSize)}
	}
	sequence := osc52.New(text)
	var out string
	switch {
	case getenv("TMUX") != "":
		// tmux takes the bare form with set-clipboard on, and the wrapped one with allow-passthrough.
		out = sequence.String() + sequence.Tmux().String()
	case getenv("STY") != "" || strings.HasPrefix(getenv("TERM"), "screen"):
		// Over SSH, a TERM of "screen" may be tmux as well.
		out = sequence.String() + sequence.Screen().String()
	default:
		out = sequence.String()
	}
	if _, err := io.WriteString(w, out); err != nil {
		return fmt.Errorf("copy: %w", err)
	}
	return nil
}
