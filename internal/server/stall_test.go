package server_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"strings"
	"testing"
	"time"

	"corvid/api"
	"corvid/client"
	"corvid/internal/server"
)

// pipes connects without buffers, so that a caller who stops holds up the server's next read or write at once.
type pipes chan net.Conn

func (p pipes) Accept() (net.Conn, error) {
	if conn, open := <-p; open {
		return conn, nil
	}
	return nil, net.ErrClosed
}

func (p pipes) Close() error   { close(p); return nil }
func (p pipes) Addr() net.Addr { return &net.UnixAddr{Name: "pipes"} }

// stall is a caller who stops: while sending if unsent is set, otherwise after the start of the reply.
type stall struct {
	route, headers, body string
	unsent               bool
}

func (s stall) begin(t *testing.T, listener pipes) net.Conn {
	conn, served := net.Pipe()
	listener <- served
	length := len(s.body)
	if s.unsent {
		length += 1 << 20
	}
	method, path, _ := strings.Cut(s.route, " ")
	must(0, conn.SetDeadline(time.Now().Add(30*time.Second)))
	_, err := fmt.Fprintf(conn, "%s /databases/shop%s HTTP/1.1\r\nHost: localhost\r\n%sContent-Length: %d\r\n\r\n%s", method, path, s.headers, length, s.body)
	if status := make([]byte, len("HTTP/1.1 200")); err == nil && !s.unsent {
		if _, err = io.ReadFull(conn, status); status[9] > '2' {
			err = errors.New(string(status))
		}
	}
	if err != nil {
		t.Fatalf("%s: %v", s.route, err)
	}
	return conn
}

func stalls() []stall {
	filler := strings.Repeat("x", 64<<10)
	rows := strings.Repeat(`{"N":1}`+"\n", 40_000)
	return []stall{
		{route: "GET /attachments?id=counters/0&name=big"},
		{route: "POST /corvid/v1/OpenAttachment", body: `{"ID":"counters/0","Name":"big"}`},
		{route: "GET /streams/docs"},
		{route: "GET /streams/queries?query=from+Counters"},
		{route: "GET /streams/queries?query=from+index+'ByN'"},
		{route: "GET /queries?query=from+Counters"},
		{route: "POST /corvid/v1/Query", body: `{"Text":"from Counters"}`},
		{route: "POST /corvid/v1/Query", body: `{"Text":"from index 'ByN' order by N"}`},
		{route: "POST /corvid/v1/Export", body: `{"Format":"jsonl"}`},
		{route: "POST /smuggler/export?operationId=1", body: `{}`},
		{route: "POST /corvid/v1/Watch"},
		{route: "GET /changes", headers: "Connection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n"},

		{unsent: true, route: "PUT /docs?id=counters/0", body: `{"N":"` + filler},
		{unsent: true, route: "PUT /attachments?id=counters/0&name=late", body: filler},
		{unsent: true, route: "POST /corvid/v1/PutAttachment", body: `{"ID":"counters/0","Name":"late"}` + "\n" + filler},
		{unsent: true, route: "POST /corvid/v1/UploadBatch", body: `{"Commands":[{"Upload":{"ID":"counters/0","Name":"late"}}]}` + "\n\x00\xff\x00\x00" + filler},
		{unsent: true, route: "POST /bulk_docs", headers: "Content-Type: multipart/mixed; boundary=b\r\n",
			body: "--b\r\n\r\n" + `{"Commands":[{"Type":"AttachmentPUT","Id":"counters/0","Name":"late"}]}` + "\r\n--b\r\n\r\n" + filler},
		{unsent: true, route: "POST /bulk_insert?id=2", body: `[{"Type":"AttachmentPUT","Id":"counters/0","Name":"late","ContentLength":100000000}` + filler},
		{unsent: true, route: "POST /smuggler/import?operationId=3", body: rows},
		{unsent: true, route: "POST /corvid/v1/Import", body: `{"Name":"late.jsonl"}` + "\n" + rows},
		{unsent: true, route: "POST /corvid/v1/Receive", body: "{}\n" + `{"Format":1,"From":{"ID":"x"},"Bytes":1000000}` + "\n" + filler},
	}
}

