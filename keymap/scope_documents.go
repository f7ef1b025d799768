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
	Columns     Scope = "Choosing columns"
	Copying     Scope = "Choosing what to copy"
	Comparing   Scope = "Two documents"
	Deleted     Scope = "Deleted documents"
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
	DocumentShape       ID = "documents.shape"
	DocumentImport      ID = "documents.import"
	DocumentExport      ID = "documents.export"
	DocumentSample      ID = "documents.sample"
	DocumentCopy        ID = "documents.copy"
	DocumentDeleted     ID = "documents.deleted"

	GridSort      ID = "grid.sort"
	GridCompare   ID = "grid.compare"
	GridColumns   ID = "grid.columns"
	GridMoveLeft  ID = "grid.move-left"
	GridMoveRight ID = "grid.move-right"
	GridWiden     ID = "grid.widen"
	GridNarrow    ID = "grid.narrow"
	GridHide      ID = "grid.hide"
	GridAutomatic ID = "grid.automatic"

	ColumnsToggle ID = "columns.toggle"
	ColumnsOnly   ID = "columns.only"

	CopyID       ID = "copying.id"
	CopyPath     ID = "copying.path"
	CopyValue    ID = "copying.value"
	CopyDocument ID = "copying.document"

	ComparingSwap ID = "comparing.swap"

	DeletedRestore    ID = "deleted.restore"
	DeletedMarkAll    ID = "deleted.mark-all"
	DeletedCollection ID = "deleted.collection"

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
		{DocumentShape, keys{"F"}, "shape", "Show the collection's fields, their types and values, and the odd ones out."},
		{DocumentImport, keys{"I"}, "import", "Import a file: JSON, CSV, or an export of RavenDB, MongoDB or CouchDB."},
		{DocumentExport, keys{"X"}, "export", "Export the marked documents, or else all that the grid lists."},
		{DocumentCopy, keys{"Y"}, "copy…", "Copy the id, the path, the value or the document."},
		{DocumentDeleted, keys{"D"}, "deleted", "Browse the deleted documents, and bring them back."},
		{DocumentSample, keys{"S"}, "sample data", "Load the sample data into an empty database."},
	},
}

var gridSection = section{
	scope:     Grid,
	alongside: []Scope{Global, List},
	rows: []row{
		{GridSort, keys{"s"}, "sort", "Sort by the column: up, down, then not at all."},
		{GridCompare, keys{"="}, "compare", "Compare two marked documents, or the marked one with this one."},
		{GridColumns, keys{"C"}, "columns", "Choose the collection's columns, nested fields included."},
		{GridMoveLeft, keys{"<"}, "move left", "Move the column to the left."},
		{GridMoveRight, keys{">"}, "move right", "Move the column to the right."},
		{GridWiden, keys{"+"}, "widen", "Make the column wider."},
		{GridNarrow, keys{"-"}, "narrow", "Make the column narrower."},
		{GridHide, keys{"x"}, "hide", "Hide the column."},
		{GridAutomatic, keys{"A"}, "automatic", "Go back to the automatic columns and widths."},
	},
}

var columnsSection = section{
	scope:     Columns,
	alongside: []Scope{Global, List, Grid},
	shadows:   []ID{ListMark},
	rows: []row{
		{ColumnsToggle, keys{"space"}, "show/hide", "Show the field as a column, or hide it."},
		{ColumnsOnly, keys{"o"}, "only", "Hide every other column."},
	},
}

var copyingSection = section{
	scope:     Copying,
	alongside: []Scope{Global, List},
	rows: []row{
		{CopyID, keys{"i"}, "id", "Copy the id, or those of the marked documents."},
		{CopyPath, keys{"p"}, "path", "Copy the path of the field."},
		{CopyValue, keys{"v"}, "value", "Copy the whole value."},
		{CopyDocument, keys{"d"}, "document", "Copy the document, or the marked ones, one on each line."},
	},
}

var comparingSection = section{
	scope:     Comparing,
	alongside: []Scope{Global, List, Diff},
	rows: []row{
		{ComparingSwap, keys{"s"}, "swap", "Let the two documents change sides."},
	},
}

var deletedSection = section{
	scope:     Deleted,
	alongside: []Scope{Global, List, Tree},
	rows: []row{
		{DeletedRestore, keys{"r"}, "bring back", "Bring back the marked documents, or else this one."},
		{DeletedMarkAll, keys{"*"}, "mark all", "Mark all that have been listed, or none."},
		{DeletedCollection, keys{"c"}, "collection", "List only this document's collection, or all again."},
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
