package cli

import (
	"fmt"
	"maps"
	"slices"

	"corvid/api"
	"corvid/internal/termtext"
)

type importOutcome struct {
	File                               string
	Format                             string
	Documents, Replaced, Unchanged     int
	Deleted                            int
	Attachments, Revisions, Identities int
	Indexes, Transformers              int
	Faulty                             []api.FaultyDefinition
	Collections, LeftOut               map[string]int
	Operation                          api.OperationID
	BadRowCount                        int      `json:",omitempty"`
	BadRows                            []badRow `json:",omitempty"`
	Notes                              []string `json:",omitempty"`
	Error                              string   `json:",omitempty"`
}

type badRow struct {
	Line    int
	Message string
}

func outcomeOf(path string, r api.ImportReport, err error) importOutcome {
	outcome := importOutcome{
		File: path, Format: r.Format, Documents: r.Documents, Replaced: r.Replaced, Unchanged: r.Unchanged, Deleted: r.Deleted,
		Attachments: r.Attachments, Revisions: r.Revisions, Identities: r.Identities,
		Indexes: r.Indexes, Transformers: r.Transformers, Faulty: append([]api.FaultyDefinition{}, r.Faulty...),
		Collections: r.Collections, LeftOut: map[string]int{}, Operation: r.Operation,
		BadRowCount: r.BadRowCount, Notes: r.Notes,
	}
	for _, row := range r.BadRows {
		outcome.BadRows = append(outcome.BadRows, badRow{Line: row.Position.Line, Message: row.Message})
	}
	for _, left := range r.LeftOut {
		outcome.LeftOut[left.Kind] = left.Count
	}
	if err != nil {
		outcome.Error = err.Error()
	}
	return outcome
}

func (a *app) describeImport(path string, r api.ImportReport) string {
	text := newSheet(a.width, inputName(path)+": "+r.Format)
	counted := func(count int, noun string) string {
		if count == 0 {
			return ""
		}
		return termtext.Plural(count, noun)
	}
	text.add("Imported", termtext.Plural(r.Documents, "document"), counted(r.Attachments, "attachment"), counted(r.Revisions, "revision"),
		counted(r.Identities, "identity"), counted(r.Indexes, "index"), counted(r.Transformers, "transformer"))
	var collections []string
	for _, name := range slices.Sorted(maps.Keys(r.Collections)) {
		collections = append(collections, name+" "+termtext.Count(r.Collections[name]))
	}
	text.add("Into", collections...)
	text.add("Replaced", counted(r.Replaced, "existing document"))
	text.add("Unchanged", counted(r.Unchanged, "existing document"))
	text.add("Deleted", counted(r.Deleted, "document"))
	for _, faulty := range r.Faulty {
		text.add("Faulty", faulty.Name+": "+faulty.Reason)
	}
	addRemarks(text, r)
	if r.Operation != 0 && !a.memory {
		text.add("Operation", fmt.Sprint(r.Operation)+a.undoHint(r.Operation))
	}
	return text.String()
}

// shownBadRows keeps a summary on one screen. Programs get more.
const shownBadRows = 10

// addRemarks tells what was left out, skipped and guessed.
func addRemarks(text *sheet, r api.ImportReport) {
	var leftOut []string
	for _, left := range r.LeftOut {
		leftOut = append(leftOut, left.Kind+" "+termtext.Count(left.Count))
	}
	text.add("Left out", leftOut...)
	if r.BadRowCount > 0 {
		text.add("Skipped", termtext.Plural(r.BadRowCount, "bad row"))
	}
	for _, row := range r.BadRows[:min(len(r.BadRows), shownBadRows)] {
		text.add("Bad row", row.Error())
	}
	for _, note := range r.Notes {
		text.add("Note", note)
	}
}
