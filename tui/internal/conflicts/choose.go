package conflicts

import (
	"bytes"
	"slices"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/internal/merge"
)

// choose also keeps the document, since a field of a deleted one would mean nothing.
func (d *draft) choose(r row, c choice) {
	if d.plan.HasDelete && !r.isDocument() {
		if stays, decided := d.outcome(d.rows[0]); !decided || stays.value == nil {
			d.choices[d.rows[0].key] = choice{exists, d.sources[d.newestLive()].name}
		}
	}
	d.choices[r.key] = c
	d.seekUndecided()
}

// take gives the current row a source's value. To take from a delete is to keep the delete.
func (d *draft) take(from int) {
	r, some := d.current()
	if d.sources[from].Deleted {
		r = d.rows[0]
	}
	if d.column = from; some {
		d.choose(r, choice{r.values[from], d.sources[from].name})
	}
}

func (d *draft) takeWhole(from int) {
	d.column = from
	for _, r := range d.rows {
		if r.isDocument() || !d.sources[from].Deleted {
			d.choices[r.key] = choice{r.values[from], d.sources[from].name}
		}
	}
}

func (d *draft) toggleDelete() {
	from := slices.IndexFunc(d.sources, func(s source) bool { return s.Deleted })
	if d.deletes() {
		from = d.newestLive()
	}
	d.choose(d.rows[0], choice{d.rows[0].values[from], d.sources[from].name})
}

// newestLive is the newest source that is not a delete, or else the first.
func (d *draft) newestLive() (newest int) {
	for i, s := range d.sources {
		if best := d.sources[newest]; s.take > 0 && !s.Deleted && (best.take == 0 || best.Deleted || s.LastModified.After(best.LastModified)) {
			newest = i
		}
	}
	return newest
}

// valueToEdit is a row's outcome, or the newest version's value while there is none.
func (d *draft) valueToEdit(r row) []byte {
	if c, decided := d.outcome(r); decided {
		return c.value
	}
	return r.values[d.newestLive()]
}

func (d *draft) fields() []row { return d.rows[len(d.rows)-len(d.plan.Fields):] }

// merged is the document that the fields make, whether or not it is to be deleted.
func (d *draft) merged() api.Resolution {
	values := make([][]byte, len(d.plan.Fields))
	for i, r := range d.fields() {
		values[i] = d.valueToEdit(r)
	}
	return d.plan.Result(values)
}

// result is a resolution, and the document that it leaves.
type result struct {
	api.Resolution
	document api.Document
}

// result names a version where the choices come to one, so that its text is kept exactly.
func (d *draft) result() result {
	if d.deletes() {
		return d.resultOf(api.Resolution{Delete: true})
	}
	for i, s := range d.sources {
		differs := func(r row) bool { return !bytes.Equal(d.valueToEdit(r), r.values[i]) }
		if s.take > 0 && !s.Deleted && !slices.ContainsFunc(d.fields(), differs) {
			return d.resultOf(api.Resolution{Take: s.take})
		}
	}
	return d.resultOf(d.merged())
}

// resultOf takes a resolution whose JSON, if any, is compact.
func (d *draft) resultOf(resolution api.Resolution) result {
	doc := api.Document{Deleted: true}
	if resolution.Take > 0 {
		doc = d.conflict.Versions[resolution.Take-1].Document
	} else if resolution.JSON != nil {
		doc = documentOf(resolution, d.sources[d.newestLive()].Collection)
	}
	if d.underReview() && merge.Identical(doc, *d.conflict.Current) {
		resolution = api.Resolution{Accept: true}
	}
	resolution.ID, resolution.Vector = d.conflict.ID, d.conflict.Vector
	return result{resolution, doc}
}

func documentOf(resolution api.Resolution, collection string) api.Document {
	var body, metadata jsondoc.ObjectBuilder
	for member := range jsondoc.Members(resolution.JSON) {
		if !member.Is("@metadata") {
			body.AddMember(member)
		}
	}
	for member := range jsondoc.Members(jsondoc.Get(resolution.JSON, "@metadata")) {
		if member.Is("@collection") {
			collection = jsondoc.Text(member.Value)
		} else {
			metadata.AddMember(member)
		}
	}
	doc := api.Document{Collection: collection, Body: body.Bytes()}
	if own := metadata.Bytes(); jsondoc.Len(own) > 0 {
		doc.Metadata = own
	}
	if resolution.Attachments != nil {
		doc.Attachments = *resolution.Attachments
	}
	return doc
}

func (d *draft) reset() {
	clear(d.choices)
	d.seekUndecided()
}

// typedIn names the conflict if a value was typed for it, and is otherwise empty.
func (d *draft) typedIn() string {
	for _, c := range d.choices {
		if c.from == typed {
			return "the conflict of " + d.conflict.ID
		}
	}
	return ""
}
