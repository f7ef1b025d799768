package query

import (
	"bytes"
	"context"
	"io"

	"corvid/api"
	"corvid/internal/script"
	"corvid/query/internal/eval"
	"corvid/query/internal/value"
)

func (p *IndexProgram) compileScripts() error {
	index, err := script.CompileIndex(p.definition.Maps, p.definition.Reduce, p.definition.AdditionalSources)
	if err != nil {
		return err
	}
	// A script can return anything, so nothing is promised of its entries.
	p.outline = outline{collections: index.Collections(), fields: index.Fields(), loads: index.Loads(), dynamic: true, fansOut: !p.Reduces()}
	p.start = func(ctx context.Context, documents *store) (mapReducer, error) {
		host := eval.ScriptHost(documents)
		if files, ok := documents.source.(attachmentSource); ok {
			host.Attachment = func(attachment api.Attachment) ([]byte, error) {
				var content bytes.Buffer
				err := files.CopyAttachment(&content, attachment)
				return content.Bytes(), err
			}
		}
		runner, err := index.NewRunner(ctx, host)
		return scriptWorker{runner, documents}, err
	}
	return nil
}

// attachmentSource is a [Source] whose attachments a map can read.
type attachmentSource interface {
	CopyAttachment(w io.Writer, attachment api.Attachment) error
}

type scriptWorker struct {
	*script.IndexRunner
	documents *store
}

func (w scriptWorker) Map(collection string, doc Doc, emit func(entry []byte)) error {
	return w.IndexRunner.Map(collection, eval.ScriptValue(w.documents, (*value.Document)(&doc)), emit)
}

func (w scriptWorker) GroupKey(dst, entry []byte) ([]byte, error) {
	key, err := w.IndexRunner.GroupKey(entry)
	return append(dst, key...), err
}
