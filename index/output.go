package index

import (
	"bytes"
	"context"
	"encoding/hex"
	"regexp"
	"slices"
	"strconv"

	bolt "go.etcd.io/bbolt"

	"corvid/api"
	"corvid/engine"
	"corvid/index/internal/table"
	"corvid/internal/boltfile"
)

// One transaction of output takes at most this many groups or ids, and about this many bytes.
const (
	outputStep  = 4096
	outputBytes = 4 << 20
)

// outputID names result n of a group: "Totals/0f3a…", then "Totals/0f3a…/2".
func outputID(collection string, hash groupHash, n int) string {
	id := collection + "/" + hex.EncodeToString(hash[:])
	if n > 0 {
		id += "/" + strconv.Itoa(n+1)
	}
	return id
}

// outputSuffix fits RavenDB's ids too: a 64-bit hash in decimal, perhaps after a number. It leaves
// out the short numbers of people's own documents.
var outputSuffix = regexp.MustCompile(`^/(?:\d+/)?([0-9a-f]{12,})(?:/\d+)?$`)

// outputHash reports whether an id has the shape of output, and returns its hash as text.
func outputHash(collection, id string) (string, bool) {
	if collection == "" || len(id) <= len(collection) || fold(id[:len(collection)]) != fold(collection) {
		return "", false
	}
	match := outputSuffix.FindStringSubmatch(id[len(collection):])
	if match == nil {
		return "", false
	}
	return match[1], true
}

func outputDraft(collection string, hash groupHash, n int, result []byte) (engine.Draft, error) {
	draft, err := engine.DraftOf(result)
	if err != nil {
		return draft, err
	}
	draft.ID, draft.Collection = outputID(collection, hash, n), collection
	return draft, draft.Validate()
}

// resultsOf copies a group's results out of the file.
func resultsOf(groups, rows *table.Table, hash groupHash) [][]byte {
	stored, found := groups.Get(hash[:])
	if found {
		stored, found = rows.Get(boltfile.NumberKey(decodeGroup(hash, stored).ref))
	}
	if !found {
		return nil
	}
	return slices.Collect(row(bytes.Clone(stored)).entries())
}

func owesOutput(tx *bolt.Tx, s state) bool {
	return !s.Swept || table.Open(tx, outboxTable).First(nil) != nil
}

// deliverIfServing brings the output collection level with the file. A group leaves the outbox only
// after the engine has its documents, so a crash can repeat a write but not lose one.
func (w *follower) deliverIfServing(ctx context.Context) error {
	for w.v.output() != "" && w.v.serving.Load() {
		var from state
		var hashes []groupHash
		var results [][][]byte
		err := w.file.read(func(tx *bolt.Tx, s state) error {
			if from = s; s.Built {
				hashes, results = readOutbox(tx)
			}
			return nil
		})
		switch {
		case err != nil || !from.Built || from.Swept && len(hashes) == 0:
			return err
		case len(hashes) > 0:
			err = w.deliver(ctx, hashes, results)
		default:
			err = w.sweep(ctx)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func readOutbox(tx *bolt.Tx) (hashes []groupHash, results [][][]byte) {
	groups, rows, size := table.Open(tx, groupsTable), table.Open(tx, rowsTable), 0
	for key := range table.Open(tx, outboxTable).Range(nil, nil) {
		found := resultsOf(groups, rows, groupHash(key))
		hashes, results = append(hashes, groupHash(key)), append(results, found)
		for _, result := range found {
			size += len(result)
		}
		if len(hashes) == outputStep || size > outputBytes {
			break
		}
	}
	return hashes, results
}

func (w *follower) deliver(ctx context.Context, hashes []groupHash, results [][][]byte) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	referenceOf, err := w.v.program.Referencer(ctx)
	if err != nil {
		return err
	}
	err = w.m.db.UpdateDerived(ctx, func(tx *engine.Tx) error {
		out := outputWriter{tx: tx, collection: w.v.output(), references: w.v.definition.References(), referenceOf: referenceOf}
		for i, hash := range hashes {
			if err := out.write(hash, results[i]); err != nil {
				return err
			}
		}
		return out.saveListings()
	})
	if err != nil {
		return err
	}
	_, err = w.file.update(func(tx *bolt.Tx, _ *state) error {
		outbox := openPending(tx, outboxTable)
		for _, hash := range hashes {
			outbox.Delete(hash[:])
		}
		outbox.apply()
		return nil
	})
	return err
}

// sweep removes the output of groups that only an earlier file or an import knew.
func (w *follower) sweep(ctx context.Context) error {
	collection := w.v.output()
	err := w.m.sweepOutput(ctx, collection, func(ids []string) (strays []string, err error) {
		err = w.file.read(func(tx *bolt.Tx, _ state) error {
			groups := table.Open(tx, groupsTable)
			strays = slices.DeleteFunc(ids, func(id string) bool {
				text, _ := outputHash(collection, id)
				hash, err := hex.DecodeString(text)
				_, known := groups.Get(hash)
				return err == nil && known
			})
			return nil
		})
		return strays, err
	})
	if err != nil {
		return err
	}
	_, err = w.file.update(func(_ *bolt.Tx, s *state) error {
		s.Swept = true
		return nil
	})
	return err
}

// sweepOutput deletes the documents that doomed picks among a collection's output. Documents that
// people have put there are never offered.
func (m *Manager) sweepOutput(ctx context.Context, collection string, doomed func(ids []string) ([]string, error)) error {
	return m.eachID(ctx, collection, func(ids []string) error {
		ids, err := doomed(slices.DeleteFunc(ids, func(id string) bool { return !isOutput(collection, id) }))
		if err != nil || len(ids) == 0 {
			return err
		}
		return m.db.UpdateDerived(ctx, func(tx *engine.Tx) error {
			out := outputWriter{tx: tx}
			for _, id := range ids {
				if _, err := out.delete(id); err != nil {
					return err
				}
			}
			return out.saveListings()
		})
	})
}

func isOutput(collection, id string) bool {
	_, is := outputHash(collection, id)
	return is
}

// eachID visits a collection's ids some at a time, and holds no snapshot meanwhile.
func (m *Manager) eachID(ctx context.Context, collection string, visit func(ids []string) error) error {
	for after := api.Etag(0); ; {
		var ids []string
		err := m.db.View(ctx, func(s *engine.Snapshot) error {
			return s.Changes([]string{collection}, after, func(c engine.Change) bool {
				if after = c.Etag; !c.Deleted {
					ids = append(ids, string(c.ID))
				}
				return len(ids) < outputStep
			})
		})
		if err != nil || len(ids) == 0 {
			return err
		}
		if err := visit(ids); err != nil {
			return err
		}
	}
}
