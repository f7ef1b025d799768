package cli_test

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"corvid/internal/cli"
	"corvid/internal/config"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"corvid": func() { os.Exit(cli.Main()) }})
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			env.Setenv(config.DataVariable, filepath.Join(env.WorkDir, "data"))
			env.Values[serversKey{}] = new([]*exec.Cmd)
			env.Values[testKey{}] = t
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"fails": fails, "serve": serve, "stop-serving": stopServing, "kill-server": killServer,
			"expand": expand, "capture": capture, "certificate": certificate,
		},
	})
}

// fails runs "fails CODE ARGS…", which expects corvid ARGS… to exit with CODE.
func fails(script *testscript.TestScript, _ bool, args []string) {
	err := script.Exec("corvid", args[1:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); !ok || strconv.Itoa(exit.ExitCode()) != args[0] {
		script.Fatalf("got %v, want exit code %s", err, args[0])
	}
}
