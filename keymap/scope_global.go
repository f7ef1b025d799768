package keymap

// Global works in every pane. Use [Map.LookupWhileTyping] while a field takes text.
const Global Scope = "Everywhere"

// The actions of [Global].
const (
	PaneDocuments ID = "app.documents"
	PaneQuery     ID = "app.query"
	PaneIndexes   ID = "app.indexes"
	PanePatch     ID = "app.patch"
	PaneConflicts ID = "app.conflicts"
	PaneBackups   ID = "app.backups"
	PaneOverview  ID = "app.overview"
	Databases     ID = "app.databases"
	FocusNext     ID = "app.focus-next"
	FocusPrevious ID = "app.focus-previous"
	Back          ID = "app.back"
	Help          ID = "app.help"
	Commands      ID = "app.commands"
	Themes        ID = "app.themes"
	Undo          ID = "app.undo"
	Redo          ID = "app.redo"
	Quit          ID = "app.quit"
	Interrupt     ID = "app.interrupt"
)

var globalSection = section{
	scope: Global,
	rows: []row{
		{PaneDocuments, keys{"1", "alt+1"}, "documents", "Open the Documents pane."},
		{PaneQuery, keys{"2", "alt+2"}, "query", "Open the Query pane."},
		{PaneIndexes, keys{"3", "alt+3"}, "indexes", "Open the Indexes pane."},
		{PanePatch, keys{"4", "alt+4"}, "patch", "Open the Patch pane."},
		{PaneConflicts, keys{"5", "alt+5"}, "conflicts", "Open the Conflicts pane."},
		{PaneBackups, keys{"6", "alt+6"}, "backups", "Open the Backups pane."},
		{PaneOverview, keys{"7", "alt+7"}, "overview", "Open the Overview pane."},
		{Databases, keys{"0", "alt+0"}, "databases", "Open another database, or connect to a server."},
		{FocusNext, keys{"tab"}, "focus", "Move to the next panel."},
		{FocusPrevious, keys{"shift+tab"}, "focus back", "Move to the previous panel."},
		{Back, keys{"esc"}, "back", "Close what is open, or go back."},
		{Help, keys{"?", "f1"}, "help", "Show the keys that work here."},
		{Commands, keys{":", "f2"}, "commands", "Find any action, collection, index, saved query or database, or open an id."},
		{Themes, keys{"T"}, "theme", "Choose the colours."},
		{Undo, keys{"u"}, "undo", "Take back the last change to the database."},
		{Redo, keys{"U"}, "redo", "Take back the last undo."},
		{Quit, keys{"q"}, "quit", "Leave the studio."},
		{Interrupt, keys{"ctrl+c"}, "cancel", "Cancel running work, or else leave the studio."},
	},
}
