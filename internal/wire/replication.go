package wire

import "corvid/api"

// RavenConnection is the type of a [ConnectionString] that leads to a database.
const RavenConnection = "Raven"

// ConnectionString names a database on other servers.
type ConnectionString struct {
	Type, Name, Database string
	URLs                 []string `json:"TopologyDiscoveryUrls"`
}

// ConnectionStrings lists a database's by name.
type ConnectionStrings struct{ RavenConnectionStrings map[string]ConnectionString }

// ExternalReplication defines a task that sends to the database of a connection string.
type ExternalReplication struct {
	TaskID                     int `json:"TaskId"`
	Name, ConnectionStringName string
	Disabled                   bool
	DelayReplicationFor        string
	// The connection string decides these two, whatever a client sends.
	Database string
	URL      string `json:"Url"`
}

// UpdateExternalReplication adds a task, or with a TaskID changes it.
type UpdateExternalReplication struct{ Watcher *ExternalReplication }

// ReplicationTask is an external replication among a database's ongoing tasks.
type ReplicationTask struct {
	Task
	DestinationURL       string `json:"DestinationUrl"`
	DestinationDatabase  string
	URLs                 []string `json:"TopologyDiscoveryUrls"`
	ConnectionStringName string
	DelayReplicationFor  string
	// LastSentEtag is missing before RavenDB's late builds, and LastDatabaseEtag comes with it.
	LastSentEtag, LastDatabaseEtag *api.Etag `json:",omitempty"`
}

// ReplicationNode is where a task sends to.
type ReplicationNode struct {
	URL      string `json:"Url"`
	Database string
	Disabled bool
}

// ActiveConnections are those that replicate now.
type ActiveConnections struct {
	IncomingConnections []IncomingConnection
	OutgoingConnections []ReplicationNode
}

// IncomingConnection is a node that sends here.
type IncomingConnection struct {
	SourceDatabaseID string `json:"SourceDatabaseId"`
	SourceTag        string
}

// OutgoingFailures lists the destinations that fail.
type OutgoingFailures struct{ Stats []OutgoingFailure }

// OutgoingFailure is one of them.
type OutgoingFailure struct {
	Key   ReplicationNode
	Value ConnectionFailure
}

// ConnectionFailure says why, and when the next try is.
type ConnectionFailure struct {
	ErrorsCount          int
	Errors               []string
	RetryOn, NextTimeout string
}
