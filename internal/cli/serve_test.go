package cli_test

import (
	"bufio"
	"os"
	"os/exec"
	"strings"
	"syscall"

	"github.com/rogpeppe/go-internal/testscript"

	"corvid/internal/config"
)

type serversKey struct{}

// serve runs "serve VARIABLE ARGS…", which starts a server and puts its URL in VARIABLE.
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
	servers := script.Value(serversKey{}).(*[]*exec.Cmd)
	*servers = append(*servers, command)
}

// stopServing stops the latest server, which must exit with 0.
func stopServing(script *testscript.TestScript, _ bool, _ []string) {
	servers := script.Value(serversKey{}).(*[]*exec.Cmd)
	last := (*servers)[len(*servers)-1]
	*servers = (*servers)[:len(*servers)-1]
	script.Check(last.Process.Signal(syscall.SIGTERM))
	script.Check(last.Wait())
}

// expand replaces the variables in a file.
func expand(script *testscript.TestScript, _ bool, args []string) {
	script.Check(os.WriteFile(script.MkAbs(args[0]), []byte(os.Expand(script.ReadFile(args[0]), script.Getenv)), 0o600))
}
