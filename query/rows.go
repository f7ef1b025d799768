package query

import (
	"cmp"
	"fmt"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/query/internal/value"
)

// rowEncoder turns values into rows.
type rowEncoder struct {
	source Source
	each   func(api.Row) error
	// from is the run whose rows these are. It is nil behind a transformer.
	from *execution

	buffer []byte
	score  float64
	err    error
}

func (e *rowEncoder) deliver(row value.Value, origin *value.Document) error {
	encoded := api.Row{Entry: e.from != nil && e.from.givesEntries}
	if entry := row.Document(); entry != nil && encoded.Entry {
		e.buffer = append(e.buffer[:0], entry.Body...)
	} else {
		if entry != nil && cap(e.buffer) < len(entry.Body) {
			e.buffer = make([]byte, 0, len(entry.Body)+1024) // for its metadata, and for larger ones after it
		}
		e.buffer, encoded.Whole = row.AppendJSON(e.buffer[:0], e.appendDocument), entry != nil
	}
	if encoded.JSON = e.buffer; e.err != nil {
		return e.err
	}
	if origin != nil {
		encoded.ID = string(origin.ID)
	}
	if e.from != nil {
		if score, ranked := e.from.program.Score(origin); ranked {
			e.score, encoded.Score = score, &e.score
		}
		e.from.explain(encoded)
	}
	return e.each(encoded)
}

// appender is a [Source] that can write a document's JSON without making a copy of it first.
type appender interface {
	AppendDocument(dst []byte, doc Doc) ([]byte, error)
}

func (e *rowEncoder) appendDocument(dst []byte, d *value.Document) []byte {
	if quick, ok := e.source.(appender); ok {
		dst, err := quick.AppendDocument(dst, Doc(*d))
		e.err = cmp.Or(e.err, err)
		return dst
	}
	document, err := e.source.Document(Doc(*d))
	if err != nil {
		e.err = err
		return dst
	}
	return document.AppendJSON(dst)
}

// explain notes why a row scored as it did, if the query asks.
func (x *execution) explain(row api.Row) {
	if x.result.Explanations == nil {
		return
	}
	key, reason := row.ID, "0 = it matches, and the query neither boosts nor searches a search field of an index"
	if field := jsondoc.Get(row.JSON, x.included.ExplainBy); x.included.ExplainBy != "" && field != nil {
		key = string(value.FromJSON(field).AppendText(nil))
	}
	switch {
	case row.Score != nil && x.ranksByBoosts:
		reason = fmt.Sprintf("%g = the sum of the boosts of the conditions that it meets", *row.Score)
	case row.Score != nil:
		reason = fmt.Sprintf("%g = the sum of its ranks in the searches of index %s, each times its boost", *row.Score, x.result.Index)
	}
	x.result.Explanations[key] = append(x.result.Explanations[key], reason)
}
