package wire

// BackupConfiguration says where a backup goes. The members from Name on make it a periodic one.
type BackupConfiguration struct {
	BackupType               string
	LocalSettings            *BackupDestination
	BackupEncryptionSettings *BackupEncryption

	S3Settings, GlacierSettings, AzureSettings, FtpSettings, GoogleCloudSettings *BackupDestination

	Name                       string
	TaskID                     int `json:"TaskId"`
	Disabled                   bool
	FullBackupFrequency        string
	IncrementalBackupFrequency string
	RetentionPolicy            *BackupRetention
}

// BackupDestination is a folder, or the part that all remote stores have in common.
type BackupDestination struct {
	Disabled                     bool
	FolderPath                   string
	GetBackupConfigurationScript *struct{}
}

// BackupEncryption has a Key if its mode is UseProvidedKey.
type BackupEncryption struct{ Key, EncryptionMode string }

// BackupRetention removes old backups.
type BackupRetention struct {
	Disabled               bool
	MinimumBackupAgeToKeep string
}

// BackupStarted names the operation of a backup.
type BackupStarted struct {
	OperationStarted
	ResponsibleNode string
}

// BackupResult is the result of that operation.
type BackupResult struct {
	Documents   Counts
	LocalBackup LocalBackup
}

// LocalBackup is the latest file in a folder.
type LocalBackup struct {
	BackupDirectory, FileName             string
	LastFullBackup, LastIncrementalBackup string `json:",omitempty"`
}

// BackupTask is a periodic backup among a database's ongoing tasks.
type BackupTask struct {
	Task
	BackupType                            string
	BackupDestinations                    []string
	IsEncrypted                           bool
	LastFullBackup, LastIncrementalBackup string      `json:",omitempty"`
	NextBackup                            *NextBackup `json:",omitempty"`
}

// NextBackup is when a task runs next.
type NextBackup struct{ DateTime string }

// BackupStatusReply has no Status before the task's first run.
type BackupStatusReply struct{ Status *BackupStatus }

// BackupStatus is how a periodic backup has gone.
type BackupStatus struct {
	TaskID                                int `json:"TaskId"`
	BackupType, NodeTag, FolderName       string
	IsFull, IsEncrypted                   bool
	LastFullBackup, LastIncrementalBackup string `json:",omitempty"`
	LocalBackup                           LocalBackup
	Error                                 *BackupError
}

// BackupError is why the last run failed.
type BackupError struct{ Exception, At string }

// RestoreConfiguration makes a database from a folder of backups.
type RestoreConfiguration struct {
	DatabaseName, BackupLocation, Type string
	LastFileNameToRestore              string
	DataDirectory, EncryptionKey       string
	SkipIndexes                        bool
	BackupEncryptionSettings           *BackupEncryption
}
