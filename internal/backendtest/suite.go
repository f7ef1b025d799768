// Package backendtest is the test suite that every [api.Backend] must pass.
package backendtest

import (
	"errors"
	"reflect"
	"testing"

	"corvid/api"
)

// Run tests the backends that open makes. Each must be empty, and is closed by the suite.
func Run(t *testing.T, open func(*testing.T) api.Backend) {
	for _, group := range [][]scenario{databaseScenarios, overviewScenarios, writeScenarios, batchScenarios, identityScenarios, listScenarios, historyScenarios, revisionScenarios, attachmentScenarios, queryScenarios, indexScenarios, patchScenarios, allNeeding(api.FeatureMigrations, migrationScenarios), exportScenarios, allNeeding(api.FeatureCheck, checkScenarios), replicationScenarios, allNeeding(api.FeatureBackups, backupScenarios)} {
		for _, s := range group {
			t.Run(s.name, func(t *testing.T) {
				backend := open(t)
				f := &fixture{T: t, backend: backend}
				t.Cleanup(func() { f.ok(backend.Close()) })
				db, err := backend.Database(t.Context(), api.DefaultDatabase)
				f.ok(err)
				f.db = db
				s.run(f)
				f.checkAll()
			})
		}
	}
}

type scenario struct {
	name string
	run  func(*fixture)
}

type fixture struct {
	*testing.T
	backend api.Backend
	db      api.Database
}

func (f *fixture) ok(err error) {
	f.Helper()
	if err != nil {
		f.Fatal(err)
	}
}

// needsLockstep is for a scenario that acts at a set point of some work, from its progress function.
func (f *fixture) needsLockstep() {
	if f.backend.Info().Remote {
		f.Skip("a server's work does not wait for the report of its progress")
	}
}

func (f *fixture) fails(kind, err error) {
	f.Helper()
	if !errors.Is(err, kind) {
		f.Fatalf("got error %v, want one that is %q", err, kind)
	}
}

func (f *fixture) equal(got, want any) {
	f.Helper()
	if !reflect.DeepEqual(got, want) {
		f.Fatalf("got  %+v\nwant %+v", got, want)
	}
}

// errorOf drops a call's result.
func errorOf[Result any](_ Result, err error) error { return err }

func put(id, json string) api.Put {
	return api.Put{ID: id, JSON: []byte(json), DefaultCollection: api.CollectionOfID(id)}
}

func (f *fixture) put(id, json string) api.WriteResult {
	f.Helper()
	result, err := f.db.Put(f.Context(), put(id, json))
	f.ok(err)
	return result
}

func (f *fixture) putEmpty(ids ...string) {
	f.Helper()
	var batch api.Batch
	for _, id := range ids {
		batch.Commands = append(batch.Commands, put(id, "{}"))
	}
	f.ok(errorOf(f.db.Batch(f.Context(), batch)))
}

func (f *fixture) remove(id string) api.WriteResult {
	f.Helper()
	result, err := f.db.Delete(f.Context(), api.Delete{ID: id})
	f.ok(err)
	return result
}

func (f *fixture) get(id string) api.Document {
	f.Helper()
	doc, err := f.db.Get(f.Context(), id)
	f.ok(err)
	return doc
}

// body is "" for no document.
func (f *fixture) body(id string) string {
	f.Helper()
	docs, err := f.db.GetMany(f.Context(), []string{id})
	f.ok(err)
	if docs[0] == nil {
		return ""
	}
	return string(docs[0].Body)
}

func (f *fixture) stats() api.Stats {
	f.Helper()
	stats, err := f.db.Stats(f.Context())
	f.ok(err)
	return stats
}

func (f *fixture) undo(op api.OperationID) api.UndoResult {
	f.Helper()
	result, err := f.db.Undo(f.Context(), api.UndoRequest{Operation: op})
	f.ok(err)
	return result
}

// ids marks a tombstone with a leading minus.
func (f *fixture) ids(docs []api.Document, err error) []string {
	f.Helper()
	f.ok(err)
	ids := []string{}
	for _, doc := range docs {
		if doc.Deleted {
			doc.ID = "-" + doc.ID
		}
		ids = append(ids, doc.ID)
	}
	return ids
}
