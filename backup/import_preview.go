package backup

import (
	"bytes"
	"errors"

	"corvid/api"
	"corvid/backup/internal/source"
)

var errSeenEnough = errors.New("the preview is full")

// preview reads the first documents and touches no database. The id of a sample ends in "/"
// where the import would generate the rest.
func preview(file *source.File, req api.ImportRequest) (api.ImportReport, error) {
	seen, names := newTally(), newNaming(req, file.NamesCollections())
	bad := func(at api.Position, why string) error {
		row := api.RowError{Position: at, Message: why}
		if !req.SkipBadRows {
			return &row
		}
		seen.skip(1, row)
		return nil
	}
	err := file.Read(onlyChosen(req, func(entry source.Entry) error {
		switch entry.Kind {
		case source.BadRow:
			return bad(entry.At, entry.What)
		case source.Unsupported:
			seen.leaveOut(entry.What, int(entry.Number))
		case source.Document, source.Attached:
			entry.JSON = bytes.Clone(entry.JSON)
			draft, err := names.draft(entry)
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
