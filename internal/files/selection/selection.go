// Package selection has what every export does alike, whichever database it comes from.
package selection

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"corvid/api"
	"corvid/internal/nearest"
	"corvid/internal/rows"
	"corvid/internal/termtext"
)

// ErrNotWhole is a query whose rows cannot go into a dump.
var ErrNotWhole = api.Errorf(api.ErrInvalid, "a dump holds whole documents, which this query does not give: export it as json, jsonl or csv")

// IsListing reports whether an export filters or sorts.
func IsListing(req api.ExportRequest) bool {
	return req.Filter != api.Filter{} || len(req.Sort.Path) > 0
}

// Check names each chosen collection once, and counts the documents to come if it can.
func Check(req api.ExportRequest, existing []api.Collection) (chosen []string, total int, err error) {
	collections, ids, asks := len(req.Collections) > 0, len(req.IDs) > 0, req.Query != nil
	switch {
	case collections && ids || collections && asks || ids && asks:
		return nil, 0, api.Errorf(api.ErrInvalid, "an export takes only one of collections, ids and a query")
	case IsListing(req) && len(req.Collections) != 1:
		return nil, 0, api.Errorf(api.ErrInvalid, "a filter or a sort needs exactly one collection")
	case ids || asks:
		return nil, len(req.IDs), nil
	}
	var known []string
	all := !collections
	for _, collection := range existing {
		known = append(known, collection.Name)
	}
	for _, name := range req.Collections {
		switch i := slices.IndexFunc(known, func(k string) bool { return strings.EqualFold(k, name) }); {
		case strings.EqualFold(name, api.AllDocuments):
			all = true
		case i < 0:
			return nil, 0, api.Errorf(api.ErrNotFound, "collection %q not found%s", name, nearest.Hint(name, known))
		case !slices.Contains(chosen, known[i]):
			chosen = append(chosen, known[i])
		}
	}
	for _, collection := range existing {
		if all || slices.Contains(chosen, collection.Name) {
			total += collection.Count
		}
	}
	if all && collections {
		chosen = []string{api.AllDocuments}
	}
	return chosen, total, nil
}

// Missing is the warning for the ids that have no document.
func Missing(ids []string) string {
	return fmt.Sprintf("%s not found, starting with %q", termtext.Plural(len(ids), "document"), ids[0])
}

// WriteRows writes any format but a dump.
func WriteRows(w io.Writer, format api.ExportFormat, produce func(row func([]byte) error) error) error {
	switch format {
	case api.ExportJSON:
		return rows.Write(w, rows.JSON{Array: true}.Printer, produce)
	case api.ExportJSONLines:
		return rows.Write(w, rows.JSON{}.Printer, produce)
	case api.ExportCSV:
		return rows.Write(w, rows.CSV{Spreadsheet: true}.Printer, produce)
	default:
		return api.Errorf(api.ErrInvalid, "%q is no export format: choose ravendbdump, json, jsonl or csv", format)
	}
}
