package api

import (
	"context"
	"time"
)

// Backupper backs a database up, now and on schedules. Folders are those of the machine that holds the data.
type Backupper interface {
	// Backup writes the database as of one moment: all of it the first time, and then what changed since
	// the folder's latest backup. A folder that holds backups of another database is refused.
	Backup(ctx context.Context, req BackupRequest) (Backup, error)
	// Schedules lists them by folder.
	Schedules(ctx context.Context) ([]ScheduleState, error)
	// PutSchedule adds or replaces the schedule of a folder.
	PutSchedule(ctx context.Context, schedule Schedule) error
	// DeleteSchedule leaves the folder's backups alone. It fails with [ErrNotFound].
	DeleteSchedule(ctx context.Context, dir string) error
}

// Restorer reads folders of backups.
type Restorer interface {
	// Backups lists a folder's, oldest first, with the problems that show without reading them through.
	// A folder that does not exist is [ErrNotFound].
	Backups(ctx context.Context, dir string) ([]Backup, error)
	// VerifyBackups reads every backup back. If any has a problem, the list says which, and the error is [ErrDamaged].
	VerifyBackups(ctx context.Context, req VerifyRequest) ([]Backup, error)
	// Restore makes a new database from a folder of Corvid's or RavenDB's backups. It fails with
	// [ErrExists] if the name is taken, and leaves nothing behind if it fails.
	Restore(ctx context.Context, req RestoreRequest) (RestoreResult, error)
}

// BackupRequest says where a backup goes.
type BackupRequest struct {
	Dir string
	// Full starts a new chain.
	Full bool
	// Passphrase, if set, encrypts. The backups of one chain have the same one.
	Passphrase string
	Progress   ProgressFunc `json:"-"`
}

// BackupKind tells a backup that stands alone from one that needs those before it.
type BackupKind string

// The kinds of backup.
const (
	FullBackup        BackupKind = "full"
	IncrementalBackup BackupKind = "incremental"
)

// Backup describes one file.
type Backup struct {
	File string
	Kind BackupKind
	// Time is the moment that it holds.
	Time time.Time
	// Chain is the file of the full backup that it builds on, or is.
	Chain     string
	Database  string
	SizeBytes int64
	Encrypted bool
	// Checksum is the SHA-256 of its content.
	Checksum string
	// Documents counts those that the database had, and Changes the documents and deletes in this file.
	Documents, Changes int
	// Verified is when this node last read it back, or zero.
	Verified time.Time
	// Problem says why it cannot be restored. Of such a file only the name may be known.
	Problem string
}

// VerifyRequest names a folder to read back.
type VerifyRequest struct {
	Dir        string
	Passphrase string
	Progress   ProgressFunc `json:"-"`
}

// RestoreRequest says what to restore, and as what.
type RestoreRequest struct {
	Dir      string
	Database string
	// Until, if set, stops at the last backup taken by then.
	Until      time.Time
	Passphrase string
	Progress   ProgressFunc `json:"-"`
}

// RestoreResult says what was restored.
type RestoreResult struct {
	Files []string
	// Time is that of the last file.
	Time      time.Time
	Documents int
	// LeftOut and Faulty are as in an import, for RavenDB's backups.
	LeftOut []LeftOut
	Faulty  []FaultyDefinition
}

// Schedule backs a database up into one folder, while a studio or a server has its data folder open.
type Schedule struct {
	Dir string
	// Cron has five fields in local time, or is a word such as @daily or @every 6h.
	Cron string
	// FullEvery is the length of a chain. Zero means 7.
	FullEvery int
	// FullCron, if set, has further times, at which a new chain starts. FullEvery of zero then sets no length.
	FullCron string `json:",omitempty"`
	// Name is optional.
	Name string `json:",omitempty"`
	// Keep is how many of the latest backups stay, with whatever they need. Zero keeps all.
	Keep int
	// PassphraseFile, if set, is read at each run for the passphrase, which is never stored.
	PassphraseFile string
}

// ScheduleState is a schedule and how it is going.
type ScheduleState struct {
	Schedule
	// Next is in the past when a run is due. It is zero while Paused.
	Next time.Time
	// Paused marks a schedule that came in a restore, until it is put again.
	Paused  bool
	Running bool
	// LastRun is zero before the first. That made LastFile, or failed with LastError.
	LastRun             time.Time
	LastFile, LastError string
}
