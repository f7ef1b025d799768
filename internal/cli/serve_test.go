package cli_test

import (
	"bufio"
	"crypto/x509"
	"encoding/pem"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
	"software.sslmate.com/src/go-pkcs12"

	"corvid/internal/config"
	"corvid/internal/server/servertest"
)

type (
	serversKey struct{}
	testKey    struct{}
)

// serve runs "serve VARIABLE ARGS…", which starts a server and puts its URL in VARIABLE,
// and its host and port in VARIABLE_ADDRESS.
func serve(script *testscript.TestScript, _ bool, args []string) {
	command := exec.Command("corvid", append([]string{"serve", "--listen", "127.0.0.1:0"}, args[1:]...)...)
	command.Dir = script.MkAbs(".")
	command.Env = append(os.Environ(), config.DataVariable+"="+script.Getenv(config.DataVariable))
	stdout, err := command.StdoutPipe()
	script.Check(err)
	script.Check(command.Start())
	script.Defer(func() { _ = command.Process.Kill() })
	line, err := bufio.NewReader(stdout).ReadString('\n')
	script.Check(err)
	url, found := strings.CutPrefix(strings.TrimSpace(line), "Server available on: ")
	if !found {
		script.Fatalf("the server says %q", line)
	}
	script.Setenv(args[0], url)
	script.Setenv(args[0]+"_ADDRESS", url[strings.LastIndex(url, "/")+1:])
	servers := script.Value(serversKey{}).(*[]*exec.Cmd)
	*servers = append(*servers, command)
}

// stopServing stops the latest server, which must exit with 0.
func stopServing(script *testscript.TestScript, _ bool, _ []string) {
	last := takeLatestServer(script)
	script.Check(last.Process.Signal(syscall.SIGTERM))
	script.Check(last.Wait())
}

// killServer ends the latest server as a power cut would.
func killServer(script *testscript.TestScript, _ bool, _ []string) {
	last := takeLatestServer(script)
	script.Check(last.Process.Kill())
	_ = last.Wait() // it says that it was killed
}

func takeLatestServer(script *testscript.TestScript) *exec.Cmd {
	servers := script.Value(serversKey{}).(*[]*exec.Cmd)
	last := (*servers)[len(*servers)-1]
	*servers = (*servers)[:len(*servers)-1]
	return last
}

// certificate runs "certificate NAME", which makes NAME.crt, NAME.pem with the key too, and NAME.pfx with the password "sesame".
func certificate(script *testscript.TestScript, _ bool, args []string) {
	made := servertest.Certificate(script.Value(testKey{}).(testing.TB), args[0], time.Now().Add(time.Hour))
	key, err := x509.MarshalPKCS8PrivateKey(made.PrivateKey)
	script.Check(err)
	pfx, err := pkcs12.Modern.Encode(made.PrivateKey, made.Leaf, nil, "sesame")
	script.Check(err)
	public := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: made.Leaf.Raw})
	both := append(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key}), public...)
	for extension, content := range map[string][]byte{".crt": public, ".pem": both, ".pfx": pfx} {
		script.Check(os.WriteFile(script.MkAbs(args[0]+extension), content, 0o600))
	}
}

// capture runs "capture VARIABLE REGEXP", which keeps the first group's match in the last stdout.
func capture(script *testscript.TestScript, _ bool, args []string) {
	found := regexp.MustCompile(args[1]).FindStringSubmatch(script.ReadFile("stdout"))
	if found == nil {
		script.Fatalf("stdout has no %s", args[1])
	}
	script.Setenv(args[0], found[1])
}

// expand replaces the variables in a file.
func expand(script *testscript.TestScript, _ bool, args []string) {
	script.Check(os.WriteFile(script.MkAbs(args[0]), []byte(os.Expand(script.ReadFile(args[0]), script.Getenv)), 0o600))
}
