package replication

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"
	"time"

	"corvid/api"
	"corvid/engine"
)

// FuzzMessage delivers any bytes, in which SELF stands for the receiver.
func FuzzMessage(f *testing.F) {
	peer := engine.Writer{Tag: "B", ID: "peer"}
	standing := appendStanding(nil, engine.Standing{Sides: []engine.Version{
		{ID: "a/1", Collection: "As", Body: []byte("{}"), Modified: time.Unix(1e9, 0), Vector: engine.Vector{{Writer: peer, Etag: 1}}},
	}})
	good := envelope{Format: messageFormat, From: peer, To: "SELF", Through: 1, Bytes: int64(len(standing))}
	f.Add(string(must(json.Marshal(good))) + "\n" + string(standing))
	good.Blobs, good.Nodes, good.Definitions, good.Heard = []blob{{Hash: "h", Size: 3}}, []nodeInfo{{}}, []definition{{}}, position{Etag: 1, Run: "r"}
	f.Add(string(must(json.Marshal(good))) + "\n" + string(standing) + "abc")
	good.Blobs = nil
	f.Add(string(must(json.Marshal(good))) + "\n" + string(standing))
	f.Fuzz(func(t *testing.T, message string) {
		db := must(engine.OpenMemory(engine.Options{}))
		defer func() { _ = db.Close() }()
		must(0, db.View(t.Context(), func(s *engine.Snapshot) error {
			message = strings.Replace(message, "SELF", s.Writer().ID, 1)
			return nil
		}))
		r := must(Open(Options{DB: db, Definitions: noDefinitions{}}))
		defer func() { _ = r.Close() }()
		_, err := r.Receive(t.Context(), strings.NewReader(message))
		if err != nil && !errors.Is(err, api.ErrInvalid) && !errors.Is(err, api.ErrDamaged) && !errors.Is(err, api.ErrNewerFormat) {
			t.Errorf("an error of no known kind: %v", err)
		}
		must(0, db.Check(t.Context()))
	})
}
