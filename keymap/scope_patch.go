package keymap

// The scopes of the Patch pane. As in [Query], each action of [Patch] has a key for use while
// typing, and a letter.
const (
	Patch   Scope = "Patch"
	Outcome Scope = "Previews and operations"
)

// The actions of the Patch pane.
const (
	PatchApply      ID = "patch.apply"
	PatchOperations ID = "patch.operations"
	PatchBrowse     ID = "patch.browse"
	PatchDelete     ID = "patch.delete"
	PatchLanguage   ID = "patch.language"

	OutcomeEdit     ID = "outcome.edit"
	OutcomeFailures ID = "outcome.failures"
	OutcomeOutput   ID = "outcome.output"
	OutcomeResume   ID = "outcome.resume"
)

var patchSection = section{
	scope:     Patch,
	alongside: []Scope{Global, Editor, Completion, List, Diff, Outcome},
	rows: []row{
		{PatchApply, keys{"a", "alt+a"}, "apply", "Preview the patch, and ask before applying it."},
		{PatchOperations, keys{"O", "alt+o"}, "operations", "List past operations, to undo or resume one."},
		{PatchBrowse, keys{"o", "ctrl+o"}, "history", "Open a saved patch, or one that was tried earlier."},
		{PatchDelete, keys{"D", "alt+x"}, "delete matches", "Delete the matches instead of changing them, or go back to the script."},
		{PatchLanguage, keys{"L", "alt+l"}, "Lucene", "Write Lucene against an index, or go back to LINQ and RQL."},
	},
}

var outcomeSection = section{
	scope:     Outcome,
	alongside: []Scope{Global, List, Diff},
	rows: []row{
		{OutcomeEdit, keys{"e", "i"}, "edit", "Go back to the text; from a failure, to its place."},
		{OutcomeFailures, keys{"f"}, "failures", "Go to the first failure, or from one to the first change."},
		{OutcomeOutput, keys{"v"}, "all output", "Show all that the script gave to output(), or the documents again."},
		{OutcomeResume, keys{"r"}, "resume", "Go on with an unfinished patch."},
	},
}
