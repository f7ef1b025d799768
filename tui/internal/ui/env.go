// Package ui is what the studio's panes are built from: the [Env] they share, background
// [Task]s, key [Controls], and the drawing of panels.
//
// Everything here belongs to Bubble Tea's update loop. Handlers change their own state and ask the
// Env for whatever else they need; the root model collects the resulting commands.
package ui

import (
	"cmp"
	"context"
	"os"
	"os/exec"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/api"
	"corvid/keymap"
	"corvid/themes"
	"corvid/tui/internal/ui/mouse"
)

// Env is the surroundings of every pane.
type Env struct {
	Host
	Backend api.Backend
	DB      api.Database
	// Info is as of opening the database.
	Info     api.BackendInfo
	ReadOnly bool
	// Offline is set while the connection is lost.
	Offline bool
	// Mouse says that the studio takes the mouse from the terminal.
	Mouse  bool
	Styles *themes.Styles
	Keys   *keymap.Map
	// Context ends when the studio leaves the database. Replies and timers are dropped from then on.
	Context context.Context

	commands []tea.Cmd
	running  []*run
}

// Host is what panes ask of the root model.
type Host interface {
	// Notify shows good news until the next key.
	Notify(text string)
	// Fail shows an error until it is dismissed.
	Fail(err error)
	// OpenDialog puts a view over the pane, and gives it every key.
	OpenDialog(dialog View)
	CloseDialog()
	// Interject is for a dialog that slow work ends in. It calls open once no dialog is open and no
	// text is being typed, and shows the news until then.
	Interject(news string, open func())
	// OpenDatabase builds every pane anew on another database, and asks first if that stops work.
	OpenDatabase(name string)
	// ChooseDatabase opens the picker of databases and connections.
	ChooseDatabase()
	// Lost says that the server did not answer. Once it does again, every pane is reloaded.
	Lost(cause error)
	// ShowDocument opens a document in the Documents pane. Going back returns to the caller's pane.
	ShowDocument(id string)
	// ShowConflict does the same in the Conflicts pane.
	ShowConflict(conflict api.Conflict)
	// ShowShape does the same for a collection's shape, in the Overview pane.
	ShowShape(collection string)
	// Return goes back to the pane that called one of those three, if any.
	Return()
	// ShowQuery runs a query in the Query pane.
	ShowQuery(query api.QueryRequest)
	// DraftIndex opens a definition as a new index in the Indexes pane.
	DraftIndex(definition api.IndexDefinition)
	// DraftPatch starts a patch of a query's matches in the Patch pane.
	DraftPatch(query api.QueryRequest)
	// AskToUndo shows what taking an operation back would change, and does it if the user agrees.
	AskToUndo(operation api.OperationID)
	// HasKeyboard reports whether a pane is in front, with no dialog over it.
	HasKeyboard(pane Pane) bool
	// InFront reports whether a pane is on screen, if perhaps under a dialog.
	InFront(pane Pane) bool
	// OwnURL is where the open node is served, or empty if that is not known.
	OwnURL() string
	// Queried says that a query has run, which may have made an auto index.
	Queried()
	// Wrote brings every pane up to date now, ahead of the change feed.
	Wrote()
}

// View is a part of the screen that has the keyboard.
type View interface {
	// Controls says what keys do at this moment.
	Controls() Controls
	// Draw does no I/O. A pane fills the size exactly; a dialog takes as much of it as it needs.
	Draw(width, height int) string
}

// Pane is one of the studio's tabs.
type Pane interface {
	View
	// Activate is called when the pane comes to the front.
	Activate()
	// Changed passes on the change feed.
	Changed(changes api.Changes)
	// Reload reads again what is shown, after a write by the studio itself.
	Reload()
	// Receive gets the messages that are not keys, which widgets send to themselves.
	Receive(msg tea.Msg)
	// Unsaved names typed text that quitting would lose, or is empty.
	Unsaved() string
}

// Callback is a message that the root model handles by calling it.
type Callback func()

// Do has a command run when the current update ends.
func (e *Env) Do(cmd tea.Cmd) {
	if cmd != nil {
		e.commands = append(e.commands, cmd)
	}
}

// After calls then, in the update loop, when some time has passed.
func (e *Env) After(delay time.Duration, then func()) {
	e.Do(tea.Tick(delay, func(time.Time) tea.Msg { return e.Callback(then) }))
}

// Callback makes the message that calls then, unless the studio has left the database by that time.
func (e *Env) Callback(then func()) Callback {
	return func() {
		if e.Context.Err() == nil {
			then()
		}
	}
}

// Exec gives the terminal, and with it the mouse, to a program until that ends.
func (e *Env) Exec(command *exec.Cmd, then func(exit error)) {
	command.Stdin = os.Stdin // the file itself, and not the reader that the studio wraps it in
	e.Do(tea.ExecProcess(command, func(exit error) tea.Msg {
		return Callback(func() {
			if e.Mouse {
				e.Do(tea.EnableMouseCellMotion) // Bubble Tea restores all but this
			}
			then(exit)
		})
	}))
}

// TakeCommands hands what [Env.Do] collected to Bubble Tea.
func (e *Env) TakeCommands() tea.Cmd {
	batch := tea.Batch(e.commands...)
	e.commands = nil
	return batch
}

// Offer words a first step for an empty panel: a key, and what it does.
func (e *Env) Offer(id keymap.ID, what string) string {
	return mouse.Button(e.Styles, e.Styles.KeyHint.Render(e.Key(id))+"  "+e.Styles.Text.Render(what), id)
}

// Key is the label of an action's main key, for use in a sentence. Without one it is the palette's.
func (e *Env) Key(id keymap.ID) string {
	return cmp.Or(e.Keys.Action(id).KeyLabel(), e.Keys.Action(keymap.Commands).KeyLabel())
}
