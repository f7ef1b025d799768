package engine

import (
	"bytes"
	"context"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/match"

	"corvid/api"
	"corvid/internal/jsondoc"
)

// List returns a page in the order of writing. It knows no filter and no sort: the query package does.
func (db *DB) List(ctx context.Context, req api.ListRequest) (api.Page, error) {
	edge, err := pageEdge(req)
	if err != nil {
		return api.Page{}, err
	}
	return view(ctx, db, func(s *Snapshot) (api.Page, error) {
		var page api.Page
		for _, id := range s.catalog.resolve(req.Collection) {
			size := s.catalog.collection(id).Count
			page.Total += size
			page.Offset += rank(s.bucket(id.bucket(documentShelf)), size, edge)
		}
		list := s.shelves(req.Collection, documentShelf)
		walk := list.from(edge)
		if req.Backward {
			walk = list.before(edge)
		}
		for _, stored := range walk {
			if req.Limit > 0 && len(page.Entries) == req.Limit {
				break
			}
			page.Entries = append(page.Entries, s.listEntry(stored, req.MaxBodyBytes))
		}
		if req.Backward {
			slices.Reverse(page.Entries)
			page.Offset -= len(page.Entries)
		}
		return page, nil
	})
}

// pageEdge gives the etag at which a forward page starts, or before which a backward one ends.
func pageEdge(req api.ListRequest) (api.Etag, error) {
	if req.From == "" {
		if req.Backward {
			return math.MaxUint64, nil
		}
		return 0, nil
	}
	etag, err := strconv.ParseUint(string(req.From), 10, 63)
	if err != nil {
		return 0, api.Errorf(api.ErrInvalid, "cursor %q is not from this listing", req.From)
	}
	if req.Inclusive == req.Backward {
		etag++
	}
	return api.Etag(etag), nil
}

func (s *Snapshot) listEntry(stored []byte, maxBodyBytes int) api.Entry {
	r := decodeRecord(stored)
	listed := api.Entry{Cursor: api.Cursor(strconv.FormatUint(uint64(r.etag), 10)), Size: len(r.body)}
	r.body, listed.Abridged = jsondoc.Abridge(r.body, maxBodyBytes)
	listed.Document = s.catalog.document(&r)
	return listed
}

func (db *DB) ListSince(ctx context.Context, req api.SinceRequest) ([]api.Document, error) {
	return view(ctx, db, func(s *Snapshot) (docs []api.Document, _ error) {
		if req.After >= s.LastEtag() {
			return nil, nil
		}
		for _, stored := range s.shelves(req.Collection, documentShelf, tombstoneShelf).from(req.After + 1) {
			r := decodeRecord(stored)
			if docs = append(docs, s.catalog.document(&r)); len(docs) == req.Limit {
				break
			}
		}
		return docs, nil
	})
}

func (db *DB) ListLatest(ctx context.Context, req api.LatestRequest, each func(api.Document) error) error {
	return db.View(ctx, func(s *Snapshot) error {
		taken := -max(req.Skip, 0)
		for _, stored := range s.shelves(req.Collection, documentShelf).before(math.MaxUint64) {
			if taken++; taken <= 0 {
				continue
			}
			if err := db.usable(ctx); err != nil {
				return err
			}
			r := decodeRecord(stored)
			if err := each(s.catalog.document(&r)); err != nil || taken == req.Limit {
				return err
			}
		}
		return nil
	})
}

func (db *DB) ListByPrefix(ctx context.Context, req api.PrefixRequest) ([]api.Document, error) {
	prefix, after := []byte(fold(req.Prefix)), []byte(fold(req.StartAfter))
	matches, exclude := parsePatterns(req.Matches), parsePatterns(req.Exclude)
	start := prefix
	if bytes.Compare(after, prefix) >= 0 && len(after) > 0 {
		start = append(bytes.Clone(after), 0)
	}
	return view(ctx, db, func(s *Snapshot) (docs []api.Document, _ error) {
		skip := req.Skip
		cursor := s.bucket(idsBucket).Cursor()
		for key, value := cursor.Seek(start); key != nil && bytes.HasPrefix(key, prefix); key, value = cursor.Next() {
			if err := db.usable(ctx); err != nil {
				return nil, err
			}
			e, rest := decodeEntry(value), string(key[len(prefix):])
			if e.state != stateLive || len(matches) > 0 && !matches.match(rest) || exclude.match(rest) {
				continue
			}
			if skip--; skip >= 0 {
				continue
			}
			if docs = append(docs, s.catalog.document(current(s, &e))); len(docs) == req.Limit {
				break
			}
		}
		return docs, nil
	})
}

// patterns are alternatives in which * and ? are wild.
type patterns []string

func parsePatterns(text string) patterns {
	if text == "" {
		return nil
	}
	return strings.Split(strings.ReplaceAll(fold(text), `\`, `\\`), "|")
}

func (p patterns) match(text string) bool {
	return slices.ContainsFunc(p, func(pattern string) bool {
		const effortPerByte = 1000 // stops a pattern of many stars from taking exponential time
		matched, _ := match.MatchLimit(text, pattern, effortPerByte)
		return matched
	})
}
