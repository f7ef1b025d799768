package keymap

// The scopes of dialogs, which take every key while they are open.
const (
	Question Scope = "Questions"
	Field    Scope = "Text fields"
	Picker   Scope = "Pickers"
	Form     Scope = "Forms"
)

// The actions of [Question], [Field], [Picker] and [Form].
const (
	QuestionYes   ID = "question.yes"
	QuestionOther ID = "question.other"
	QuestionNo    ID = "question.no"

	FieldAccept   ID = "field.accept"
	FieldComplete ID = "field.complete"
	FieldCancel   ID = "field.cancel"

	PickerDelete ID = "picker.delete"
	PickerParent ID = "picker.parent"

	FormNext     ID = "form.next"
	FormPrevious ID = "form.previous"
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
	scope:     Field,
	alongside: []Scope{Global, List},
	shadows:   []ID{Back, FocusNext, ListOpen},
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
		{PickerParent, keys{"backspace", "left"}, "up", "Go to the folder above, while nothing is typed."},
	},
}

var formSection = section{
	scope:     Form,
	alongside: []Scope{Field},
	shadows:   []ID{FieldComplete},
	rows: []row{
		{FormNext, keys{"tab", "down"}, "next", "Move to the next field."},
		{FormPrevious, keys{"shift+tab", "up"}, "previous", "Move to the previous field."},
	},
}
