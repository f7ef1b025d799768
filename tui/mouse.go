package tui

import (
	"cmp"
	"image"
	"slices"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/keymap"
	"corvid/tui/internal/ui"
	"corvid/tui/internal/ui/mouse"
)

const doubleClickTime = 400 * time.Millisecond

// pointer is what the mouse did last.
type pointer struct {
	cell    image.Point
	clicked time.Time
	// acted says that the last click ran an action. The other half of a double click must not land on what that opened.
	acted bool
	// held are the areas under the button while it is down, unless one of them has stopped the click.
	held []mouse.Placed
}

// gesture is a mouse event that waits its turn among the keys.
type gesture struct {
	tea.MouseMsg
	double bool
	// aim is what a click that has to wait was meant for.
	aim *aim
}

type aim struct {
	pane   ui.Pane
	dialog ui.View
	action keymap.ID
	bounds image.Rectangle
}

func (a *app) receiveMouse(msg tea.MouseMsg) {
	g, cell := gesture{MouseMsg: msg}, image.Pt(msg.X, msg.Y)
	if a.options.NoMouse || msg.Button != tea.MouseButtonLeft && !tea.MouseEvent(msg).IsWheel() || msg.Action == tea.MouseActionRelease {
		return
	}
	if msg.Button == tea.MouseButtonLeft && msg.Action == tea.MouseActionPress {
		g.double = cell == a.pointer.cell && time.Since(a.pointer.clicked) < doubleClickTime
		a.pointer.cell, a.pointer.clicked = cell, time.Now()
		if a.env.Holding() {
			if g.aim = a.aimAt(a.survey().At(cell)); g.aim.action == keymap.Interrupt {
				a.interrupt()
				return
			}
		}
	}
	a.waiting = append(a.waiting, g)
}

func (a *app) survey() *mouse.Map { return mouse.Survey(a.styles, a.View) }

func (a *app) aimAt(path []mouse.Placed) *aim {
	at := &aim{pane: a.active, dialog: a.dialog}
	if len(path) > 0 {
		at.action, at.bounds = path[len(path)-1].Action, path[len(path)-1].Bounds
	}
	return at
}

func (a *app) point(g gesture) {
	cell := image.Pt(g.X, g.Y)
	switch {
	case g.Button != tea.MouseButtonLeft:
		a.turnWheel(g, cell)
	case g.Action == tea.MouseActionPress:
		a.click(g, cell)
	case len(a.pointer.held) > 0 && (cell != a.pointer.cell || a.pointer.clicked.IsZero()):
		a.pointer.clicked = time.Time{} // a drag is no half of a double click
		deliver(a.pointer.held, cell, mouse.Event{Keyboard: keyboard{app: a}}, func(area mouse.Area) func(mouse.Event) { return area.Drag })
	}
}

func (a *app) click(g gesture, cell image.Point) {
	a.pointer.held = nil
	path := a.survey().At(cell)
	aim := a.aimAt(path)
	if g.double && a.pointer.acted || g.aim != nil && *g.aim != *aim {
		return
	}
	a.status.notice, a.pointer.acted, a.pointer.held = "", false, path
	event := mouse.Event{Keyboard: keyboard{app: a}, Double: g.double, Arriving: !hasKeyboard(path)}
	if focus := focusOf(path); focus != nil {
		focus()
	}
	deliver(path, cell, event, func(area mouse.Area) func(mouse.Event) {
		if a.pointer.held == nil {
			return nil
		}
		return area.Click
	})
	if aim.action != keymap.None {
		event.Run(aim.action)
	}
}

func (a *app) turnWheel(g gesture, cell image.Point) {
	notch := map[tea.MouseButton]image.Point{
		tea.MouseButtonWheelUp: {Y: -1}, tea.MouseButtonWheelDown: {Y: 1}, tea.MouseButtonWheelLeft: {X: -1}, tea.MouseButtonWheelRight: {X: 1},
	}[g.Button]
	if g.Shift || g.Alt {
		notch.X, notch.Y = notch.Y, notch.X
	}
	areas := a.survey()
	path := areas.At(cell)
	event := mouse.Event{Keyboard: keyboard{a, focusOf(path), areas.Refocus()}, Down: notch.Y, Right: notch.X, Arriving: !hasKeyboard(path)}
	deliver(path, cell, event, func(area mouse.Area) func(mouse.Event) { return area.Wheel })
}

// focusOf is nil if the areas have the keyboard already, or cannot take it.
func focusOf(path []mouse.Placed) func() {
	for _, area := range slices.Backward(path) {
		if area.Focus != nil && !area.Focused {
			return area.Focus
		}
	}
	return nil
}

func hasKeyboard(path []mouse.Placed) bool {
	return focusOf(path) == nil && slices.ContainsFunc(path, func(area mouse.Placed) bool { return area.Focused })
}

func deliver(path []mouse.Placed, cell image.Point, event mouse.Event, handlerOf func(mouse.Area) func(mouse.Event)) {
	for _, area := range path {
		if handle := handlerOf(area.Area); handle != nil {
			event.X, event.Y = cell.X-area.Bounds.Min.X, cell.Y-area.Bounds.Min.Y
			handle(event)
		}
	}
}

// keyboard is the [mouse.Keyboard]. The wheel leaves the focus where it is, so a panel borrows it for one message.
type keyboard struct {
	*app
	borrow, giveBack func()
}

func (k keyboard) Run(action keymap.ID) {
	if slices.ContainsFunc(k.controls().Bindings, func(b ui.Binding) bool { return b.ID == action }) {
		k.pointer.acted = true
		k.Stop()
		k.press(k.env.Keys.Invoke(action))
	}
}

func (k keyboard) Stop() { k.pointer.held = nil }

func (k keyboard) Open() {
	controls, enter := k.controls(), keymap.ListOpen
	if k.dialog != nil && controls.Typing {
		enter = keymap.FieldAccept
	}
	k.Run(cmp.Or(controls.SecondClick, enter))
}

func (k keyboard) Send(msg tea.Msg) {
	if k.borrow != nil && k.giveBack != nil {
		k.borrow()
		defer k.giveBack()
	}
	if widget := k.controls().Widget; widget != nil {
		k.env.Do(widget(msg))
	}
}
