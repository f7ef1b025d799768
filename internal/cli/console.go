package cli

import (
	"bufio"
	"context"
	"io"
	"os"
	"strings"

	"golang.org/x/term"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/internal/textenc"
)

// console is the three standard streams, and which of them are terminals.
type console struct {
	stdin                                io.Reader
	stdout, stderr                       io.Writer
	inTerminal, outTerminal, errTerminal bool
	// width is the terminal's, and zero without one.
	width int
}

func systemConsole() console {
	isTerminal := func(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }
	c := console{
		stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr,
		inTerminal: isTerminal(os.Stdin), outTerminal: isTerminal(os.Stdout), errTerminal: isTerminal(os.Stderr),
	}
	for _, f := range []*os.File{os.Stderr, os.Stdout} {
		if width, _, err := term.GetSize(int(f.Fd())); err == nil && width > 0 {
			c.width = width
		}
	}
	if c.width == 0 && (c.outTerminal || c.errTerminal) {
		c.width = 80
	}
	return c
}

// safeLines makes text harmless to a terminal but keeps its line ends.
func safeLines(text string) string {
	lines := strings.Split(strings.TrimRight(text, "\n"), "\n")
	for i, line := range lines {
		lines[i] = termtext.Safe(strings.ReplaceAll(line, "\t", "  "))
	}
	return strings.Join(lines, "\n")
}

// tell writes to stderr, where a failure has nowhere to be reported.
func (c console) tell(text string) { _, _ = io.WriteString(c.stderr, text) }

func (c console) note(text string) { c.tell(safeLines(text) + "\n") }

func (c console) warn(warnings []api.Warning) {
	for _, warning := range warnings {
		c.note("warning: " + warning.String())
	}
}

// interactive reports whether someone is there to answer. In a pipe nothing asks.
func (c console) interactive() bool { return c.inTerminal && c.outTerminal && c.errTerminal }

// confirm fails with errDeclined unless the answer is yes.
func (c console) confirm(ctx context.Context, question string) error {
	c.tell(safeLines(question) + " [y/N] ")
	input := interruptible(ctx, c.stdin)
	defer input.Close()
	answer, err := bufio.NewReader(input).ReadString('\n')
	if err != nil {
		c.tell("\n")
	}
	if answer = strings.ToLower(strings.TrimSpace(answer)); answer == "y" || answer == "yes" {
		return nil
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return errDeclined
}

// interruptible lets ctrl+c end a read that waits on a terminal or a pipe.
func interruptible(ctx context.Context, r io.Reader) io.ReadCloser {
	reader, writer := io.Pipe()
	stop := context.AfterFunc(ctx, func() { writer.CloseWithError(ctx.Err()) })
	go func() {
		defer stop()
		_, err := io.Copy(writer, r)
		writer.CloseWithError(err)
	}()
	return reader
}

const standardStream = "-"

// openInput opens a file, or stdin for "-". The size is zero if it is unknown.
func (c console) openInput(ctx context.Context, path string) (input io.ReadCloser, size int64, err error) {
	if path == standardStream {
		if c.inTerminal {
			c.note("Reading from the terminal; ctrl+d ends the input.")
		}
		return interruptible(ctx, c.stdin), 0, nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, 0, err
	}
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
		size = info.Size()
	}
	return file, size, nil
}

// readText reads a whole file, or stdin, as UTF-8. It stops just past limit bytes.
func (c console) readText(ctx context.Context, path string, limit int64) ([]byte, error) {
	input, _, err := c.openInput(ctx, path)
	if err != nil {
		return nil, err
	}
	defer input.Close()
	text, _, err := textenc.NewReader(bufio.NewReader(input))
	if err != nil {
		return nil, err
	}
	return io.ReadAll(io.LimitReader(text, limit+1))
}

// pathOrStream returns the argument at an index, or "-" if there is none.
func pathOrStream(args []string, index int) string {
	if index < len(args) {
		return args[index]
	}
	return standardStream
}
