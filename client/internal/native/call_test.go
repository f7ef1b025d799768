package native

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"

	"corvid/api"
)

func FuzzFrames(f *testing.F) {
	f.Add("{}\n" + `{"Progress":{"Done":1,"Total":2}}` + "\n" + `{"Item":{"ID":"a/1","Etag":7}}` + "\n" + `{"Bytes":3}` + "\nabc" + `{"End":true,"Result":{"Documents":[{"Etag":1}]}}`)
	f.Add(`{"End":true,"Error":{"Message":"m","Kinds":["invalid"],"Limit":{},"Definition":{"Cause":{"Syntax":{}}}}}`)
	f.Fuzz(func(t *testing.T, answer string) {
		var content bytes.Buffer
		passed := 0
		to := streams[api.Document]{download: &content, item: func(api.Document) error { passed++; return nil }}
		last, begun, err := receive[api.Page](bufio.NewReader(strings.NewReader(answer)), to, 1)
		switch {
		case err == nil && !last.End:
			t.Error("an answer without an end passes for a whole one")
		case err != nil && !errors.Is(err, errNotCorvid) && !errors.Is(err, io.EOF):
			t.Errorf("an error of no known kind: %v", err)
		case !begun && passed+content.Len() > 0:
			t.Error("a call that has delivered something could be sent again")
		case err == nil && last.Error != nil && errorOf(t.Context(), last.Error) == nil:
			t.Error("a fault is lost")
		}
	})
}
