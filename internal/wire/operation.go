package wire

import "encoding/json"

// OperationStarted is the reply to a request whose work goes on in the background.
type OperationStarted struct {
	ID      int    `json:"OperationId"`
	NodeTag string `json:"OperationNodeTag"`
}

// OperationStatus says whether an operation has ended, and how.
type OperationStatus string

// The statuses.
const (
	InProgress        OperationStatus = "InProgress"
	Completed         OperationStatus = "Completed"
	Faulted           OperationStatus = "Faulted"
	OperationCanceled OperationStatus = "Canceled"
)

// OperationState is how far an operation is. Result is an [OperationFault] if it is [Faulted].
type OperationState struct {
	Status   OperationStatus
	Progress *OperationProgress
	Result   json.RawMessage
}

// OperationProgress counts documents.
type OperationProgress struct{ Processed, Total int }

// OperationFault is why an operation failed.
type OperationFault struct {
	Type       Exception
	Message    string
	Detail     string `json:"Error"`
	StatusCode int
}

// NextOperation is a number for work that runs within its request, such as a bulk insert.
type NextOperation struct {
	ID      int `json:"Id"`
	NodeTag string
}
