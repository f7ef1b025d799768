package wire

import "encoding/json"

// DatabaseNames is the list of databases with namesOnly.
type DatabaseNames struct{ Databases []string }

// DatabaseList is the list of databases.
type DatabaseList struct{ Databases []DatabaseInfo }

// DatabaseInfo sums up one database. One that cannot be opened has a LoadError and no figures.
type DatabaseInfo struct {
	Name           string
	Disabled       bool
	TotalSize      Size
	DocumentsCount int
	IndexesCount   int
	IndexingErrors int
	LoadError      string `json:",omitempty"`
}

// DatabaseRecord is a database's settings.
type DatabaseRecord struct {
	DatabaseName           string
	Disabled               bool
	Encrypted              bool
	DatabaseState          string
	LockMode               string
	Topology               *DatabaseTopology
	Settings               map[string]string
	Revisions              *RevisionsConfiguration `json:",omitempty"`
	ConflictSolverConfig   *ConflictSolver         `json:",omitempty"`
	RavenConnectionStrings map[string]ConnectionString
	ExternalReplications   []ExternalReplication
	Etag                   int64
}

// DatabaseRecordParts is a [DatabaseRecord] by member, to see which ones a client has set.
type DatabaseRecordParts map[string]json.RawMessage

// DatabaseTopology has the tags of the nodes that hold a database.
type DatabaseTopology struct {
	Members, Promotables, Rehabs []string
	ReplicationFactor            int
}

// DatabaseCreated is the reply to putting a [DatabaseRecord].
type DatabaseCreated struct {
	RaftCommandIndex int64
	Name             string
	Topology         *DatabaseTopology
	NodesAddedTo     []string
}

// DeleteDatabases asks to remove databases. Without HardDelete, RavenDB leaves their files.
type DeleteDatabases struct {
	DatabaseNames []string
	HardDelete    bool
	FromNodes     []string `json:",omitempty"`
}

// DatabasesDeleted is the reply to [DeleteDatabases].
type DatabasesDeleted struct {
	RaftCommandIndex int64
	PendingDeletes   []string
}
