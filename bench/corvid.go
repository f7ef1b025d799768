package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"

	"corvid/api"
	"corvid/node"
)

type corvidSide struct {
	api.Backend
	db api.Database
}

func openCorvid(dir string) (side, error) {
	backend, err := node.Open(dir, node.Options{Background: true, NoAutoIndexes: true})
	if err != nil {
		return nil, err
	}
	db, err := backend.Database(context.Background(), api.DefaultDatabase)
	if err != nil {
		return nil, errors.Join(err, backend.Close())
	}
	return corvidSide{backend, db}, nil
}

func (s corvidSide) importLines(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer io.Closer(file).Close()
	_, err = s.db.Import(context.Background(), file, api.ImportRequest{Name: "orders.jsonl"})
	return err
}

func (s corvidSide) load(id string) ([]byte, error) {
	doc, err := s.db.Get(context.Background(), id)
	return doc.Body, err
}

func (s corvidSide) put(id string, body []byte) error {
	_, err := s.db.Put(context.Background(), api.Put{ID: id, JSON: body, Collection: "Orders"})
	return err
}

func (s corvidSide) ask(q question, each func([]byte), args ...any) (err error) {
	req := api.QueryRequest{Text: q.corvid, Parameters: map[string]json.RawMessage{}}
	for i, arg := range args {
		if req.Parameters[string(rune('a'+i))], err = json.Marshal(arg); err != nil {
			return err
		}
	}
	result, err := s.db.Query(context.Background(), req, func(row api.Row) error {
		each(row.JSON)
		return nil
	})
	if err == nil && (result.Stale || q.indexed != (result.Index != "")) {
		return fmt.Errorf("%s used the index %q, stale: %t", q.corvid, result.Index, result.Stale)
	}
	return err
}

var corvidIndexes = map[indexKind]api.IndexDefinition{
	valueIndex: {Name: "Values", Maps: []string{"from o in docs.Orders select new { o.Company, o.OrderedAt, o.Freight }"}},
	textIndex: {
		Name: "Text", Maps: []string{"from o in docs.Orders select new { o.Notes }"},
		Fields: map[string]api.FieldOptions{"Notes": {Indexing: api.IndexingSearch}},
	},
}

func (s corvidSide) buildIndex(kind indexKind) error {
	if err := s.db.PutIndex(context.Background(), corvidIndexes[kind]); err != nil {
		return err
	}
	return s.db.WaitForIndex(context.Background(), corvidIndexes[kind].Name)
}

func (s corvidSide) dropIndex(kind indexKind) error {
	if err := s.db.ControlIndex(context.Background(), corvidIndexes[kind].Name, api.DeleteIndex); !errors.Is(err, api.ErrNotFound) {
		return err
	}
	return nil
}

func (s corvidSide) patch(p change) error {
	_, err := s.db.Patch(context.Background(), api.PatchRequest{Query: api.QueryRequest{Text: "Orders"}, Commands: p.commands, Script: p.script})
	return err
}

func (corvidSide) settle() error { return nil }
