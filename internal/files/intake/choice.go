package intake

import (
	"slices"
	"strings"

	"corvid/api"
	"corvid/internal/files/source"
)

var partOfEntry = map[source.Kind]api.DumpPart{
	source.Document: api.DumpDocuments, source.Attached: api.DumpDocuments, source.Content: api.DumpAttachments,
	source.Revision: api.DumpRevisions, source.DeleteRevision: api.DumpRevisions,
	source.Tombstone: api.DumpDeletes, source.AttachmentTombstone: api.DumpDeletes,
	source.Index: api.DumpIndexes, source.Transformer: api.DumpIndexes, source.Identity: api.DumpIdentities,
}

// OnlyChosen passes on the entries of the parts and collections that a request asks for.
func OnlyChosen(req api.ImportRequest, emit source.Emit) source.Emit {
	if len(req.Parts) == 0 && len(req.OnlyCollections) == 0 {
		return emit
	}
	return func(entry source.Entry) error {
		part, optional := partOfEntry[entry.Kind]
		if optional && !req.Parts.Has(part) {
			return nil
		}
		ofCollection := part == api.DumpDocuments || part == api.DumpRevisions || part == api.DumpDeletes
		if ofCollection && len(req.OnlyCollections) > 0 &&
			!slices.ContainsFunc(req.OnlyCollections, func(name string) bool { return strings.EqualFold(name, entry.Collection) }) {
			return nil
		}
		if !req.Parts.Has(api.DumpAttachments) {
			entry.Attachments, entry.Contents = nil, nil
		}
		return emit(entry)
	}
}
