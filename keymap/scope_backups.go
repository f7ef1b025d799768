package keymap

// The scopes of the Backups pane, and of the preview that comes before an import.
const (
	Backups   Scope = "Backups"
	Schedules Scope = "Schedules"
	Importing Scope = "Importing"
)

// The actions of [Backups], [Schedules] and [Importing].
const (
	BackupNow          ID = "backups.now"
	BackupFull         ID = "backups.full"
	BackupVerify       ID = "backups.verify"
	BackupRestore      ID = "backups.restore"
	BackupRestoreOther ID = "backups.restore-other"
	BackupFolder       ID = "backups.folder"
	BackupSchedule     ID = "backups.schedule"
	BackupImport       ID = "backups.import"
	BackupExport       ID = "backups.export"

	ScheduleEdit   ID = "schedules.edit"
	ScheduleDelete ID = "schedules.delete"

	ImportStart    ID = "importing.start"
	ImportSkipping ID = "importing.skipping"
	ImportOptions  ID = "importing.options"
)

var backupsSection = section{
	scope:     Backups,
	alongside: []Scope{Global, List},
	rows: []row{
		{BackupNow, keys{"b"}, "back up", "Back up what changed since the folder's latest backup."},
		{BackupFull, keys{"B"}, "full backup", "Start a new chain with a full backup, encrypted if you like."},
		{BackupVerify, keys{"v"}, "verify", "Read every backup in the folder back."},
		{BackupRestore, keys{"r"}, "restore", "Make a new database from this backup."},
		{BackupRestoreOther, keys{"R"}, "restore a folder", "Make a new database from any folder of Corvid's or RavenDB's backups."},
		{BackupFolder, keys{"f"}, "folder", "Choose the folder of backups."},
		{BackupSchedule, keys{"s", "n"}, "schedule", "Add a schedule."},
		{BackupImport, keys{"I"}, "import", "Import a file."},
		{BackupExport, keys{"X"}, "export", "Export the whole database to a file."},
	},
}

var schedulesSection = section{
	scope:     Schedules,
	alongside: []Scope{Global, List, Backups},
	rows: []row{
		{ScheduleEdit, keys{"e"}, "edit", "Edit the schedule. Saving a paused one starts it."},
		{ScheduleDelete, keys{"d", "delete"}, "delete", "Delete the schedule, and keep its backups."},
	},
}

var importingSection = section{
	scope:     Importing,
	alongside: []Scope{Global, List},
	shadows:   []ID{ListOpen},
	rows: []row{
		{ImportStart, keys{"enter"}, "import", "Import the file, and ask at the first bad row."},
		{ImportSkipping, keys{"s"}, "skip bad rows", "Import the file without its bad rows."},
		{ImportOptions, keys{"o", "e"}, "options", "Change the collection, the id field or how CSV is read."},
	},
}
