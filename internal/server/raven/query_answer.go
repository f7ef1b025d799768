package raven

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash"
	"strconv"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/internal/rows"
	"corvid/internal/server/route"
)

// answer is a query's rows in RavenDB's form. They are held back because a reply starts with their
// count and hash. That also spares the database a read transaction as long as a slow caller's download.
type answer struct {
	result    api.QueryResult
	rows      rows.Spool
	digest    hash.Hash
	revisions revisionIncludes

	metadataOnly bool
	// bare says that some row is no object.
	bare bool
}

func (a *answer) close() { _ = a.rows.Close() } // it has been read, or is not wanted

func (a *answer) add(row api.Row) error {
	text := a.withMetadata(row)
	a.bare = a.bare || jsondoc.KindOf(text) != jsondoc.Object
	a.digest.Write(text)
	a.digest.Write([]byte{'\n'})
	return a.rows.Add(text)
}

// wrapBareRows makes objects of what else a function in RQL returned, since clients read nothing
// else. As in RavenDB, an array gives a row for each element.
func (a *answer) wrapBareRows() error {
	if !a.bare || a.result.Language != "RQL" {
		return nil
	}
	wrapped := &answer{digest: a.digest, metadataOnly: a.metadataOnly}
	add := func(value []byte) error {
		if jsondoc.KindOf(value) != jsondoc.Object {
			value = fmt.Appendf(nil, `{"Value":%s}`, value)
		}
		return wrapped.add(api.Row{JSON: value})
	}
	err := a.rows.Each(func(row []byte) error {
		switch jsondoc.KindOf(row) {
		case jsondoc.Object:
			return wrapped.rows.Add(row)
		case jsondoc.Array:
			for element := range jsondoc.Elements(row) {
				if err := add(element); err != nil {
					return err
				}
			}
			return nil
		default:
			return add(row)
		}
	})
	a.close()
	a.rows = wrapped.rows
	return err
}

const metadataMember = "@metadata"

// withMetadata gives every object the @metadata that clients expect.
func (a *answer) withMetadata(row api.Row) []byte {
	if row.Whole && row.Score == nil && !a.metadataOnly || jsondoc.KindOf(row.JSON) != jsondoc.Object {
		return row.JSON
	}
	var shown, metadata jsondoc.ObjectBuilder
	for member := range jsondoc.Members(row.JSON) {
		if !member.Is(metadataMember) {
			if !a.metadataOnly {
				shown.AddMember(member)
			}
			continue
		}
		for own := range jsondoc.Members(member.Value) {
			if row.Whole || !own.Is("@projection") && !own.Is("@index-score") && (row.ID == "" || !own.Is("@id")) {
				metadata.AddMember(own)
			}
		}
	}
	if !row.Whole && !row.Entry {
		metadata.Add("@projection", []byte("true"))
	}
	if !row.Whole && row.ID != "" {
		metadata.AddText("@id", row.ID)
	}
	if row.Score != nil {
		metadata.Add("@index-score", strconv.AppendFloat(nil, *row.Score, 'f', -1, 64))
	}
	shown.Add(metadataMember, metadata.Bytes())
	return shown.Bytes()
}

func (a *answer) includeRevisions(c *route.Call) error {
	a.revisions = revisionIncludes{paths: parsePaths(a.result.RevisionPaths), before: a.result.RevisionsBefore}
	if len(a.revisions.paths) == 0 && a.revisions.before.IsZero() {
		return nil
	}
	return a.rows.Each(func(row []byte) error {
		id := jsondoc.Text(jsondoc.Get(row, metadataMember, "@id"))
		if id == "" {
			return nil
		}
		// The row may be a projection that lacks the paths.
		docs, err := c.DB.GetMany(c.Context(), []string{id})
		if errors.Is(err, api.ErrConflict) {
			return nil
		} else if err != nil {
			return err
		}
		return a.revisions.add(c.Context(), c.DB, docs...)
	})
}

// etag hashes all of the reply but its times and cost. It has few enough bits for JavaScript to read it exactly.
func (a *answer) etag() int64 {
	r := a.result
	explanations, _ := json.Marshal(r.Explanations) // strings cannot fail
	rest := fmt.Appendf(a.digest.Sum(nil), "%d %t %q %q %q %s", r.Total, r.Stale, indexNameOf(r), r.IncludedPaths, r.Warnings, explanations)
	for _, doc := range r.Includes {
		rest = fmt.Appendf(rest, " %q %s %t", doc.ID, doc.ChangeVector, doc.Conflicted)
	}
	for _, revision := range a.revisions.found {
		rest = fmt.Appendf(rest, " @%s", revision.ChangeVector)
	}
	sum := sha256.Sum256(rest)
	return int64(binary.BigEndian.Uint64(sum[:]) >> 11)
}
