// Package intake has what every import does alike, whichever database it goes to.
package intake

import (
	"cmp"
	"path/filepath"
	"strings"
	"unicode"
	"unicode/utf8"

	"corvid/api"
	"corvid/internal/draft"
	"corvid/internal/files/source"
	"corvid/internal/jsondoc"
)

// namelessCollection takes documents when nothing at all suggests a collection.
const namelessCollection = "Imported"

// Naming gives an id and a collection to the documents that come without.
type Naming struct {
	idField string
	idPath  []string
	// collection is empty if each document's id is the only clue.
	collection string
	// generatedID is what asks for an id in generatedFor. It saves an allocation per document.
	generatedID, generatedFor string
}

// NewNaming takes its clues from the request.
func NewNaming(req api.ImportRequest, fileNamesCollections bool) Naming {
	fallback := api.EmptyCollection
	if !fileNamesCollections {
		fallback = collectionOfFile(req.Name)
	}
	return Naming{idField: req.IDField, idPath: strings.Split(req.IDField, "."), collection: cmp.Or(req.Collection, fallback)}
}

// collectionOfFile makes "OrderLines" of "exports/order-lines.jsonl.gz".
func collectionOfFile(name string) string {
	stem, _, _ := strings.Cut(strings.TrimLeft(filepath.Base(name), "."), ".")
	var collection strings.Builder
	for word := range strings.FieldsFuncSeq(stem, func(r rune) bool { return !unicode.In(r, unicode.L, unicode.N, unicode.M) }) {
		first, size := utf8.DecodeRuneInString(word)
		collection.WriteRune(unicode.ToUpper(first))
		collection.WriteString(word[size:])
	}
	return collection.String()
}

// Draft makes a valid draft, which shares the entry's JSON.
func (n *Naming) Draft(entry source.Entry) (draft.Draft, error) {
	draft, err := draft.Of(entry.JSON)
	if err != nil {
		return draft, err
	}
	draft.ID, draft.Collection = entry.ID, entry.Collection
	draft.Attachments, draft.LastModified, draft.ChangeVector = entry.Attachments, entry.LastModified, entry.ChangeVector
	if err := n.complete(&draft); err != nil {
		return draft, err
	}
	return draft, draft.Validate()
}

func (n *Naming) complete(draft *draft.Draft) (err error) {
	if draft.ID == "" && n.idField != "" {
		if draft.ID, err = n.idFromField(draft.Body); err != nil {
			return err
		}
	}
	if draft.Collection == "" {
		draft.Collection = n.collection
	}
	if draft.Collection == "" {
		draft.Collection = cmp.Or(api.CollectionOfID(draft.ID), namelessCollection)
	}
	if draft.ID == "" && draft.Collection != api.EmptyCollection {
		if n.generatedFor != draft.Collection {
			n.generatedID, n.generatedFor = api.IDPrefix(draft.Collection)+"/", draft.Collection
		}
		draft.ID = n.generatedID
	}
	return nil
}

// idFromField never falls back to a generated id: a misspelt field would go unnoticed until a
// second import doubled every document.
func (n *Naming) idFromField(body []byte) (string, error) {
	value := jsondoc.Get(body, n.idField)
	if value == nil {
		value = jsondoc.Get(body, n.idPath...)
	}
	switch kind := jsondoc.KindOf(value); kind {
	case jsondoc.Number:
		return string(value), nil
	case jsondoc.String:
		id := jsondoc.Text(value)
		return id, source.CheckID(n.idField, id)
	case jsondoc.Missing:
		return "", api.Errorf(api.ErrInvalid, "the document has no id field %q; its fields are %.200q", n.idField, firstFields(body))
	default:
		return "", api.Errorf(api.ErrInvalid, "the id field %q holds %s, not a string or a number", n.idField, kind)
	}
}

func firstFields(body []byte) []string {
	var names []string
	for member := range jsondoc.Members(body) {
		if len(names) == 12 {
			return append(names, "…")
		}
		names = append(names, member.Key())
	}
	return names
}
