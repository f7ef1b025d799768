package raven

import (
	"bytes"
	"context"
	"strconv"
	"strings"

	"corvid/api"
	"corvid/query"
)

// answer makes a single answer, which RQL does not have, of the rows.
func (x *execution) answer(ctx context.Context, each func(api.Row) error) (err error) {
	var row api.Row
	switch x.Answer {
	case "Count", "LongCount":
		row, err = x.counted(ctx)
	case "Sum", "Average", "Min", "Max":
		row, err = x.aggregated(ctx)
	default:
		row, err = x.picked(ctx)
	}
	if err != nil {
		return err
	}
	x.result.Rows, x.result.Scalar = 1, true
	return each(row)
}

func (x *execution) counted(ctx context.Context) (api.Row, error) {
	count, summary, err := x.db.count(ctx, x.Translation, x.statement)
	if err != nil {
		return api.Row{}, err
	}
	return api.Row{JSON: []byte(strconv.Itoa(count))}, x.describe(summary)
}

// picked is for the answers that one or two rows settle.
func (x *execution) picked(ctx context.Context) (row api.Row, err error) {
	err = x.rows(ctx, 1, func(first api.Row) error {
		row, row.JSON = first, bytes.Clone(first.JSON)
		return nil
	})
	switch found := x.result.Rows; {
	case err != nil:
	case x.Answer == "Any":
		row = api.Row{JSON: strconv.AppendBool(nil, found > 0)}
	case found > 1:
		err = api.Errorf(api.ErrInvalid, "%s found more than one element", x.Answer)
	case found == 0 && strings.HasSuffix(x.Answer, "OrDefault"):
		row.JSON = []byte("null")
	case found == 0:
		err = api.Errorf(api.ErrInvalid, "%s found no element; %[1]sOrDefault gives null", x.Answer)
	}
	return row, err
}

// aggregated passes the values through Corvid's own evaluator, whose sums are exact.
func (x *execution) aggregated(ctx context.Context) (row api.Row, err error) {
	var failed error
	values := streamed(func(yield func(query.Doc) bool) error {
		failed = x.rows(ctx, 0, func(value api.Row) error {
			if !yield(query.Doc{ID: []byte(value.ID), Body: append(append([]byte(`{"V":`), value.JSON...), '}')}) {
				return errEnough
			}
			return nil
		})
		return failed
	})
	_, err = query.Run(ctx, values, api.QueryRequest{Text: "docs." + x.Answer + "(d => d.V)"}, func(answer api.Row) error {
		row.JSON = bytes.Clone(answer.JSON)
		return nil
	})
	if fault, ok := err.(*api.SyntaxError); ok && failed == nil { //nolint:errorlint // Its place is in our text.
		err = api.Errorf(api.ErrInvalid, "%s", fault.Message)
	}
	return row, err
}

// streamed is a source of one part, which is read once.
type streamed query.Part

func (streamed) Collections() []api.Collection { return nil }

func (s streamed) Scan(string) ([]query.Part, error) { return []query.Part{query.Part(s)}, nil }

func (streamed) Load(string) (query.Doc, bool, error) { return query.Doc{}, false, nil }

func (streamed) Document(doc query.Doc) (api.Document, error) {
	return api.Document{ID: string(doc.ID), Body: doc.Body}, nil
}
