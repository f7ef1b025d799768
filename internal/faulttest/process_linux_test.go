package faulttest

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"flag"
	"io"
	"os"
	"os/exec"
	"strings"
	"sync"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"

	"corvid/api"
	"corvid/client"
	"corvid/internal/cli"
)

var built = flag.String("binary", "", "the `path` of a built corvid (default: the same code, linked into the test)")

// roleVariable has the test binary be the program, or first hand over its disk.
const roleVariable = "CORVID_FAULTTEST_ROLE"

func TestMain(m *testing.M) {
	switch os.Getenv(roleVariable) {
	case "program":
		os.Exit(cli.Main())
	case "watched":
		_ = handOverDisk() // the parent notices, and does without
		_ = unix.Close(3)
		must(0, os.Setenv(roleVariable, "program"))
		must(0, syscall.Exec(os.Args[1], os.Args[1:], os.Environ()))
	}
	os.Exit(m.Run())
}

// process is a run of the program.
type process struct {
	*exec.Cmd
	stdout *bufio.Reader
	stderr bytes.Buffer
	// watched says that its disk is ours. life ends with the process.
	watched bool
	life    context.Context
}

// start runs the program on the site's data folder, and on a disk of ours unless that is nil.
func (s *site) start(d disk, args ...string) *process {
	self := must(os.Executable())
	args = append([]string{cmp.Or(*built, self), "--data", s.data}, args...)
	p, role := &process{Cmd: exec.Command(args[0], args[1:]...)}, "program"
	pair := must(unix.Socketpair(unix.AF_UNIX, unix.SOCK_STREAM|unix.SOCK_CLOEXEC, 0))
	ours, theirs := os.NewFile(uintptr(pair[0]), "ours"), os.NewFile(uintptr(pair[1]), "theirs")
	defer io.Closer(ours).Close()
	if d != nil {
		p.Cmd, role = exec.Command(self, args...), "watched"
		p.ExtraFiles = []*os.File{theirs}
	}
	output, input, err := os.Pipe()
	s.ok(err)
	p.Dir, p.Env = s.root, append(os.Environ(), roleVariable+"="+role, "XDG_CONFIG_HOME="+s.root)
	p.Stdout, p.Stderr, p.stdout = input, &p.stderr, bufio.NewReader(output)
	s.ok(cmp.Or(p.Start(), input.Close(), theirs.Close()))

	var running sync.WaitGroup
	var listener int
	if listener, p.watched = takeOverDisk(ours); p.watched {
		running.Go(func() { d.answer(listener, p.Process, s.root) })
	}
	life, end := context.WithCancel(context.Background())
	p.life = life
	running.Go(func() {
		_ = p.Wait() // ProcessState tells
		end()
	})
	s.Cleanup(func() {
		_ = p.Process.Kill()
		running.Wait()
		_ = output.Close()
	})
	return p
}

// finish returns the exit code, which is -1 after a kill.
func (p *process) finish() int {
	_, _ = io.Copy(io.Discard, p.stdout)
	<-p.life.Done()
	return p.ProcessState.ExitCode()
}

func (p *process) stop() int {
	_ = p.Process.Signal(syscall.SIGTERM)
	return p.finish()
}

var serving = []string{"serve", "--listen", "127.0.0.1:0", "--log-level", "error"}

// url is empty if the server ended before it was ready.
func (p *process) url() string {
	line, _ := p.stdout.ReadString('\n')
	return strings.TrimSpace(strings.TrimPrefix(line, "Server available on:"))
}

func (s *site) attach(p *process) (api.Database, error) {
	backend, err := client.Attach(p.life, client.Options{URLs: []string{p.url()}})
	if err != nil {
		return nil, err
	}
	s.Cleanup(func() { _ = backend.Close() })
	return backend.Database(p.life, api.DefaultDatabase)
}

// run expects a command to succeed.
func (s *site) run(args ...string) {
	s.Helper()
	if p := s.start(nil, args...); p.finish() != 0 {
		s.Fatalf("%v: exit code %d: %s", args, p.ProcessState.ExitCode(), &p.stderr)
	}
}

// needsDisk skips a test where a process cannot hand over its disk: before Linux 5.19, and in some sandboxes.
func needsDisk(t *testing.T) {
	if !newSite(t).start(func(diskCall) syscall.Errno { return 0 }, "--version").watched {
		t.Skip("this system has no seccomp notifications")
	}
}
