package conflicts

import (
	"bytes"
	"context"
	"errors"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/tui/internal/ui"
)

// maxFileText is the size of the largest attachment that is shown.
const maxFileText = 256 << 10

// read shows a row in full. Attachments that are text come with their lines, since a digest helps nobody to choose.
func (p *Pane) read(d *draft, r row) {
	if !isAttachment(r) {
		p.reading = newReading(p.env, d, r, r.values)
		return
	}
	db, id, sources := p.env.DB, d.conflict.ID, d.sources
	ui.Start(p.env, nil, ui.Work[[][]byte]{
		Label: "Reading " + r.label(), Hold: true,
		Do: func(ctx context.Context, _ api.ProgressFunc) (values [][]byte, err error) {
			values = slices.Clone(r.values)
			for i, s := range sources {
				if file, is := r.Attachment(values[i]); is {
					if values[i], err = withText(ctx, db, id, s.Etag, file); err != nil {
						return nil, err
					}
				}
			}
			return values, nil
		},
		Done: func(values [][]byte) {
			// Otherwise a further version has arrived, and the values are not those of the columns.
			if len(d.sources) == len(values) {
				p.reading = newReading(p.env, d, r, values)
			}
		},
	})
}

func withText(ctx context.Context, db api.Attachments, id string, etag api.Etag, file api.Attachment) ([]byte, error) {
	content, err := smallContent(ctx, db, id, etag, file)
	if err != nil {
		return nil, err
	}
	shown := struct {
		Text []string `json:",omitempty"`
		api.Attachment
	}{Attachment: file}
	if len(content) > 0 && utf8.Valid(content) && !bytes.ContainsRune(content, 0) {
		shown.Text = strings.Split(strings.TrimSuffix(string(content), "\n"), "\n")
	}
	return jsondoc.Marshal(shown)
}

// smallContent is nil for a large file, and for one that the server does not hold or give.
func smallContent(ctx context.Context, db api.Attachments, id string, etag api.Etag, file api.Attachment) ([]byte, error) {
	if file.Size > maxFileText {
		return nil, nil
	}
	found, content, err := db.OpenAttachmentAt(ctx, id, file.Name, etag)
	if errors.Is(err, api.ErrNotFound) || errors.Is(err, api.ErrUnavailable) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	defer io.Closer(content).Close()
	if found.Hash != file.Hash {
		return nil, nil
	}
	return io.ReadAll(io.LimitReader(content, maxFileText))
}
