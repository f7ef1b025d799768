package engine

import (
	"fmt"
	"strings"

	"corvid/api"
)

// inCommand says which command of a batch is at fault.
func inCommand(index int, command api.Command, err error) error {
	var id string
	switch command := command.(type) {
	case api.Put:
		id = command.ID
	case api.DocumentPatch:
		id = command.ID
	case api.AttachmentUpload:
		id = command.ID
	case api.AttachmentCopy:
		id = command.ID
	default:
		return fmt.Errorf("command %d: %w", index+1, err)
	}
	return fmt.Errorf("command %d (%q): %w", index+1, id, err)
}

// batchKind is the kind that all commands share, if there is one. Puts alone are a batch.
func batchKind(commands []api.Command) api.OperationKind {
	shared := api.OperationBatch
	for i, command := range commands {
		kind := api.OperationBatch
		switch command.(type) {
		case api.Delete, api.DeletePrefix:
			kind = api.OperationDelete
		case api.DocumentPatch:
			kind = api.OperationPatch
		case api.VersionRestore:
			kind = api.OperationRestore
		case api.AttachmentUpload, api.AttachmentDelete, api.AttachmentCopy:
			kind = api.OperationAttachment
		}
		if i > 0 && kind != shared {
			return api.OperationBatch
		}
		shared = kind
	}
	return shared
}

// describeBatch names the first writes and counts the rest.
func describeBatch(commands []api.Command, results []api.WriteResult) string {
	const named = 2
	var words []string
	more := 0
	for i, result := range results {
		switch {
		case result.Operation == 0 && result.Patch == nil:
		case len(words) == named:
			more++
		default:
			words = append(words, describeCommand(commands[i], result))
		}
	}
	if more > 0 {
		return fmt.Sprintf("%s and %d more", strings.Join(words, ", "), more)
	}
	return strings.Join(words, ", ")
}

func describeCommand(command api.Command, result api.WriteResult) string {
	switch command := command.(type) {
	case api.Delete:
		return "Delete " + result.ID
	case api.DeletePrefix:
		return "Delete " + command.Prefix + "*"
	case api.DocumentPatch:
		return "Patch " + result.ID
	case api.AttachmentUpload, api.AttachmentCopy:
		return describeAttach(result)
	case api.VersionRestore:
		return describeRestore(result)
	case api.AttachmentDelete:
		return describeDetach(command, result)
	}
	return describePut(result)
}

func describeDetach(del api.AttachmentDelete, result api.WriteResult) string {
	return fmt.Sprintf("Remove %s from %s", del.Name, result.ID)
}
