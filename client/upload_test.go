package client_test

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"strings"
	"testing"

	"corvid/api"
	"corvid/client"
)

// laterError fails once it is told how.
type laterError chan error

func (l laterError) Read([]byte) (int, error) { return 0, <-l }

func TestAnImportWhoseInputEndsBadlySaysWhatWasStored(t *testing.T) {
	for _, failure := range []error{context.Canceled, errors.New("the disk broke")} {
		db := mainOf(t, attach(t, client.Options{URLs: []string{newRestartable(t).url}}))
		ctx, cancel := context.WithCancel(t.Context())
		feed, end := must(db.Watch(t.Context())), make(laterError, 1)
		go func() {
			if <-feed; errors.Is(failure, context.Canceled) {
				cancel()
			}
			end <- failure
		}()
		rows := strings.NewReader(strings.Repeat(`{"Name":"somebody with a long name"}`+"\n", 60_000))
		report, err := db.Import(ctx, io.MultiReader(rows, end), api.ImportRequest{Collection: "Users"})
		stored := must(db.Stats(t.Context())).Documents
		if cancel(); !errors.Is(err, failure) || report.Operation == 0 || report.Documents != stored {
			t.Errorf("%d are stored; the report has %d in operation %d, and %v", stored, report.Documents, report.Operation, err)
		}
	}
}

func TestARequestThatCannotTravelIsNotSent(t *testing.T) {
	r := newRestartable(t)
	db := mainOf(t, attach(t, client.Options{URLs: []string{r.url}}))
	r.stop()
	_, err := db.Batch(t.Context(), api.Batch{Commands: []api.Command{api.Put{ID: "a", JSON: make([]byte, 193<<20)}}})
	if _, tooLarge := errors.AsType[*api.LimitError](err); !tooLarge {
		t.Errorf("a batch that is too large gives %v", err)
	}
	_, err = db.Query(t.Context(), api.QueryRequest{Parameters: map[string]json.RawMessage{"\xff": []byte("1")}}, nil)
	if !errors.Is(err, api.ErrInvalid) {
		t.Errorf("a parameter's name that is not UTF-8 gives %v", err)
	}
}
