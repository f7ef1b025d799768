package documents

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"

	"github.com/kballard/go-shellquote"

	"corvid/api"
	"corvid/internal/textenc"
	"corvid/tui/internal/ui"
)

// editOutside hands a document to the user's own editor. What comes back goes through the studio's
// editor, so that a fault in it or a clash loses nothing.
func (p *Pane) editOutside(doc api.Document) {
	ui.Start(p.env, nil, ui.Work[*exec.Cmd]{
		Hold: true,
		Do: func(context.Context, api.ProgressFunc) (*exec.Cmd, error) {
			return prepareEditor(editableText(doc) + "\n")
		},
		Done: func(command *exec.Cmd) {
			p.env.Exec(command, func(exit error) { p.takeBack(doc, command.Args[len(command.Args)-1], exit) })
		},
	})
}

// prepareEditor writes the text to a private folder, and makes the command that edits it.
func prepareEditor(text string) (*exec.Cmd, error) {
	words, err := editorWords()
	if err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp("", "corvid-edit-")
	if err != nil {
		return nil, err
	}
	path := filepath.Join(dir, "document.json")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		return nil, errors.Join(err, os.RemoveAll(dir))
	}
	return exec.Command(words[0], append(words[1:], path)...), nil
}

func editorWords() ([]string, error) {
	fallback := "vi"
	if runtime.GOOS == "windows" {
		fallback = "notepad"
	}
	setting := cmp.Or(os.Getenv("VISUAL"), os.Getenv("EDITOR"), fallback)
	if _, err := exec.LookPath(setting); err == nil {
		return []string{setting}, nil // a bare path may hold spaces and backslashes
	}
	words, err := shellquote.Split(setting)
	if err == nil && len(words) == 0 {
		err = errors.New("it is blank")
	}
	if err == nil {
		_, err = exec.LookPath(words[0])
	}
	if err != nil {
		return nil, fmt.Errorf("cannot run the editor %q (set $VISUAL or $EDITOR): %w", setting, err)
	}
	return words, nil
}

func (p *Pane) takeBack(doc api.Document, path string, exit error) {
	ui.Start(p.env, nil, ui.Work[string]{
		Hold: true,
		Do: func(context.Context, api.ProgressFunc) (string, error) {
			text, err := readText(path)
			if err != nil {
				return "", err // the file stays, and the error names it
			}
			return text, os.RemoveAll(filepath.Dir(path))
		},
		Done: func(text string) {
			original := editableText(doc) + "\n"
			if exit != nil {
				p.env.Fail(fmt.Errorf("not saved, because the editor failed: %w", exit))
				if text == original {
					return
				}
			}
			e := p.startEditing(&doc, original)
			p.env.Do(e.editor.Replace(0, e.editor.Len(), text))
			e.compare()
			if exit == nil {
				e.save()
			}
		},
	})
}

func readText(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer func() { _ = file.Close() }()
	decoded, _, err := textenc.NewReader(bufio.NewReader(file))
	if err != nil {
		return "", fmt.Errorf("read %s: %w", path, err)
	}
	text, err := io.ReadAll(decoded)
	return string(text), err
}
