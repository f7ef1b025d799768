package raven

import (
	"fmt"
	"strings"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/internal/wire"
)

// batchPlan turns RavenDB's commands into Corvid's, and their results back.
type batchPlan struct {
	commands []api.Command
	asked    []askedCommand
}

type askedCommand struct {
	wire.Command
	// last is the place of the last command that was made of it.
	last int
}

func (p *batchPlan) add(command wire.Command, parts *batchParts) error {
	id, expect := command.ID, command.Expectation()
	switch command.Type {
	case wire.CommandForceRevision:
		p.commands = append(p.commands, api.KeepRevision{ID: id})
	case wire.CommandPut:
		if command.ForceRevisionCreationStrategy == "Before" {
			p.commands = append(p.commands, api.KeepRevision{ID: id})
		}
		p.commands = append(p.commands, api.Put{ID: id, JSON: command.Document, Expect: expect})
	case wire.CommandDelete:
		if command.IDPrefixed {
			p.commands = append(p.commands, api.DeletePrefix{Prefix: id})
		} else {
			p.commands = append(p.commands, api.Delete{ID: id, Expect: expect})
		}
	case wire.CommandPatch, wire.CommandJSONPatch:
		p.commands = append(p.commands, patchCommand(command, command.CommandTarget))
	case wire.CommandBatchPatch:
		for _, target := range command.IDs {
			p.commands = append(p.commands, patchCommand(command, target))
		}
	case wire.CommandAttachmentPut:
		p.commands = append(p.commands, api.AttachmentUpload{
			AttachmentPut: attachmentPutOf(command), Content: parts.next(fmt.Sprintf("attachment %q", command.Name)),
		})
	case wire.CommandAttachmentDelete:
		p.commands = append(p.commands, api.AttachmentDelete{ID: id, Name: command.Name, Expect: expect})
	case wire.CommandAttachmentCopy, wire.CommandAttachmentMove:
		p.commands = append(p.commands, api.AttachmentCopy{
			ID: id, Name: command.Name, ToID: command.DestinationID, ToName: command.DestinationName,
			Move: command.Type == wire.CommandAttachmentMove, Expect: expect,
		})
	default:
		return unknownCommand(command.Type)
	}
	p.asked = append(p.asked, askedCommand{command, len(p.commands) - 1})
	return nil
}

func unknownCommand(kind wire.CommandType) error {
	for prefix, feature := range map[string]string{"Counters": "counters", "TimeSeries": "time series", "CompareExchange": "compare-exchange values"} {
		if strings.HasPrefix(string(kind), prefix) {
			return wire.Unsupported(feature)
		}
	}
	if kind == "" {
		return api.Errorf(api.ErrInvalid, "it has no Type")
	}
	return wire.Unsupported(fmt.Sprintf("commands of type %q here", kind))
}

func attachmentPutOf(command wire.Command) api.AttachmentPut {
	return api.AttachmentPut{ID: command.ID, Name: command.Name, ContentType: command.ContentType, Expect: command.Expectation()}
}

func patchCommand(command wire.Command, target wire.CommandTarget) api.DocumentPatch {
	patch := api.DocumentPatch{
		ID: target.ID, Expect: target.Expectation(), ReturnDocuments: command.ReturnDocument,
		Script: scriptOf(command.Patch), IfMissing: scriptOf(command.PatchIfMissing), Commands: string(command.JSONPatch.Operations),
	}
	if jsondoc.KindOf(command.CreateIfMissing) != jsondoc.Null {
		patch.CreateIfMissing = command.CreateIfMissing
	}
	return patch
}

func (p *batchPlan) results(written []api.WriteResult) wire.BatchResults {
	results := make([]wire.CommandResult, len(p.asked))
	for i, asked := range p.asked {
		if results[i].Type = asked.Type; asked.Type != wire.CommandBatchPatch {
			results[i] = commandResult(asked.Command, written[asked.last])
		}
	}
	return wire.BatchResults{Results: results}
}

func commandResult(command wire.Command, written api.WriteResult) wire.CommandResult {
	result := wire.CommandResult{Type: command.Type, ID: written.ID, ChangeVector: written.ChangeVector}
	switch command.Type {
	case wire.CommandPut, wire.CommandForceRevision:
		result = wire.CommandResult{
			Type: command.Type, MetaID: written.ID, MetaCollection: written.Collection,
			MetaChangeVector: written.ChangeVector, MetaLastModified: metadataTime(written.LastModified),
		}
		if command.Type == wire.CommandForceRevision {
			result.RevisionCreated = new(!written.Existed)
		}
	case wire.CommandDelete:
		result.Deleted = &written.Existed
	case wire.CommandPatch, wire.CommandJSONPatch:
		result.PatchStatus, result.LastModified = wire.PatchStatuses[written.Patch.Status], metadataTime(written.LastModified)
		result.ModifiedDocument = documentOrNull(written.Patch.After)
	case wire.CommandAttachmentDelete:
		return wire.CommandResult{Type: command.Type, MetaID: written.ID, Name: command.Name, DocumentChangeVector: written.ChangeVector}
	default:
		attachment := &written.Attachment
		result.Name, result.Hash, result.ContentType, result.Size = attachment.Name, attachment.Hash, &attachment.ContentType, &attachment.Size
		result.DocumentChangeVector = written.ChangeVector
		if source := written.Source; source != nil {
			result.DestinationID, result.DestinationName, result.DestinationDocumentChangeVector = written.ID, attachment.Name, written.ChangeVector
			if result.ID, result.Name = source.ID, command.Name; source.ID != written.ID {
				result.DocumentChangeVector = source.ChangeVector
			}
		}
	}
	return result
}
