// Package rpc is Corvid's own protocol, which carries the whole of [api.Backend] exactly: a method
// for each call, frames for the answer, and errors that keep their kind. docs/server.md describes it.
package rpc

import (
	"time"

	"corvid/api"
)

// Prefix starts the path of every method, after the database if it has one.
const Prefix = "/corvid/v1/"

// CallHeader carries a random name for a call, by which [Cancel] stops it.
const CallHeader = "Corvid-Call"

// Heartbeat is the longest that a server is silent during a call.
const Heartbeat = 3 * time.Second

// MaxArgumentBytes bounds an argument as JSON, in which a document takes a third more than its size.
const MaxArgumentBytes = 256 << 20

// TooLarge is the error of something past [MaxArgumentBytes].
func TooLarge(what string) error { return &api.LimitError{What: what, Limit: "256 MiB"} }

// Method is one call, with the types of its argument and result.
type Method[In, Out any] struct {
	Name string
	// Writes marks a call that must not be sent twice.
	Writes bool
}

// None is no argument, or no result.
type None struct{}

// Greeting is what a node says of itself to a caller.
type Greeting struct {
	Version, NodeTag string
	// Capabilities names the sets of methods that it has.
	Capabilities []string
	ReadOnly     bool
	// URL is where it listens on the network, as far as it knows.
	URL string `json:",omitempty"`
}

// BackendCapability is the methods on this page.
const BackendCapability = "backend"

// The methods of a node.
var (
	Hello          = Method[None, Greeting]{Name: "Hello"}
	Cancel         = Method[string, None]{Name: "Cancel"}
	Databases      = Method[None, []string]{Name: "Databases"}
	CreateDatabase = Method[string, None]{Name: "CreateDatabase", Writes: true}
	DeleteDatabase = Method[string, None]{Name: "DeleteDatabase", Writes: true}
	Log            = Method[uint64, []api.LogLine]{Name: "Log"}
	Backups        = Method[string, []api.Backup]{Name: "Backups"}
	VerifyBackups  = Method[api.VerifyRequest, []api.Backup]{Name: "VerifyBackups"}
	Restore        = Method[api.RestoreRequest, api.RestoreResult]{Name: "Restore", Writes: true}
)

