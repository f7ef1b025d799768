package intake

import (
	"bytes"
	"errors"

	"corvid/api"
	"corvid/internal/files/source"
)

var errSeenEnough = errors.New("the preview is full")

// Preview reads the first documents and touches no database. The id of a sample ends in "/"
// where the import would generate the rest.
func Preview(file *source.File, req api.ImportRequest) (api.ImportReport, error) {
	seen, names := NewTally(), NewNaming(req, file.NamesCollections())
	bad := func(at api.Position, why string) error {
		row := api.RowError{Position: at, Message: why}
		if !req.SkipBadRows {
			return &row
		}
		seen.Skip(1, row)
		return nil
	}
	err := file.Read(OnlyChosen(req, func(entry source.Entry) error {
		switch entry.Kind {
		case source.BadRow:
			return bad(entry.At, entry.What)
		case source.Unsupported:
			seen.LeaveOut(entry.What, int(entry.Number))
		case source.Document, source.Attached:
			entry.JSON = bytes.Clone(entry.JSON)
			draft, err := names.Draft(entry)
			if err != nil {
				return bad(entry.At, err.Error())
			}
			seen.Samples = append(seen.Samples, api.Document{
				ID: draft.ID, Collection: draft.Collection, Body: draft.Body, Metadata: draft.Metadata,
				Attachments: draft.Attachments, LastModified: draft.LastModified,
			})
			seen.Collections[draft.Collection]++
			if seen.Documents++; seen.Documents == req.Preview {
				return errSeenEnough
			}
		default:
		}
		return nil
	}))
	if errors.Is(err, errSeenEnough) {
		err = nil
	}
	seen.Format, seen.Notes = file.Format(), file.Notes()
	return seen.ImportReport, err
}
