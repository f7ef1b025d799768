package raven_test

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/coder/websocket"
	"github.com/tidwall/gjson"

	"corvid/api"
	"corvid/internal/server"
)

type changesClient struct {
	plainClient
	conn   *websocket.Conn
	unread []gjson.Result
}

func watchChanges(c plainClient, commands ...string) *changesClient {
	conn, _, err := websocket.Dial(c.Context(), c.url+"/changes", nil)
	c.check(err)
	conn.SetReadLimit(-1)
	c.Cleanup(func() { _ = conn.CloseNow() })
	w := &changesClient{plainClient: c, conn: conn}
	w.expect("TopologyChange", "true")
	for _, command := range commands {
		w.command(command)
		w.expect("[Type,CommandId]", `["Confirm",7]`)
	}
	return w
}

func (w *changesClient) command(text string) {
	name, param, _ := strings.Cut(text, " ")
	w.check(w.conn.Write(w.Context(), websocket.MessageText, fmt.Appendf(nil, `{"CommandId":7,"Command":%q,"Param":%q}`, name, param)))
}

func (w *changesClient) expect(path, want string) {
	w.Helper()
	if len(w.unread) == 0 {
		ctx, cancel := context.WithTimeout(w.Context(), time.Minute)
		defer cancel()
		_, text, err := w.conn.Read(ctx)
		w.check(err)
		w.unread = gjson.ParseBytes(text).Array()
	}
	if got := w.unread[0].Get(path).Raw; got != want {
		w.Fatalf("%s is %s, want %s, in %s", path, got, want, w.unread[0].Raw)
	}
	w.unread = w.unread[1:]
}

func TestChangesTellOfWhatIsWatched(t *testing.T) {
	c := newPlainClient(t, server.Options{})
	w := watchChanges(c, "watch-prefix Users/", "watch-doc x", "watch-doc y", "unwatch-doc X")
	for _, id := range []string{"x", "users/1", "y"} {
		c.store(id, "{}")
	}
	c.call(204, "DELETE /docs?id=y", "")
	for _, want := range []string{`["Put","users/1"]`, `["Put","y"]`, `["Delete","y"]`} {
		w.expect("Value.[Type,Id]", want)
	}
	w.command("watch-counters")
	w.expect("Type", `"Error"`)
	w.expect("Type", `"Confirm"`)
	c.call(200, "DELETE /admin/databases", `{"DatabaseNames":["main"],"HardDelete":true}`)
	w.expect("Type", `"Error"`)
	c.call(400, "GET /changes", "").says("WebSocket")
}

func TestChangesCatchUpAfterAnOverflow(t *testing.T) {
	c := newPlainClient(t, server.Options{})
	w := watchChanges(c, "watch-docs")
	var batch api.Batch
	for n := range 5000 {
		batch.Commands = append(batch.Commands, api.Put{ID: fmt.Sprint(n), JSON: []byte("{}")})
	}
	_, err := c.db.Batch(t.Context(), batch)
	c.check(err)
	c.store("5000", "{}")
	for n := range 5001 {
		w.expect("Value.Id", fmt.Sprintf(`"%d"`, n))
	}
}