// The methods of a database. A dry run has a method of its own, since it needs fewer rights.
var (
	// Open returns the database's name as it is spelt.
	Open  = Method[None, string]{Name: "Open"}
	Stats = Method[None, api.Stats]{Name: "Stats"}
	Check = Method[api.CheckRequest, api.CheckReport]{Name: "Check"}
	// Watch sends [api.Changes] as items. The first is empty, and says that it has begun.
	Watch = Method[None, None]{Name: "Watch"}

	Get          = Method[string, api.Document]{Name: "Get"}
	GetMany      = Method[[]string, []*api.Document]{Name: "GetMany"}
	GetIncluding = Method[api.LoadRequest, api.Loaded]{Name: "GetIncluding"}
	Put          = Method[api.Put, api.WriteResult]{Name: "Put", Writes: true}
	Delete       = Method[api.Delete, api.WriteResult]{Name: "Delete", Writes: true}
	Batch        = Method[BatchArgs, api.BatchResult]{Name: "Batch", Writes: true}
	TryBatch     = Method[BatchArgs, api.BatchResult]{Name: "TryBatch"}
	UploadBatch  = Method[BatchArgs, api.BatchResult]{Name: "UploadBatch", Writes: true}
	Collections  = Method[None, []api.Collection]{Name: "Collections"}
	List         = Method[api.ListRequest, api.Page]{Name: "List"}
	ListByPrefix = Method[api.PrefixRequest, []api.Document]{Name: "ListByPrefix"}
	ListSince    = Method[api.SinceRequest, []api.Document]{Name: "ListSince"}
	Sample       = Method[api.SampleRequest, api.Sample]{Name: "Sample"}
	// ListLatest sends each [api.Document] as an item.
	ListLatest = Method[api.LatestRequest, None]{Name: "ListLatest"}

	NextIdentity = Method[string, int64]{Name: "NextIdentity", Writes: true}
	SeedIdentity = Method[SeedArgs, int64]{Name: "SeedIdentity", Writes: true}
	Identities   = Method[None, map[string]int64]{Name: "Identities"}
	NextHiLo     = Method[api.HiLoRequest, api.HiLoRange]{Name: "NextHiLo", Writes: true}
	ReturnHiLo   = Method[ReturnHiLoArgs, None]{Name: "ReturnHiLo", Writes: true}

	PutAttachment = Method[api.AttachmentPut, api.WriteResult]{Name: "PutAttachment", Writes: true}
	// OpenAttachment sends an [api.Attachment] as an item, and then its content.
	OpenAttachment   = Method[AttachmentArgs, None]{Name: "OpenAttachment"}
	OpenAttachmentAt = Method[AttachmentArgs, None]{Name: "OpenAttachmentAt"}
	DeleteAttachment = Method[api.AttachmentDelete, api.WriteResult]{Name: "DeleteAttachment", Writes: true}

	History        = Method[string, []api.Version]{Name: "History"}
	GetVersion     = Method[VersionArgs, api.Document]{Name: "GetVersion"}
	RestoreVersion = Method[VersionArgs, api.WriteResult]{Name: "RestoreVersion", Writes: true}
	PurgeHistory   = Method[string, int]{Name: "PurgeHistory", Writes: true}
	Retention      = Method[None, api.Retention]{Name: "Retention"}
	SetRetention   = Method[api.Retention, None]{Name: "SetRetention", Writes: true}
	Operations     = Method[int, []api.Operation]{Name: "Operations"}
	Undo           = Method[api.UndoRequest, api.UndoResult]{Name: "Undo", Writes: true}
	TryUndo        = Method[api.UndoRequest, api.UndoResult]{Name: "TryUndo"}

	Revisions        = Method[api.RevisionsRequest, api.RevisionPage]{Name: "Revisions"}
	GetRevisions     = Method[[]api.ChangeVector, []*api.Document]{Name: "GetRevisions"}
	ListDeleted      = Method[api.DeletedRequest, []api.Document]{Name: "ListDeleted"}
	RevisionRules    = Method[None, []api.RevisionRule]{Name: "RevisionRules"}
	SetRevisionRules = Method[[]api.RevisionRule, None]{Name: "SetRevisionRules", Writes: true}

	Patch       = Method[api.PatchRequest, api.PatchResult]{Name: "Patch", Writes: true}
	TryPatch    = Method[api.PatchRequest, api.PatchResult]{Name: "TryPatch"}
	ResumePatch = Method[api.ResumeRequest, api.PatchResult]{Name: "ResumePatch", Writes: true}
	Migrate     = Method[api.MigrateRequest, []api.Migration]{Name: "Migrate", Writes: true}
	TryMigrate  = Method[api.MigrateRequest, []api.Migration]{Name: "TryMigrate"}

	// Query and Transform send each [api.Row] as an item.
	Query             = Method[api.QueryRequest, api.QueryResult]{Name: "Query"}
	Complete          = Method[CompleteArgs, api.Completions]{Name: "Complete"}
	SuggestIndex      = Method[api.QueryRequest, api.IndexDefinition]{Name: "SuggestIndex"}
	Transform         = Method[api.TransformRequest, None]{Name: "Transform"}
	Transformers      = Method[None, []api.Transformer]{Name: "Transformers"}
	PutTransformer    = Method[api.Transformer, None]{Name: "PutTransformer", Writes: true}
	DeleteTransformer = Method[string, None]{Name: "DeleteTransformer", Writes: true}

	Indexes      = Method[None, []api.IndexStats]{Name: "Indexes"}
	Index        = Method[string, api.IndexDefinition]{Name: "Index"}
	PutIndex     = Method[api.IndexDefinition, None]{Name: "PutIndex", Writes: true}
	ControlIndex = Method[ControlIndexArgs, None]{Name: "ControlIndex", Writes: true}
	WaitForIndex = Method[string, None]{Name: "WaitForIndex"}
	IndexErrors  = Method[string, []api.IndexError]{Name: "IndexErrors"}
	IndexTerms   = Method[api.TermsRequest, []api.Term]{Name: "IndexTerms"}
	TestIndex    = Method[api.IndexTestRequest, api.IndexTest]{Name: "TestIndex"}

	Import         = Method[api.ImportRequest, api.ImportReport]{Name: "Import", Writes: true}
	TryImport      = Method[api.ImportRequest, api.ImportReport]{Name: "TryImport"}
	Export         = Method[api.ExportRequest, api.ExportReport]{Name: "Export"}
	Backup         = Method[api.BackupRequest, api.Backup]{Name: "Backup", Writes: true}
	Schedules      = Method[None, []api.ScheduleState]{Name: "Schedules"}
	PutSchedule    = Method[api.Schedule, None]{Name: "PutSchedule", Writes: true}
	DeleteSchedule = Method[string, None]{Name: "DeleteSchedule", Writes: true}

	Peers        = Method[None, []api.PeerState]{Name: "Peers"}
	AddPeer      = Method[api.AddPeerRequest, api.PeerState]{Name: "AddPeer", Writes: true}
	ControlPeer  = Method[ControlPeerArgs, None]{Name: "ControlPeer", Writes: true}
	WaitForPeers = Method[string, None]{Name: "WaitForPeers"}
	Senders      = Method[None, []api.Sender]{Name: "Senders"}
	Addresses    = Method[None, []api.Address]{Name: "Addresses"}
	SetAddress   = Method[api.Address, None]{Name: "SetAddress", Writes: true}
	// Receive may arrive twice without harm.
	Receive   = Method[None, []byte]{Name: "Receive"}
	Conflicts = Method[api.ConflictsRequest, []api.ConflictSummary]{Name: "Conflicts"}
	Conflict  = Method[string, api.Conflict]{Name: "Conflict"}
	Resolve   = Method[[]api.Resolution, api.BatchResult]{Name: "Resolve", Writes: true}
	Policies  = Method[None, []api.Policy]{Name: "Policies"}
	SetPolicy = Method[api.Policy, None]{Name: "SetPolicy", Writes: true}
)
