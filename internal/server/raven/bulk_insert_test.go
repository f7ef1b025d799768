package raven_test

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"

	"corvid/internal/server"
)

func bulkPut(id string) string {
	return fmt.Sprintf(`{"Id":%q,"Type":"PUT","Document":{"n":1.10}}`, id)
}

func bulkAttachment(id, name, content string) string {
	return fmt.Sprintf(`{"Id":%q,"Type":"AttachmentPUT","Name":%q,"ContentLength":%d}%s`, id, name, len(content), content)
}

func TestBulkInsert(t *testing.T) {
	c := newPlainClient(t, server.Options{})
	large := strings.Repeat(`"]},`, 3<<20)
	commands := []string{bulkPut("a/0"), `{"Type":"HeartBeat"}`, bulkAttachment("a/0", "small", " ]"), bulkAttachment("a/0", "large", large)}
	for i := range 3000 {
		commands = append(commands, bulkPut(fmt.Sprint("b/", i)))
	}
	packer, err := zstd.NewWriter(nil)
	c.check(err)
	c.call(200, "POST /bulk_insert?id=7", string(packer.EncodeAll([]byte("["+strings.Join(commands, ",")+"]"), nil)), "Content-Encoding", "zstd")
	c.call(200, "GET /operations/state?id=7", "").has("[Status,Result.Total]", `["Completed",3003]`)
	c.call(200, "GET /stats", "").has("CountOfDocuments", "3001")
	if c.call(200, "GET /attachments?id=a/0&name=small", "").body != " ]" || c.call(200, "GET /attachments?id=a/0&name=large", "").body != large {
		t.Fatal("an attachment came back changed")
	}
	tag := c.call(200, "GET /docs?id=b/1", "").has("Results.0.n", "1.10").header.Get("ETag")
	c.call(200, "POST /bulk_insert?skipOverwriteIfUnchanged=true", "["+bulkPut("b/1")+"]")
	c.call(304, "GET /docs?id=b/1", "", "If-None-Match", tag)
}

func TestFailedBulkInsertSaysHowFarItGot(t *testing.T) {
	c := newPlainClient(t, server.Options{})
	for i, bad := range []struct {
		status     int
		rest, says string
	}{
		{400, `,{"Id":"a/2","Ty`, "cut off"},
		{400, `,{"Id":"a/2","Type":"PUT"}]`, "column 50: a PUT needs a Document"},
		{400, `] more`, "nothing after the array"},
		{400, "," + bulkAttachment("a/1", "x", "content")[:68], "cut off"},
		{501, `,{"Type":"Counters"}]`, "counters"},
	} {
		reply := c.call(bad.status, fmt.Sprint("POST /bulk_insert?id=", i+1), "["+bulkPut("a/1")+bad.rest)
		reply.says(bad.says)
		reply.says("first 1 commands stored")
		c.call(200, fmt.Sprint("GET /operations/state?id=", i+1), "").has("Status", `"Faulted"`)
	}
}

func TestBulkInsertCommitsAsItGoesAndCanBeKilled(t *testing.T) {
	c := newPlainClient(t, server.Options{})
	changes, err := c.db.Watch(t.Context())
	c.check(err)
	body, feed := io.Pipe()
	defer func() { c.check(feed.Close()) }()
	ended := make(chan plainReply)
	go func() {
		reply, _ := c.send("POST", "/bulk_insert?id=1", body) // the state says why
		ended <- reply
	}()
	_, err = io.WriteString(feed, "["+bulkPut("a/1"))
	c.check(err)
	<-changes
	c.call(204, "POST /operations/kill?id=1", "")
	<-ended
	c.call(200, "GET /operations/state?id=1", "").has("Status", `"Canceled"`)
	c.call(200, "GET /docs", "").lists(`["a/1"]`)
}
