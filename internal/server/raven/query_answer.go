package raven

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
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
}

func (a *answer) close() { _ = a.rows.Close() } // it has been read, or is not wanted

func (a *answer) add(row api.Row) error {
	text := a.withMetadata(row)
	a.digest.Write(text)
	a.digest.Write([]byte{'\n'})
	return a.rows.Add(text)
}

const metadataMember = "@metadata"

// withMetadata gives every object the @metadata that clients expect. Only LINQ has rows that are none.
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
		if err != nil {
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
		rest = fmt.Appendf(rest, " %q %s", doc.ID, doc.ChangeVector)
	}
	for _, revision := range a.revisions.found {
		rest = fmt.Appendf(rest, " @%s", revision.ChangeVector)
	}
	sum := sha256.Sum256(rest)
	return int64(binary.BigEndian.Uint64(sum[:]) >> 11)
}
