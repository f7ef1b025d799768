package backups

import (
	"strings"

	"corvid/tui/internal/dialog"
)

// paths reads and shows the folders and files of backups. A server's are names within its own
// backup folder, about which this machine's files say nothing.
type paths struct{ remote bool }

func (p paths) parse(typed string) string {
	if p.remote {
		return strings.TrimSpace(typed)
	}
	return dialog.AbsolutePath(typed)
}

func (p paths) show(path string) string {
	if p.remote {
		return path
	}
	return dialog.ShortPath(path)
}

func (p paths) suggest(local dialog.Suggester) dialog.Suggester {
	if p.remote {
		return nil
	}
	return local
}

// explain adds to the help of a field where its path is.
func (p paths) explain(help string) string {
	if p.remote {
		return "A name within the server's backup folder. " + help
	}
	return help
}
