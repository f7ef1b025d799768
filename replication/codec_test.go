package replication

import (
	"bytes"
	"errors"
	"strings"
	"testing"
	"time"

	"corvid/api"
	"corvid/engine"
)

func FuzzStandings(f *testing.F) {
	side := func(writer, body string) engine.Version {
		return engine.Version{ID: "a/1", Collection: "As", Body: []byte(body), Modified: time.Unix(1e9, 0), Vector: engine.Vector{{Writer: engine.Writer{Tag: "A", ID: writer}, Etag: 1}}}
	}
	whole := appendStanding(nil, engine.Standing{Sides: []engine.Version{side("x", `{"A":1}`), side("y", "")}, Ancestor: new(side("z", "{}"))})
	for end := range len(whole) + 1 {
		f.Add(whole[:end])
	}
	f.Add(appendStanding(nil, engine.Standing{Sides: []engine.Version{side("x", `{A: 1}`)}}))
	f.Fuzz(func(t *testing.T, text []byte) {
		standings, err := decodeStandings(text)
		if err != nil {
			if !errors.Is(err, api.ErrInvalid) || bytes.Equal(text, whole) {
				t.Fatal(err)
			}
			return
		}
		db := must(engine.OpenMemory(engine.Options{}))
		defer func() { _ = db.Close() }()
		r := must(Open(Options{DB: db}))
		must(0, db.UpdateReplicated(t.Context(), func(tx *engine.Tx) error {
			_, err := r.take(t.Context(), tx, envelope{From: engine.Writer{ID: "peer"}, To: tx.Snapshot().Writer().ID}, standings)
			return err
		}))
		must(0, db.Check(t.Context()))
	})
}

func TestAMessageOfALaterVersionIsRefused(t *testing.T) {
	for text, kind := range map[string]error{`{"Format":2,"From":7}` + "\n": api.ErrNewerFormat, "{}\n": api.ErrInvalid, `{"Format":1,"From":{"ID":"x"},"Bytes":9}` + "\n": api.ErrInvalid} {
		if _, _, _, err := readMessage(strings.NewReader(text)); !errors.Is(err, kind) {
			t.Errorf("%q gives %v", text, err)
		}
	}
}
