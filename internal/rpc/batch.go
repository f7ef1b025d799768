package rpc

import (
	"bufio"
	"io"

	"corvid/api"
)

// BatchArgs is an [api.Batch] whose commands say what kind they are.
type BatchArgs struct {
	Commands    []Command
	Description string
	DryRun      bool
}

// Command has one field set.
type Command struct {
	Put              *api.Put              `json:",omitempty"`
	Delete           *api.Delete           `json:",omitempty"`
	DeletePrefix     *api.DeletePrefix     `json:",omitempty"`
	Patch            *api.DocumentPatch    `json:",omitempty"`
	Upload           *api.AttachmentPut    `json:",omitempty"`
	DeleteAttachment *api.AttachmentDelete `json:",omitempty"`
	CopyAttachment   *api.AttachmentCopy   `json:",omitempty"`
	RestoreVersion   *api.VersionRestore   `json:",omitempty"`
	KeepRevision     *api.KeepRevision     `json:",omitempty"`
}

// PackBatch makes a batch ready to send. The content has all its uploads, and is nil without any.
func PackBatch(batch api.Batch) (args BatchArgs, content io.Reader, err error) {
	args = BatchArgs{Commands: make([]Command, len(batch.Commands)), Description: batch.Description, DryRun: batch.DryRun}
	var uploads []io.Reader
	for i, command := range batch.Commands {
		switch packed := &args.Commands[i]; command := command.(type) {
		case api.Put:
			packed.Put = &command
		case api.Delete:
			packed.Delete = &command
		case api.DeletePrefix:
			packed.DeletePrefix = &command
		case api.DocumentPatch:
			packed.Patch = &command
		case api.AttachmentUpload:
			packed.Upload, uploads = &command.AttachmentPut, append(uploads, &chunker{content: command.Content})
		case api.AttachmentDelete:
			packed.DeleteAttachment = &command
		case api.AttachmentCopy:
			packed.CopyAttachment = &command
		case api.VersionRestore:
			packed.RestoreVersion = &command
		case api.KeepRevision:
			packed.KeepRevision = &command
		default:
			return args, nil, unknownCommand(i)
		}
	}
	if uploads != nil {
		content = io.MultiReader(uploads...)
	}
	return args, content, nil
}

// Unpack undoes [PackBatch].
func (args BatchArgs) Unpack(content io.Reader) (api.Batch, error) {
	batch := api.Batch{Commands: make([]api.Command, len(args.Commands)), Description: args.Description, DryRun: args.DryRun}
	var chunks *bufio.Reader
	if content != nil {
		chunks = bufio.NewReader(content)
	}
	for i, packed := range args.Commands {
		switch command := &batch.Commands[i]; {
		case packed.Put != nil:
			*command = *packed.Put
		case packed.Delete != nil:
			*command = *packed.Delete
		case packed.DeletePrefix != nil:
			*command = *packed.DeletePrefix
		case packed.Patch != nil:
			*command = *packed.Patch
		case packed.Upload != nil && chunks != nil:
			*command = api.AttachmentUpload{AttachmentPut: *packed.Upload, Content: &unchunker{chunks: chunks}}
		case packed.DeleteAttachment != nil:
			*command = *packed.DeleteAttachment
		case packed.CopyAttachment != nil:
			*command = *packed.CopyAttachment
		case packed.RestoreVersion != nil:
			*command = *packed.RestoreVersion
		case packed.KeepRevision != nil:
			*command = *packed.KeepRevision
		default:
			return batch, unknownCommand(i)
		}
	}
	return batch, nil
}

func unknownCommand(i int) error {
	return api.Errorf(api.ErrInvalid, "command %d of the batch is of no known kind", i+1)
}
