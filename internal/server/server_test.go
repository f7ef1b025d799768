package server_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"corvid/api"
	"corvid/internal/access"
	"corvid/internal/server"
	"corvid/node"
)

func TestErrorsHaveRavenDBsShape(t *testing.T) {
	s := newSite(t, server.Options{})
	s.expect(400, `"Type":"Raven.Client.Exceptions.Routing.RouteNotFoundException","Message":"Corvid has no route for GET /nowhere"`, "", "GET", "/nowhere", "")
	s.expect(400, "RouteNotFound", "", "GET", "/databases/../shop/docs", "")
	reply := s.begin("", "GET", "/databases/gone/stats", "")
	defer reply.Body.Close()
	if reply.StatusCode != 503 || reply.Header.Get("Database-Missing") != "gone" {
		t.Errorf("a missing database gives %d %v", reply.StatusCode, reply.Header)
	}
	for _, name := range []string{"../up", "..", "a/b", `a\\b`} {
		s.expect(200, "cannot name a database", "", "POST", "/corvid/v1/CreateDatabase", `"`+name+`"`)
	}
}

func TestCompressedBodies(t *testing.T) {
	s := newSite(t, server.Options{})
	pack := func(encoding string, content io.Reader) string {
		var packed bytes.Buffer
		var w io.WriteCloser = gzip.NewWriter(&packed)
		if encoding == "zstd" {
			w = must(zstd.NewWriter(&packed))
		}
		must(io.Copy(w, content))
		must(0, w.Close())
		return packed.String()
	}
	for _, encoding := range []string{"gzip", "zstd"} {
		body := pack(encoding, strings.NewReader(`{"Price":1.10}`))
		s.expect(201, "", "", "PUT", "/docs?id="+encoding, body, "Content-Encoding", encoding)
		s.expect(200, `"Price":1.10`, "", "GET", "/docs?id="+encoding, "")
		s.expect(400, "not whole", "", "PUT", "/docs?id=cut", body[:len(body)-5], "Content-Encoding", encoding)
	}
	s.expect(400, "use gzip or zstd", "", "PUT", "/docs?id=a", "{}", "Content-Encoding", "br")
	mebibyte := pack("zstd", strings.NewReader(strings.Repeat(" ", 1<<20)))
	for _, method := range []string{"Get", "UploadBatch"} {
		s.expect(413, "256 MiB", "", "POST", "/corvid/v1/"+method, strings.Repeat(mebibyte, 257), "Content-Encoding", "zstd")
	}
}

func TestBackupsStayInTheirFolder(t *testing.T) {
	root, outside := t.TempDir(), t.TempDir()
	s := newSite(t, server.Options{BackupDir: root})
	escapes := []string{"..", "../x", "a/../../x", outside}
	if os.Symlink(outside, filepath.Join(root, "link")) == nil && os.Symlink(filepath.Join(outside, "new"), filepath.Join(root, "dangling")) == nil {
		escapes = append(escapes, "link", "link/new", "dangling", "dangling/new")
	}
	for _, dir := range escapes {
		for path, body := range map[string]string{
			"Backup": `{"Dir":%q}`, "Backups": `%q`, "VerifyBackups": `{"Dir":%q}`, "Restore": `{"Dir":%q,"Database":"copy"}`,
			"PutSchedule": `{"Dir":%q,"Cron":"@daily"}`, "PutSchedule?": `{"Dir":"a","PassphraseFile":%q,"Cron":"@daily"}`,
		} {
			s.expect(200, "outside the server's folder", "", "POST", "/corvid/v1/"+path, fmt.Sprintf(body, dir))
		}
	}
	s.expect(200, `"Kind":"full"`, "", "POST", "/corvid/v1/Backup", `{"Dir":"nightly"}`)
	if len(must(os.ReadDir(filepath.Join(root, "nightly")))) == 0 || len(must(os.ReadDir(outside))) > 0 {
		t.Error("the backup is not in the server's folder alone")
	}
}

func TestAnOpenNodeListensOnlyOnLoopback(t *testing.T) {
	s := server.New(server.Options{})
	for _, address := range []string{":0", "0.0.0.0:0", "[::]:0"} {
		if _, err := s.Listen(server.Address{HostPort: address}); !errors.Is(err, api.ErrInvalid) || !strings.Contains(err.Error(), "--insecure") {
			t.Errorf("%s: %v", address, err)
		}
	}
}

func TestStopLetsRequestsFinishAndLogsNoSecret(t *testing.T) {
	backend := must(node.OpenMemory())
	defer io.Closer(backend).Close()
	file := access.File(filepath.Join(t.TempDir(), access.FileName))
	key := must(file.AddKey(access.Everything("ops")))
	var log bytes.Buffer
	running := server.New(server.Options{Backend: backend, Gate: must(access.NewGate(file)), BackupDir: t.TempDir(), Log: slog.New(slog.NewJSONHandler(&log, nil))})
	s := &site{T: t, url: must(running.Listen(server.Address{HostPort: "127.0.0.1:0"}))}
	s.expect(200, `"Encrypted":true`, key, "POST", "/corvid/v1/Backup", `{"Dir":"a","Passphrase":"hush-hush"}`)
	s.expect(403, "", key+"x", "GET", "/stats?key=hush-hush", "")
	s.expect(400, "", key, "POST", "/queries", `{"Query":"from Orders where"}`)
	watch := s.begin(key, "POST", "/corvid/v1/Watch", "")
	defer watch.Body.Close()

	body, rest := io.Pipe()
	request := must(http.NewRequest("PUT", s.url+"/docs?id=late", body))
	request.Header = http.Header{"Authorization": {"Bearer " + key}, "Expect": {"100-continue"}}
	status := make(chan int)
	go func() { status <- must(http.DefaultClient.Do(request)).StatusCode }()
	must(io.WriteString(rest, `{"A":`))
	must(io.WriteString(rest, ` `)) // so the server is reading
	stopped := make(chan error)
	go func() { stopped <- running.Stop(context.Background()) }()
	must(io.Copy(io.Discard, watch.Body))
	must(io.WriteString(rest, `1}`))
	must(0, rest.Close())
	if got, err := <-status, <-stopped; got != 201 || err != nil {
		t.Errorf("status %d, and Stop says %v", got, err)
	}
	if text := log.String(); strings.Contains(text, "hush") || strings.Contains(text, key[7:]) || !strings.Contains(text, `"path":"/docs","status":201`) {
		t.Errorf("the log is %s", text)
	}
	for path, level := range map[string]string{"/stats": "WARN", "/queries": "INFO"} {
		if !regexp.MustCompile(`"level":"` + level + `".*"path":"` + path + `".*"error"`).Match(log.Bytes()) {
			t.Errorf("%s is not logged as %s: %s", path, level, &log)
		}
	}
}
