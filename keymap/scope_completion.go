package keymap

// Completion goes before [Editor]. All but its first action work only while the popup is open.
const Completion Scope = "Completion"

// The actions of [Completion].
const (
	CompletionAccept   ID = "completion.accept"
	CompletionNext     ID = "completion.next"
	CompletionPrevious ID = "completion.previous"
	CompletionClose    ID = "completion.close"
)

var completionSection = section{
	scope:     Completion,
	alongside: []Scope{Global, Editor},
	shadows:   []ID{FocusNext, Back, EditorIndent, EditorDown, EditorUp, EditorFindNext, EditorFindPrevious},
	rows: []row{
		{CompletionAccept, keys{"tab"}, "complete", "Complete the word. With nothing to complete, move to the next panel."},
		{CompletionNext, keys{"down", "ctrl+n"}, "next", "Choose the next completion."},
		{CompletionPrevious, keys{"up", "ctrl+p"}, "previous", "Choose the previous completion."},
		{CompletionClose, keys{"esc"}, "close", "Close the completions."},
	},
}
