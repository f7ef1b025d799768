package keymap

// Editor is for text editors. Saving and running are left to the pane that holds one.
const Editor Scope = "Editors"

// The actions of [Editor].
const (
	EditorSave            ID = "editor.save"
	EditorRun             ID = "editor.run"
	EditorUndo            ID = "editor.undo"
	EditorRedo            ID = "editor.redo"
	EditorFind            ID = "editor.find"
	EditorFindNext        ID = "editor.find-next"
	EditorFindPrevious    ID = "editor.find-previous"
	EditorFormat          ID = "editor.format"
	EditorGoToProblem     ID = "editor.go-to-problem"
	EditorSelectAll       ID = "editor.select-all"
	EditorCopy            ID = "editor.copy"
	EditorCut             ID = "editor.cut"
	EditorPaste           ID = "editor.paste"
	EditorNewline         ID = "editor.newline"
	EditorIndent          ID = "editor.indent"
	EditorOutdent         ID = "editor.outdent"
	EditorBackspace       ID = "editor.backspace"
	EditorDelete          ID = "editor.delete"
	EditorDeleteWordLeft  ID = "editor.delete-word-left"
	EditorDeleteWordRight ID = "editor.delete-word-right"
	EditorDeleteLine      ID = "editor.delete-line"
	EditorLeft            ID = "editor.left"
	EditorRight           ID = "editor.right"
	EditorUp              ID = "editor.up"
	EditorDown            ID = "editor.down"
	EditorWordLeft        ID = "editor.word-left"
	EditorWordRight       ID = "editor.word-right"
	EditorLineStart       ID = "editor.line-start"
	EditorLineEnd         ID = "editor.line-end"
	EditorPageUp          ID = "editor.page-up"
	EditorPageDown        ID = "editor.page-down"
	EditorTop             ID = "editor.top"
	EditorBottom          ID = "editor.bottom"
	EditorSelectLeft      ID = "editor.select-left"
	EditorSelectRight     ID = "editor.select-right"
	EditorSelectUp        ID = "editor.select-up"
	EditorSelectDown      ID = "editor.select-down"
	EditorSelectWordLeft  ID = "editor.select-word-left"
	EditorSelectWordRight ID = "editor.select-word-right"
	EditorSelectLineStart ID = "editor.select-line-start"
	EditorSelectLineEnd   ID = "editor.select-line-end"
	EditorSelectTop       ID = "editor.select-top"
	EditorSelectBottom    ID = "editor.select-bottom"
)

var editorSection = section{
	scope:     Editor,
	alongside: []Scope{Global},
	shadows:   []ID{FocusNext, FocusPrevious},
	rows: []row{
		{EditorSave, keys{"ctrl+s"}, "save", "Save."},
		{EditorRun, keys{"ctrl+r", "f5"}, "run", "Run."},
		{EditorUndo, keys{"ctrl+z"}, "undo", "Undo the last edit."},
		{EditorRedo, keys{"ctrl+y"}, "redo", "Redo the edit that was undone."},
		{EditorFind, keys{"ctrl+f"}, "find", "Find text."},
		{EditorFindNext, keys{"ctrl+n", "f3"}, "next match", "Go to the next match."},
		{EditorFindPrevious, keys{"ctrl+p"}, "previous match", "Go to the previous match."},
		{EditorFormat, keys{"ctrl+l"}, "format", "Lay JSON out with one field to a line."},
		{EditorGoToProblem, keys{"ctrl+g", "f8"}, "go to problem", "Go to the next error or warning."},
		{EditorSelectAll, keys{"ctrl+a"}, "select all", "Select everything."},
		{EditorCopy, keys{"alt+c"}, "copy", "Copy the selection, or else the line."},
		{EditorCut, keys{"ctrl+x"}, "cut", "Cut the selection, or else the line."},
		{EditorPaste, keys{"ctrl+v"}, "paste", "Paste what was last cut or copied in this editor."},
		{EditorNewline, keys{"enter", "ctrl+j"}, "new line", "Start a new line."},
		{EditorIndent, keys{"tab"}, "indent", "Indent."},
		{EditorOutdent, keys{"shift+tab"}, "outdent", "Outdent."},
		{EditorBackspace, keys{"backspace", "ctrl+h"}, "delete left", "Delete the character before the cursor."},
		{EditorDelete, keys{"delete"}, "delete", "Delete the character under the cursor."},
		{EditorDeleteWordLeft, keys{"ctrl+w", "alt+backspace"}, "delete word", "Delete the word before the cursor."},
		{EditorDeleteWordRight, keys{"alt+d", "alt+delete"}, "delete next word", "Delete the word after the cursor."},
		{EditorDeleteLine, keys{"ctrl+k"}, "delete line", "Delete the line."},
		{EditorLeft, keys{"left"}, "left", "Move left."},
		{EditorRight, keys{"right"}, "right", "Move right."},
		{EditorUp, keys{"up"}, "up", "Move up."},
		{EditorDown, keys{"down"}, "down", "Move down."},
		{EditorWordLeft, keys{"ctrl+left", "alt+left", "alt+b"}, "word left", "Move a word to the left."},
		{EditorWordRight, keys{"ctrl+right", "alt+right", "alt+f"}, "word right", "Move a word to the right."},
		{EditorLineStart, keys{"home"}, "line start", "Go to the start of the line."},
		{EditorLineEnd, keys{"end", "ctrl+e"}, "line end", "Go to the end of the line."},
		{EditorPageUp, keys{"pgup"}, "page up", "Move up a page."},
		{EditorPageDown, keys{"pgdown"}, "page down", "Move down a page."},
		{EditorTop, keys{"ctrl+home", "alt+<"}, "top", "Go to the start of the text."},
		{EditorBottom, keys{"ctrl+end", "alt+>"}, "bottom", "Go to the end of the text."},
		{EditorSelectLeft, keys{"shift+left"}, "select left", "Select to the left."},
		{EditorSelectRight, keys{"shift+right"}, "select right", "Select to the right."},
		{EditorSelectUp, keys{"shift+up"}, "select up", "Select upwards."},
		{EditorSelectDown, keys{"shift+down"}, "select down", "Select downwards."},
		{EditorSelectWordLeft, keys{"ctrl+shift+left", "alt+shift+left"}, "select word left", "Select a word to the left."},
		{EditorSelectWordRight, keys{"ctrl+shift+right", "alt+shift+right"}, "select word right", "Select a word to the right."},
		{EditorSelectLineStart, keys{"shift+home"}, "select to line start", "Select to the start of the line."},
		{EditorSelectLineEnd, keys{"shift+end"}, "select to line end", "Select to the end of the line."},
		{EditorSelectTop, keys{"ctrl+shift+home"}, "select to top", "Select to the start of the text."},
		{EditorSelectBottom, keys{"ctrl+shift+end"}, "select to bottom", "Select to the end of the text."},
	},
}
