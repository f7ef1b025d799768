package keymap

// The scopes of the Documents pane. [Documents] goes with the grid and with the JSON view;
// each of the others is a screen of its own.
const (
	Documents   Scope = "Documents"
	Grid        Scope = "Grid"
	Editing     Scope = "Editing a document"
	Overwriting Scope = "Changed meanwhile"
	History     Scope = "History"
	Attachments Scope = "Attachments"
)

// The actions of the Documents pane.
const (
	DocumentOpenByID    ID = "documents.open-by-id"
	DocumentEdit        ID = "documents.edit"
	DocumentEditOutside ID = "documents.edit-outside"
	DocumentNew         ID = "documents.new"
	DocumentClone       ID = "documents.clone"
	DocumentDelete      ID = "documents.delete"
	DocumentPatch       ID = "documents.patch"
	DocumentHistory     ID = "documents.history"
	DocumentAttachments ID = "documents.attachments"
	DocumentImport      ID = "documents.import"
	DocumentExport      ID = "documents.export"
	DocumentSample      ID = "documents.sample"

	GridSort ID = "grid.sort"

	EditingChanges ID = "editing.changes"

	OverwriteWithMine ID = "overwriting.mine"
	OverwriteTheirs   ID = "overwriting.theirs"

	HistoryRestore ID = "history.restore"
	HistoryCompare ID = "history.compare"
	HistoryPurge   ID = "history.purge"

	AttachmentAdd    ID = "attachments.add"
	AttachmentSave   ID = "attachments.save"
	AttachmentDelete ID = "attachments.delete"
)

var documentsSection = section{
	scope:     Documents,
	alongside: []Scope{Global, List, Tree, Grid},
	rows: []row{
		{DocumentOpenByID, keys{"o"}, "open id", "Open a document by its id."},
		{DocumentEdit, keys{"e"}, "edit", "Edit the document."},
		{DocumentEditOutside, keys{"E"}, "$EDITOR", "Edit the document in $VISUAL or $EDITOR."},
		{DocumentNew, keys{"n"}, "new", "Write a new document."},
		{DocumentClone, keys{"c"}, "clone", "Start a new document from this one."},
		{DocumentDelete, keys{"d", "delete"}, "delete", "Delete the marked documents, or else this one."},
		{DocumentPatch, keys{"P"}, "patch", "Start a patch of the marked documents, or else of this one."},
		{DocumentHistory, keys{"H"}, "history", "Show the document's earlier versions."},
		{DocumentAttachments, keys{"a"}, "attachments", "Show the files attached to the document."},
		{DocumentImport, keys{"I"}, "import", "Import a file: JSON, CSV, or an export of RavenDB, MongoDB or CouchDB."},
		{DocumentExport, keys{"X"}, "export", "Export the marked documents, or else all that the grid lists."},
		{DocumentSample, keys{"S"}, "sample data", "Load the sample data into an empty database."},
	},
}

var gridSection = section{
	scope:     Grid,
	alongside: []Scope{Global, List},
	rows: []row{
		{GridSort, keys{"s"}, "sort", "Sort by the column: up, down, then not at all."},
	},
}

var editingSection = section{
	scope:     Editing,
	alongside: []Scope{Global, Editor},
	rows: []row{
		{EditingChanges, keys{"ctrl+d"}, "changes", "Show what saving would change, or go back to the text."},
	},
}

var overwritingSection = section{
	scope:     Overwriting,
	alongside: []Scope{Global, List, Diff},
	rows: []row{
		{OverwriteWithMine, keys{"o"}, "overwrite with yours", "Save your version over the other, which stays in history."},
		{OverwriteTheirs, keys{"t"}, "edit theirs", "Put the other version in the editor. Its undo brings your text back."},
	},
}

var historySection = section{
	scope:     History,
	alongside: []Scope{Global, List, Diff},
	rows: []row{
		{HistoryRestore, keys{"r"}, "restore", "Make this version the current one."},
		{HistoryCompare, keys{"c"}, "compare", "Compare with the version before, or with the current one."},
		{HistoryPurge, keys{"X"}, "purge", "Erase the document's earlier versions for good."},
	},
}

var attachmentsSection = section{
	scope:     Attachments,
	alongside: []Scope{Global, List},
	rows: []row{
		{AttachmentAdd, keys{"n", "a"}, "add", "Attach a file."},
		{AttachmentSave, keys{"s"}, "save", "Save the attachment to a file."},
		{AttachmentDelete, keys{"d", "delete"}, "delete", "Remove the attachment."},
	},
}
