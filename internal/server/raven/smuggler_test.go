package raven_test

import (
	"strings"
	"testing"
	"time"

	"corvid/internal/server"
)

func newSmallDatabase(t *testing.T, options server.Options) plainClient {
	c := newPlainClient(t, options)
	c.store("a/1", `{"@metadata":{"@collection":"A"}}`)
	c.call(200, "POST /admin/revisions/config", `{"Collections":{"B":{}}}`)
	c.store("a/1", `{"n":9007199254740993}`)
	c.store("b/1", `{"@metadata":{"@collection":"B"}}`)
	c.call(201, "PUT /attachments?id=a/1&name=f", "content")
	c.call(201, "PUT /admin/indexes", `{"Indexes":[{"Name":"N","Maps":["from a in docs.A select new { a.n }"]}]}`)
	return c
}

const shopCounts = "[CountOfDocuments,CountOfAttachments,CountOfRevisionDocuments,CountOfIndexes]"

func TestExportAndImportTakeWhatIsAskedFor(t *testing.T) {
	shop := newSmallDatabase(t, server.Options{})
	for options, want := range map[string]string{
		`{}`: "[2,1,1,1]", `{"OperateOnTypes":"Documents, CounterGroups"}`: "[2,0,0,0]", `{"OperateOnTypes":["Indexes"]}`: "[0,0,0,1]",
		`{"Collections":["b"],"CompressionAlgorithm":"Zstd"}`: "[1,0,1,1]",
	} {
		for _, sides := range [][2]string{{options, "{}"}, {"{}", options}} {
			dump := shop.call(200, "POST /smuggler/export", sides[0]).body
			if strings.HasPrefix(dump, "\x28\xb5\x2f\xfd") != strings.Contains(sides[0], "Zstd") {
				t.Errorf("%s gave a file that starts with %q", sides[0], dump[:4])
			}
			form := "--=\r\nContent-Disposition: form-data; name=importOptions\r\n\r\n" + sides[1] +
				"\r\n--=\r\nContent-Disposition: form-data; name=file; filename=x\r\n\r\n" + dump + "\r\n--=--\r\n"
			copied := newPlainClient(t, server.Options{})
			copied.call(200, "POST /smuggler/import", form, "Content-Type", `multipart/form-data; boundary="="`)
			copied.call(200, "GET /stats", "").has(shopCounts, want)
		}
	}
	shop.call(501, "POST /smuggler/export", `{"TransformScript":"this.n = 1"}`).says("TransformScript")
	shop.call(400, "POST /smuggler/export", `{"OperateOnTypes":"Docs"}`).says(`"Docs"`)
	shop.call(200, "POST /smuggler/import", `{"BuildVersion":54,"Docs":[],"Subscriptions":[{}]}`).has("Messages", `["left out subscriptions: 1"]`)
}

// finish sends a request that starts an operation, and returns its last state.
func (c plainClient) finish(request, body string) plainReply {
	c.Helper()
	id := c.call(200, request, body).text("OperationId")
	for poll := time.Tick(5 * time.Millisecond); ; <-poll {
		if state := c.call(200, "GET /operations/state?id="+id, ""); state.text("Status") != "InProgress" {
			return state
		}
	}
}

func TestBackupsRestore(t *testing.T) {
	c := newSmallDatabase(t, server.Options{BackupDir: t.TempDir()})
	c.finish("POST /admin/backup", `{"LocalSettings":{"FolderPath":"../out"}}`).has("Status", `"Faulted"`)
	c.call(501, "POST /admin/backup", `{"LocalSettings":{"FolderPath":"n"},"S3Settings":{}}`).says("cloud")
	task := func(folder string) string {
		body := `{"Name":"nightly","FullBackupFrequency":"0 3 29 2 *","LocalSettings":{"FolderPath":"` + folder + `"}}`
		return c.call(200, "POST /admin/periodic-backup", body).text("TaskId")
	}
	id := task("old")
	for _, change := range []string{"moved", "put again"} {
		if task("n") != id {
			t.Errorf("the task's id changed when it was %s", change)
		}
	}
	c.call(200, "GET /tasks", "").has("OngoingTasks.#.TaskName", `["nightly"]`)
	c.call(200, "GET /periodic-backup/status?name=main&taskId="+id, "").has("Status", "null")
	first := c.finish("POST /admin/backup/database?taskId="+id, "").text("Result.LocalBackup.FileName")
	c.store("c/1", "{}")
	c.finish("POST /admin/backup/database?isFullBackup=false&taskId="+id, "").has("Result.Documents.ReadCount", "1")
	c.call(200, "GET /periodic-backup/status?name=main&taskId="+id, "").has("Status.IsFull", "false")

	c.finish("POST /admin/restore/database", `{"DatabaseName":"all","BackupLocation":"n"}`).has("Status", `"Completed"`)
	c.call(200, "GET /databases/all/stats", "").has(shopCounts, "[3,1,1,1]")
	c.call(200, "GET /databases/all/revisions/config", "").has("Collections.B.Disabled", "false")
	c.finish("POST /admin/restore/database", `{"DatabaseName":"early","BackupLocation":"n","SkipIndexes":true,"LastFileNameToRestore":"`+first+`"}`)
	c.call(200, "GET /databases/early/stats", "").has(shopCounts, "[2,1,1,0]")
	c.call(200, "DELETE /admin/tasks?type=Backup&id="+id, "")
	c.call(404, "GET /task?type=Backup&key="+id, "")
}
