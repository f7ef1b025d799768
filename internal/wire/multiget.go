package wire

import "encoding/json"

// MultiGet is several requests in one.
type MultiGet struct{ Requests []InnerRequest }

// InnerRequest is one of a [MultiGet].
type InnerRequest struct {
	URL           string `json:"Url"`
	Query, Method string
	Headers       map[string]string
	// Content is the body, or a string that holds it.
	Content json.RawMessage `json:",omitempty"`
}

// MultiGetResults answers a [MultiGet], in order.
type MultiGetResults struct{ Results []InnerReply }

// InnerReply answers an [InnerRequest].
type InnerReply struct {
	// Result is null for an empty body.
	Result json.RawMessage
	InnerStatus
}

// InnerStatus is all of an [InnerReply] but its body.
type InnerStatus struct {
	StatusCode int
	Headers    map[string]string
}
