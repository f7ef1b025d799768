package replication

import (
	"bytes"
	"cmp"
	"slices"
	"strings"
	"time"

	"corvid/api"
	"corvid/engine"
	"corvid/internal/boltfile"
	"corvid/internal/draft"
	"corvid/internal/jsondoc"
)

// A standing is three lists of versions: sides, contenders and ancestor. Numbers are varints, and
// texts have their length before them.

func appendStanding(dst []byte, s engine.Standing) []byte {
	var ancestors []engine.Version
	if s.Ancestor != nil {
		ancestors = append(ancestors, *s.Ancestor)
	}
	for _, versions := range [][]engine.Version{s.Sides, s.Contenders, ancestors} {
		dst = boltfile.AppendUint(dst, len(versions))
		for _, v := range versions {
			dst = appendVersion(dst, v)
		}
	}
	return dst
}

func appendVersion(dst []byte, v engine.Version) []byte {
	dst = boltfile.AppendBytes(boltfile.AppendBytes(dst, v.ID), v.Collection)
	dst = boltfile.AppendUint(dst, len(v.Vector))
	for _, dot := range v.Vector {
		dst = boltfile.AppendUint(boltfile.AppendBytes(boltfile.AppendBytes(dst, dot.Tag), dot.ID), dot.Etag)
	}
	dst = boltfile.AppendUint(boltfile.AppendUint(dst, v.Modified.Unix()), v.Modified.Nanosecond())
	dst = boltfile.AppendUint(dst, v.Settled)
	// A delete is the version that has no body.
	dst = boltfile.AppendBytes(boltfile.AppendBytes(dst, v.Body), v.Metadata)
	dst = boltfile.AppendUint(dst, len(v.Attachments))
	for _, a := range v.Attachments {
		dst = boltfile.AppendUint(boltfile.AppendBytes(boltfile.AppendBytes(boltfile.AppendBytes(dst, a.Name), a.Hash), a.ContentType), a.Size)
	}
	return dst
}

// decoder checks what it reads as strictly as a put would, since the database trusts what it is given.
type decoder struct {
	boltfile.Decoder
	// names spares most allocations: few collections and writers occur.
	names   map[string]string
	scratch []byte
	err     error
}

func decodeStandings(text []byte) (standings []engine.Standing, err error) {
	d := decoder{Decoder: boltfile.Decode(text), names: map[string]string{}}
	err = boltfile.Guard("", func(string, string) error { return errMalformed }, func() error {
		for d.More() && d.err == nil {
			standings = append(standings, d.standing())
		}
		return d.err
	})
	return standings, err
}

func (d *decoder) standing() engine.Standing {
	s := engine.Standing{Sides: d.versions(), Contenders: d.versions()}
	for _, ancestor := range d.versions() {
		s.Ancestor = &ancestor
	}
	if len(s.Sides) == 0 || len(s.Contenders) > 0 && (len(s.Sides) > 1 || s.Sides[0].Settled.Policy() == "") ||
		slices.ContainsFunc(s.Versions(), func(v engine.Version) bool {
			return strings.Compare(strings.ToLower(v.ID), strings.ToLower(s.Sides[0].ID)) != 0
		}) {
		d.fail(errMalformed)
	}
	return s
}

func (d *decoder) fail(err error) { d.err = cmp.Or(d.err, err) }

func (d *decoder) name() string {
	text := d.Bytes()
	name, known := d.names[string(text)]
	if !known {
		name = string(text)
		d.names[name] = name
		if d.fail(draft.CheckName("a name", name)); name == "" {
			d.fail(errMalformed)
		}
	}
	return name
}

func (d *decoder) versions() (list []engine.Version) {
	for range d.Uint() {
		v := engine.Version{ID: d.Text(), Collection: d.name()}
		for range d.Uint() {
			dot := engine.Dot{Writer: engine.Writer{Tag: d.name(), ID: d.name()}, Etag: api.Etag(d.Uint())}
			if dot.Etag == 0 || dot.Etag >= 1<<62 || v.Vector.Of(dot.ID) > 0 {
				d.fail(errMalformed)
			}
			v.Vector = append(v.Vector, dot)
		}
		v.Modified = time.Unix(int64(d.Uint()), int64(d.Uint())).UTC()
		v.Settled, v.Body, v.Metadata = engine.Settlement(d.Uint()), d.Bytes(), d.Bytes()
		for range d.Uint() {
			v.Attachments = append(v.Attachments, api.Attachment{Name: d.Text(), Hash: d.Text(), ContentType: d.Text(), Size: int64(d.Uint())})
		}
		v.Deleted = len(v.Body) == 0
		if v.ID == "" || len(v.Vector) == 0 || v.Settled > engine.ByScript || !d.isObject(v.Body) || !d.isObject(v.Metadata) || v.Deleted && len(v.Attachments) > 0 {
			d.fail(errMalformed)
		}
		d.fail(draft.Draft{ID: v.ID, Collection: v.Collection, Body: v.Body, Metadata: v.Metadata, Attachments: v.Attachments}.Validate())
		list = append(list, v)
	}
	return list
}

// isObject takes compact, strict JSON, or nothing.
func (d *decoder) isObject(text []byte) bool {
	if len(text) == 0 {
		return true
	}
	var err error
	d.scratch, _, err = jsondoc.Scan(d.scratch[:0], text, jsondoc.Typed)
	return err == nil && text[0] == '{' && bytes.Equal(d.scratch, text)
}
