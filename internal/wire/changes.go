package wire

import (
	"encoding/json"

	"corvid/api"
)

// ChangesCommand is what a client sends on the changes WebSocket, such as "watch-collection".
type ChangesCommand struct {
	ID      int `json:"CommandId"`
	Command string
	Param   string
}

// ChangesMessageType says which members a [ChangesMessage] has.
type ChangesMessageType string

// The types of message.
const (
	MessageConfirm         ChangesMessageType = "Confirm"
	MessageError           ChangesMessageType = "Error"
	MessageDocument        ChangesMessageType = "DocumentChange"
	MessageIndex           ChangesMessageType = "IndexChange"
	MessageOperation       ChangesMessageType = "OperationStatusChange"
	MessageAggressiveCache ChangesMessageType = "AggressiveCacheChange"
)

// ChangesMessage is what the server sends, in arrays.
type ChangesMessage struct {
	Type      ChangesMessageType `json:",omitempty"`
	CommandID *int               `json:"CommandId,omitempty"`
	// Value is a [DocumentChange], an [IndexEventChange] or an [OperationChange].
	Value     json.RawMessage `json:",omitempty"`
	Exception string          `json:",omitempty"`
	// These two name features, in the first message, which has no type.
	TopologyChange          bool `json:",omitempty"`
	AggressiveCachingChange bool `json:",omitempty"`
}

// The types of [DocumentChange].
const (
	DocumentPut        = "Put"
	DocumentDeleted    = "Delete"
	DocumentConflicted = "Conflict"
)

// DocumentChange is one write.
type DocumentChange struct {
	Type           string
	ID             string `json:"Id"`
	CollectionName string
	ChangeVector   api.ChangeVector
}

// IndexEvent is something that happened to an index.
type IndexEvent string

// The events that Corvid reports.
const (
	IndexEventAdded          IndexEvent = "IndexAdded"
	IndexEventRemoved        IndexEvent = "IndexRemoved"
	IndexEventBatchCompleted IndexEvent = "BatchCompleted"
	IndexEventPaused         IndexEvent = "IndexPaused"
	IndexEventErrored        IndexEvent = "IndexMarkedAsErrored"
	IndexEventReplaced       IndexEvent = "SideBySideReplace"
	// IndexEventOther is any other change of its state or settings.
	IndexEventOther IndexEvent = "None"
)

// IndexEventChange is one event of one index.
type IndexEventChange struct {
	Type IndexEvent
	Name string
}

// OperationChange is an operation's new state.
type OperationChange struct {
	ID    int `json:"OperationId"`
	State OperationState
}