func TestStalledCallersHoldUpNobody(t *testing.T) {
	backend := openFolder(t)
	must(0, backend.CreateDatabase(t.Context(), "shop"))
	shop := must(backend.Database(t.Context(), "shop"))
	var many api.Batch
	for i := range 4000 {
		many.Commands = append(many.Commands, counter(i, i))
	}
	byN := api.IndexDefinition{Name: "ByN", Maps: []string{"from c in docs.Counters select new { c.N }"}}
	must(shop.Batch(t.Context(), many))
	must(shop.PutAttachment(t.Context(), api.AttachmentPut{ID: "counters/0", Name: "big"}, strings.NewReader(strings.Repeat("x", 1<<20))))
	must(0, errors.Join(shop.PutIndex(t.Context(), byN), shop.WaitForIndex(t.Context(), "ByN")))

	s, listener := server.New(server.Options{Backend: backend, BackupDir: t.TempDir()}), make(pipes)
	t.Cleanup(func() { must(0, s.Stop(t.Context())) })
	s.ServeOwner(listener)
	url := must(s.Listen(server.Address{HostPort: "127.0.0.1:0"}))
	released := expectNoLeak(t)
	var stalled []net.Conn
	for _, stall := range stalls() {
		stalled = append(stalled, stall.begin(t, listener))
	}

	// Less than the server's own patience with a stalled caller.
	ctx, cancel := context.WithTimeout(t.Context(), 90*time.Second)
	defer cancel()
	attached := must(client.Attach(ctx, client.Options{URLs: []string{url}}))
	db := must(attached.Database(ctx, "shop"))
	does := func(what string, errs ...error) {
		t.Helper()
		if err := errors.Join(errs...); err != nil {
			t.Errorf("%s: %v", what, err)
		}
	}
	query := func(text string) error {
		return errorOnly(db.Query(ctx, api.QueryRequest{Text: text, Wait: time.Minute}, func(api.Row) error { return nil }))
	}
	does("write and read", errorOnly(db.Put(ctx, counter(0, 1))), errorOnly(db.Get(ctx, "counters/0")), errorOnly(db.Stats(ctx)))
	does("grow the file", errorOnly(db.PutAttachment(ctx, api.AttachmentPut{ID: "counters/0", Name: "big"}, strings.NewReader(strings.Repeat("y", 20<<20)))))
	does("import", errorOnly(db.Import(ctx, strings.NewReader(`{"N":1}`), api.ImportRequest{Name: "more.json"})))
	does("patch and undo", errorOnly(db.Patch(ctx, api.PatchRequest{Query: api.QueryRequest{Text: "from Counters where N < 50"}, Script: "this.N++"})),
		errorOnly(db.Undo(ctx, api.UndoRequest{})))
	does("query", query("from Counters where N = 1"), query("from index 'ByN' where N = 1"))
	does("back up", errorOnly(db.Backup(ctx, api.BackupRequest{Dir: "shop"})))
	does("reset the index", db.ControlIndex(ctx, "ByN", api.ResetIndex), query("from index 'ByN' where N = 1"))
	byN.Maps[0] = "from c in docs.Counters select new { c.N, M = 1 }"
	does("replace the index", db.PutIndex(ctx, byN), db.WaitForIndex(ctx, "ByN"), query("from index 'ByN' where M = 1 limit 1"))
	does("delete the index", db.ControlIndex(ctx, "ByN", api.DeleteIndex), errorOnly(db.Indexes(ctx)))
	does("make a database", attached.CreateDatabase(ctx, "other"), attached.DeleteDatabase(ctx, "other"))
	does("delete the database", attached.DeleteDatabase(ctx, "shop"), errorOnly(attached.Databases(ctx)))

	for _, conn := range stalled {
		must(0, conn.Close())
	}
	must(0, attached.Close())
	released()
}

func errorOnly[Result any](_ Result, err error) error { return err }
