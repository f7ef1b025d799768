package raven

import (
	"slices"
	"strings"

	"corvid/api"
	"corvid/internal/wire"
)

// dumpParts is by RavenDB's name in lower case.
var dumpParts = map[string]api.DumpPart{
	"documents": api.DumpDocuments, "attachments": api.DumpAttachments, "legacyattachments": api.DumpAttachments,
	"revisiondocuments": api.DumpRevisions, "indexes": api.DumpIndexes, "identities": api.DumpIdentities,
	"tombstones": api.DumpDeletes, "legacydocumentdeletions": api.DumpDeletes, "legacyattachmentdeletions": api.DumpDeletes,
}

// foreignDumpParts are what a database here has none of. An import reports those that it leaves out.
var foreignDumpParts = strings.Fields(`none databaserecord conflicts compareexchange compareexchangetombstones counters
	countergroups subscriptions timeseries timeseriesdeletedranges replicationhubcertificates`)

// chosenParts refuses the options that it cannot honour.
func chosenParts(options wire.SmugglerOptions) (parts api.DumpParts, err error) {
	switch {
	case strings.TrimSpace(options.TransformScript) != "":
		return nil, wire.Unsupported("TransformScript: patch the documents instead")
	case options.EncryptionKey != "":
		return nil, wire.Unsupported("encrypted dumps: use an encrypted backup")
	case options.IncludeExpired != nil && !*options.IncludeExpired:
		return nil, wire.Unsupported("leaving out expired documents: set IncludeExpired")
	case options.RemoveAnalyzers:
		return nil, wire.Unsupported("RemoveAnalyzers")
	case options.SkipCorruptedData:
		return nil, wire.Unsupported("SkipCorruptedData")
	case options.OperateOnTypes == nil:
		return api.DumpParts{api.DumpDocuments, api.DumpAttachments, api.DumpRevisions, api.DumpIndexes, api.DumpIdentities}, nil
	}
	for _, name := range *options.OperateOnTypes {
		if part, known := dumpParts[strings.ToLower(name)]; known {
			parts = append(parts, part)
		} else if !slices.Contains(foreignDumpParts, strings.ToLower(name)) {
			return nil, api.Errorf(api.ErrInvalid, "OperateOnTypes has %q, which is no kind of item in a dump", name)
		}
	}
	if len(parts) == 0 {
		return nil, wire.Unsupported("any of these OperateOnTypes: name Documents, Attachments, RevisionDocuments, Indexes or Identities")
	}
	return parts, nil
}
