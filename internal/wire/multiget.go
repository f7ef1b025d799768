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

// InnerStatus is all of the answer to an [InnerRequest] but its body, which goes beside it as "Result".
type InnerStatus struct {
	StatusCode int
	Headers    map[string]string
}
