// Package mouse lets a view say, while it draws, what the mouse does in the text that it returns.
//
// A view passes a block to [Mark] and need not know where the block ends up. In a frame for the
// screen, Mark does nothing. When the mouse is used, the root model draws once more under [Survey],
// where each mark travels with its block, however that is padded, joined or framed.
package mouse

import (
	tea "github.com/charmbracelet/bubbletea"

	"corvid/keymap"
	"corvid/themes"
)

// Area says what the mouse does in a block. Every function may be nil. Where areas nest, each gets
// the event, the outermost first.
type Area struct {
	// Focus gives the area the keyboard, before a click in it. Focused says that it has it.
	Focus   func()
	Focused bool
	// Action is run by a click, as its key would run it.
	Action keymap.ID
	// Drag follows a click in the area, also beyond its edges.
	Click, Drag, Wheel func(Event)
}

// Event is one use of the mouse.
type Event struct {
	Keyboard
	// X and Y count cells from the area's corner.
	X, Y int
	// Down and Right count the wheel's notches, and are negative for up and left.
	Down, Right int
	// Double is set for the second of two quick clicks on one cell.
	Double bool
	// Arriving says that the panel under the pointer did not have the keyboard.
	Arriving bool
}

// Keyboard leads to the controls of the view under the pointer, so that the mouse does only what keys can.
type Keyboard interface {
	// Run runs an action, if the view binds it.
	Run(action keymap.ID)
	// Open does what enter does on a row of a list or a picker.
	Open()
	// Stop keeps a click from the areas further in, as Run and Open do.
	Stop()
	// Send gives a message to the view's widget.
	Send(msg tea.Msg)
}

// WheelRows is how far one notch scrolls.
const WheelRows = 3

// Button makes a text run an action.
func Button(styles *themes.Styles, text string, action keymap.ID) string {
	return Mark(styles, text, Area{Action: action})
}

// OnClick makes a text call a function.
func OnClick(styles *themes.Styles, text string, click func()) string {
	return Mark(styles, text, Area{Click: func(Event) { click() }})
}
