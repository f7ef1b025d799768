package index

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"corvid/api"
	"corvid/engine"
	"corvid/internal/jsondoc"
)

// referenceKey, in the metadata of a result's document, names the reference document that lists it.
// So it can be struck from there whatever has become of the definition.
const referenceKey = "@reduce-reference"

// outputWriter changes the documents of results within one transaction, and their reference documents with them.
type outputWriter struct {
	tx *engine.Tx
	// These are not needed to delete.
	collection, references string
	referenceOf            func(result []byte) string

	// listings has each reference document that was touched, by its folded id.
	listings map[string]*listing
}

// listing is a reference document.
type listing struct {
	id, collection string
	outputs        map[string]bool
	// foreign marks an id that is taken by a document of someone's own, which is left alone.
	foreign bool
}

// listingBody is RavenDB's.
type listingBody struct{ ReduceOutputs []string }

func (w *outputWriter) write(hash groupHash, results [][]byte) error {
	for n, result := range results {
		draft, err := outputDraft(w.collection, hash, n, result)
		if err != nil {
			return err
		}
		w.unlist(draft.ID)
		w.list(&draft, w.referenceOf(result))
		if _, err := w.tx.Import(draft); err != nil {
			return err
		}
	}
	for n := len(results); ; n++ {
		if existed, err := w.delete(outputID(w.collection, hash, n)); err != nil || !existed {
			return err
		}
	}
}

func (w *outputWriter) delete(id string) (existed bool, err error) {
	w.unlist(id)
	deleted, err := w.tx.Delete(api.Delete{ID: id})
	return deleted.Existed, err
}

func (w *outputWriter) list(output *engine.Draft, reference string) {
	trial := engine.Draft{ID: reference, Collection: w.references, Body: []byte("{}")}
	// An empty field can leave an id that asks for a generated one.
	if strings.TrimSpace(reference) == "" || strings.HasSuffix(reference, "/") || strings.HasSuffix(reference, "|") || trial.Validate() != nil {
		return
	}
	if l := w.listing(reference); !l.foreign {
		l.outputs[output.ID], l.collection = true, w.references
		var metadata jsondoc.ObjectBuilder
		for member := range jsondoc.Members(output.Metadata) {
			if !member.Is(referenceKey) {
				metadata.AddMember(member)
			}
		}
		metadata.AddText(referenceKey, reference)
		output.Metadata = metadata.Bytes()
	}
}

func (w *outputWriter) unlist(id string) {
	if old := w.tx.Document(id); old != nil {
		if reference := jsondoc.Text(jsondoc.Get(old.Metadata, referenceKey)); reference != "" {
			delete(w.listing(reference).outputs, old.ID)
		}
	}
}

func (w *outputWriter) listing(id string) *listing {
	if l := w.listings[fold(id)]; l != nil {
		return l
	} else if w.listings == nil {
		w.listings = map[string]*listing{}
	}
	l := &listing{id: id, outputs: map[string]bool{}}
	if stored := w.tx.Document(id); stored != nil {
		var body listingBody
		l.collection = stored.Collection
		l.foreign = json.Unmarshal(stored.Body, &body) != nil || body.ReduceOutputs == nil || jsondoc.Len(stored.Body) != 1
		for _, output := range body.ReduceOutputs {
			l.outputs[output] = true
		}
	}
	w.listings[fold(id)] = l
	return l
}

func (w *outputWriter) saveListings() error {
	for _, key := range slices.Sorted(maps.Keys(w.listings)) {
		var err error
		switch l := w.listings[key]; {
		case l.foreign:
		case len(l.outputs) == 0:
			_, err = w.tx.Delete(api.Delete{ID: l.id})
		default:
			body, _ := json.Marshal(listingBody{slices.Sorted(maps.Keys(l.outputs))}) // strings cannot fail
			_, err = w.tx.Import(engine.Draft{ID: l.id, Collection: l.collection, Body: body})
		}
		if err != nil {
			return err
		}
	}
	return nil
}
