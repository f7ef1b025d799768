package api

import "slices"

// DumpPart is one kind of content in a dump.
type DumpPart string

// The parts of a dump.
const (
	DumpDocuments   DumpPart = "documents"
	DumpAttachments DumpPart = "attachments"
	// DumpRevisions are those of a [Reviser]. DumpHistory adds all other earlier versions to them, and a file
	// does not tell the two apart.
	DumpRevisions DumpPart = "revisions"
	DumpHistory   DumpPart = "history"
	// DumpDeletes are the tombstones in RavenDB's incremental backups.
	DumpDeletes DumpPart = "deletes"
	// DumpIndexes includes transformers.
	DumpIndexes    DumpPart = "indexes"
	DumpIdentities DumpPart = "identities"
)

// DumpParts chooses parts. Without any it chooses all.
type DumpParts []DumpPart

// Has reports whether a part is chosen.
func (p DumpParts) Has(part DumpPart) bool { return len(p) == 0 || slices.Contains(p, part) }
