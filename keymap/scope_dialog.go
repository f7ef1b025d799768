package keymap

// The scopes of dialogs, which take every key while they are open.
const (
	Question Scope = "Questions"
	Field    Scope = "Text fields"
	Picker   Scope = "Pickers"
)

// The actions of [Question], [Field] and [Picker].
const (
	QuestionYes   ID = "question.yes"
	QuestionOther ID = "question.other"
	QuestionNo    ID = "question.no"

	FieldAccept   ID = "field.accept"
	FieldComplete ID = "field.complete"
	FieldCancel   ID = "field.cancel"

	PickerDelete ID = "picker.delete"
)

var questionSection = section{
	scope:     Question,
	alongside: []Scope{List, Diff},
	shadows:   []ID{ListOpen, ListCopy},
	rows: []row{
		{QuestionYes, keys{"y", "enter"}, "yes", "Go ahead."},
		{QuestionOther, keys{"s"}, "other", "Go ahead in the second way that is offered."},
		{QuestionNo, keys{"esc", "n"}, "cancel", "Do nothing."},
	},
}

var fieldSection = section{
	scope: Field,
	rows: []row{
		{FieldAccept, keys{"enter"}, "done", "Use the text."},
		{FieldComplete, keys{"tab"}, "complete", "Complete the id or the file's name."},
		{FieldCancel, keys{"esc"}, "cancel", "Close the field."},
	},
}

var pickerSection = section{
	scope:     Picker,
	alongside: []Scope{Field},
	rows: []row{
		{PickerDelete, keys{"ctrl+d"}, "delete", "Delete the entry."},
	},
}
