package rpc

import "corvid/api"

// The arguments of the methods that take several.
type (
	// ReturnHiLoArgs is for [ReturnHiLo].
	ReturnHiLoArgs struct {
		Tag        string
		Last, High int64
	}
	// SeedArgs is for [SeedIdentity].
	SeedArgs struct {
		Prefix string
		Last   int64
		Force  bool
	}
	// AttachmentArgs is for [OpenAttachment], and with Etag for [OpenAttachmentAt].
	AttachmentArgs struct {
		ID, Name string
		Etag     api.Etag
	}
	// VersionArgs is for [GetVersion] and [RestoreVersion].
	VersionArgs struct {
		ID     string
		Etag   api.Etag
		Expect api.Expectation
	}
	// CompleteArgs is for [Complete].
	CompleteArgs struct {
		Text   string
		Offset int
	}
	// ControlPeerArgs is for [ControlPeer].
	ControlPeerArgs struct {
		Name   string
		Action api.PeerAction
	}
	// ControlIndexArgs is for [ControlIndex].
	ControlIndexArgs struct {
		Name   string
		Action api.IndexAction
	}
)
