package cli_test

import (
	"bufio"
	"cmp"
	"flag"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"corvid/api"
)

var allLimits = flag.Bool("all-limits", false, "also try the limits that take seconds or hundreds of MB to pass, and each command through a server")

// memoryCap bounds all that the program allocates. Mapped files do not count.
const memoryCap = 1 << 30

func capped(t *testing.T, args ...string) *exec.Cmd {
	return exec.CommandContext(t.Context(), "sh", append([]string{"-c", fmt.Sprintf(`ulimit -d %d && exec corvid "$@"`, memoryCap>>10), "corvid"}, args...)...)
}

// cappedNode is two data folders with one document each. A server holds one of them.
type cappedNode struct {
	sources map[string][]string
	url     string
}

func startCappedNode(t *testing.T) cappedNode {
	server := capped(t, "serve", "--listen", "127.0.0.1:0", "--data", filepath.Join(t.TempDir(), "served"))
	stdout, err := server.StdoutPipe()
	if err = cmp.Or(err, server.Start()); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = server.Wait() }) // the test's context kills it
	line, _ := bufio.NewReader(stdout).ReadString('\n')
	n := cappedNode{url: strings.TrimPrefix(strings.TrimSpace(line), "Server available on: ")}
	n.sources = map[string][]string{"embedded": {"--data", filepath.Join(t.TempDir(), "own")}, "attached": {"--url", n.url}}
	for source := range n.sources {
		if out, code := n.run(t, source, "put a/1 --collection As", literal(`{"N":1}`).reader()); code != 0 {
			t.Fatal(out)
		}
	}
	return n
}

func (n cappedNode) run(t *testing.T, source, command string, stdin io.Reader) (output string, code int) {
	program := capped(t, append(strings.Fields(command), n.sources[source]...)...)
	program.Stdin = stdin
	out, _ := program.CombinedOutput()
	if program.ProcessState == nil {
		t.Fatal("the program did not start")
	}
	t.Logf("peak %d MiB", program.ProcessState.SysUsage().(*syscall.Rusage).Maxrss>>10)
	return string(out), program.ProcessState.ExitCode()
}

// operations numbers the requests whose route has a #.
var operations atomic.Int64

func (n cappedNode) send(t *testing.T, route, encoding string, body input) string {
	method, path, _ := strings.Cut(strings.Replace(route, "#", fmt.Sprint(operations.Add(1)), 1), " ")
	request, err := http.NewRequestWithContext(t.Context(), method, n.url+path, body.reader())
	if err != nil {
		t.Fatal(err)
	}
	request.ContentLength, request.Close = body.size(), true
	request.Header.Set("Content-Encoding", encoding)
	conn, err := net.Dial("tcp", request.Host)
	if err != nil {
		t.Fatal(err)
	}
	defer io.Closer(conn).Close()
	go func() { _ = request.Write(conn) }() // The answer may come first, and the server then stops reading.
	reply, err := http.ReadResponse(bufio.NewReader(conn), request)
	if err != nil {
		t.Fatal(err)
	}
	// One of Corvid's own routes answers and then waits for the caller to stop.
	for lines := bufio.NewReader(reply.Body); ; {
		if line, err := lines.ReadString('\n'); err != nil || strings.Contains(line, `"End":true`) || reply.StatusCode != http.StatusOK {
			return line
		}
	}
}

func (n cappedNode) expectUntouched(t *testing.T) {
	for source := range n.sources {
		stats, _ := n.run(t, source, "stats", nil)
		for _, want := range []string{`"Documents":1,`, `"Attachments":0,`, `"Revisions":0,`, `"Indexes":[]`} {
			if !strings.Contains(stats, want) {
				t.Errorf("%s: no %s in %.500s", source, want, stats)
			}
		}
	}
}

func (w way) framed(in input) input {
	if w.base64 {
		in = in.inBase64()
	}
	return in.within(cmp.Or(w.frame, "%"))
}

func (e excess) try(t *testing.T, n cappedNode, w way) {
	encodings, sources := []string{"identity"}, []string{"embedded"}
	if w.route != "" || strings.HasPrefix(w.command, "import") {
		encodings = append(encodings, "gzip", "zstd")
	}
	if w.route != "" {
		sources = []string{"HTTP"}
	} else if *allLimits {
		sources = append(sources, "attached")
	}
	for _, encoding := range encodings {
		in := w.framed(e.input).packed(encoding)
		for _, source := range sources {
			t.Run(fmt.Sprintf("%.24s %s %s", strings.ReplaceAll(w.command+w.route, "/", " "), source, encoding), func(t *testing.T) {
				began, answer, code := time.Now(), "", 2
				if w.route != "" {
					answer = n.send(t, w.route, encoding, in)
				} else {
					answer, code = n.run(t, source, w.command, in.reader())
				}
				// A trial of an index reports its errors as its result.
				if !regexp.MustCompile(e.words).MatchString(answer) || code != 2 && !strings.HasPrefix(w.command, "index test") || len(answer) > 16<<10 {
					t.Errorf("want %q, got exit code %d and %d bytes after %s: %.400s", e.words, code, len(answer), time.Since(began), answer)
				}
			})
		}
	}
}

func TestLimitsHoldUnderAMemoryCap(t *testing.T) {
	for _, e := range excesses() {
		if e.slow && !*allLimits {
			continue
		}
		t.Run(e.name, func(t *testing.T) {
			n := startCappedNode(t)
			for _, w := range e.ways {
				e.try(t, n, w)
			}
			n.expectUntouched(t)
		})
	}
}

func TestAFileTooLargeToAttachIsNotRead(t *testing.T) {
	n, path := startCappedNode(t), filepath.Join(t.TempDir(), "sparse")
	if err := cmp.Or(os.WriteFile(path, nil, 0o600), os.Truncate(path, api.MaxAttachmentBytes+1)); err != nil {
		t.Fatal(err)
	}
	if answer, code := n.run(t, "embedded", "attachment put a/1 n "+path, nil); code != 2 || !strings.Contains(answer, "limit of 2 GiB") {
		t.Errorf("got exit code %d: %s", code, answer)
	}
	if info, err := os.Stat(filepath.Join(n.sources["embedded"][1], "databases", "main", "documents.db")); err != nil || info.Size() > 64*mib {
		t.Errorf("the content was stored first: %v, %v", info, err)
	}
}
