package query

import (
	"bytes"
	"context"
	"errors"
	"time"

	"corvid/api"
	"corvid/query/internal/eval"
	"corvid/query/internal/value"
)

// CheckTransformer compiles a transformer's text, and fails with an [*api.SyntaxError].
func CheckTransformer(text string) error {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	_, err := transformerPipe(ctx, noDocuments{}, eval.Options{Text: text, Purpose: eval.Checking}, nil)
	return err
}

// Transform passes the documents with some ids through a transformer, as [Run] does a query's rows.
func Transform(ctx context.Context, source Source, req api.TransformRequest, each func(api.Row) error) error {
	encoder := rowEncoder{source: source, each: each}
	return transform(ctx, source, req.Transformer, eval.Options{Parameters: req.Parameters}, func(push rowFunc) error {
		for _, id := range req.IDs {
			d, found, err := source.Load(id)
			if found {
				err = push(value.FromDocument((*value.Document)(&d)), (*value.Document)(&d))
			}
			if err != nil {
				return err
			}
		}
		return nil
	}, encoder.deliver)
}

func transformerPipe(ctx context.Context, source Source, options eval.Options, each func(value.Value)) (*eval.Pipe, error) {
	p, err := parseOverResults(options.Text)
	if err != nil {
		return nil, err
	}
	options.Casing, options.Now = value.ExactCase, time.Now()
	return eval.New(ctx, &store{source: source}, options).NewPipe(p.calls, true, each)
}

// transform has produce push rows into a transformer, and delivers what comes out.
func transform(ctx context.Context, source Source, name string, options eval.Options, produce func(push rowFunc) error, deliver rowFunc) error {
	indexed, ok := source.(IndexSource)
	if !ok {
		return api.Errorf(api.ErrNotFound, "transformer %q not found", name)
	}
	text, err := indexed.Transformer(name)
	if err != nil {
		return err
	}
	// A place in its text must not be taken for one in the query's.
	blame := func(err error) error {
		if fault, ok := errors.AsType[*api.SyntaxError](err); ok {
			return api.Errorf(api.ErrInvalid, "transformer %q, %s", name, fault.Error())
		}
		return err
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var pipe *eval.Pipe
	options.Text, options.Purpose = text, eval.Transforming
	pipe, err = transformerPipe(ctx, source, options, func(row value.Value) {
		origin := row.Document()
		if origin == nil {
			origin = pipe.Origin()
		}
		eval.Abort(deliver(row, origin))
	})
	if err == nil {
		err = pipe.Begin()
	}
	if err != nil {
		return blame(err)
	}
	encoder := rowEncoder{source: source}
	err = produce(func(row value.Value, origin *value.Document) error {
		// The transformer may hold a row, to sort it, long after the query has reused its memory.
		if origin != nil {
			held := *origin
			held.Body, origin = bytes.Clone(held.Body), &held
		}
		if row.Document() != nil {
			return blame(pipe.Push(value.FromDocument(origin), origin))
		}
		text := row.AppendTyped(nil, encoder.appendDocument)
		return errors.Join(encoder.err, blame(pipe.Push(value.FromJSON(text), origin)))
	})
	if err != nil {
		return err
	}
	return blame(pipe.End())
}
