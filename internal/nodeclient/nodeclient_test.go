package nodeclient_test

import (
	"bufio"
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

// requireNode turns a skip into a failure, so that CI cannot pass without these tests.
const requireNode = "CORVID_REQUIRE_NODE"

func needNode(t *testing.T) {
	reason := ""
	if err := exec.Command("node", "-e", "process.exit(parseInt(process.versions.node) < 20 ? 1 : 0)").Run(); err != nil {
		reason = "Node.js 20 or later is not installed"
	} else if _, err := os.Stat("testdata/node_modules/ravendb/package.json"); err != nil {
		reason = "the package ravendb is not installed: run npm ci in internal/nodeclient/testdata"
	}
	if reason != "" && os.Getenv(requireNode) != "" {
		t.Fatal(reason)
	} else if reason != "" {
		t.Skip(reason)
	}
}

func run(t *testing.T, command *exec.Cmd) {
	t.Helper()
	if output, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%s: %v\n%s", command, err, output)
	}
}

func build(t *testing.T) (binary string) {
	if binary = filepath.Join(t.TempDir(), "corvid"); runtime.GOOS == "windows" {
		binary += ".exe"
	}
	run(t, exec.Command("go", "build", "-o", binary, "corvid"))
	return binary
}

// serve runs until the test ends, and returns the URL.
func serve(t *testing.T, binary string, arguments ...string) string {
	server := exec.CommandContext(t.Context(), binary, append([]string{"serve", "--listen", "127.0.0.1:0"}, arguments...)...)
	var log bytes.Buffer
	server.Stderr = &log
	output, err := server.StdoutPipe()
	if err == nil {
		err = server.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if _ = server.Wait(); t.Failed() {
			t.Logf("the end of the server's log:\n%s", log.Bytes()[max(log.Len()-1500, 0):])
		}
	})
	for lines := bufio.NewScanner(output); lines.Scan(); {
		if url, found := strings.CutPrefix(lines.Text(), "Server available on: "); found {
			return url
		}
	}
	t.Fatal("the server ended without naming its URL")
	return ""
}

func runScript(t *testing.T, name string, environment ...string) {
	// Reading the scripts makes a change to them clear Go's cache of test results.
	for _, file := range []string{name, "fixture.js", "package-lock.json"} {
		if _, err := os.ReadFile(filepath.Join("testdata", file)); err != nil {
			t.Fatal(err)
		}
	}
	node := exec.CommandContext(t.Context(), "node", "--test", "--test-timeout=60000", "--test-reporter=spec", name)
	node.Dir, node.Env = "testdata", append(os.Environ(), environment...)
	run(t, node)
}

func TestTheOfficialClient(t *testing.T) {
	needNode(t)
	binary := build(t)
	for _, script := range []string{"documents.test.js", "queries.test.js", "operating.test.js"} {
		t.Run(script, func(t *testing.T) {
			runScript(t, script, "CORVID_URL="+serve(t, binary, "--data", t.TempDir(), "--backup-dir", t.TempDir()))
		})
	}
	t.Run("certificates.test.js", func(t *testing.T) { testCertificates(t, binary) })
}
