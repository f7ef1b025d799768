package raven

import (
	"bufio"
	"encoding/json"
	"strings"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/internal/rows"
	"corvid/internal/server/route"
	"corvid/internal/wire"
)

func streamQuery(c *route.Call) error {
	p := paramsOf(c)
	switch format := p.text("format"); strings.ToLower(format) {
	case "":
		return withAnswer(c, p, func(a *answer) error { return writeWithResults(c, a.stats(c), a) })
	case "json":
		return withAnswer(c, p, func(a *answer) error {
			c.Header().Set("Content-Disposition", `attachment; filename="query_result.json"`)
			return writeWithResults(c, a.stats(c), a)
		})
	case "jsonl":
		return withAnswer(c, p, func(a *answer) error { return writeQueryLines(c, a) })
	case "csv":
		return withAnswer(c, p, func(a *answer) error { return writeQueryCSV(c, a, p.all("field")) })
	default:
		return api.Errorf(api.ErrInvalid, "the format is json, jsonl or csv, not %q", format)
	}
}

func writeQueryLines(c *route.Call, a *answer) error {
	c.Header().Set("Content-Type", "application/jsonl; charset=utf-8")
	w := bufio.NewWriterSize(c, 32<<10)
	if err := json.NewEncoder(w).Encode(wire.QueryLine{Stats: new(a.stats(c))}); err != nil {
		return err
	}
	var line []byte
	err := a.rows.Each(func(row []byte) error {
		line = append(append(append(line[:0], `{"Item":`...), row...), "}\n"...)
		_, err := w.Write(line)
		return err
	})
	if err != nil {
		return err
	}
	return w.Flush()
}

// writeQueryCSV has the named fields as its columns, or else all.
func writeQueryCSV(c *route.Call, a *answer, fields []string) error {
	c.Header().Set("Content-Type", "text/csv; charset=utf-8")
	c.Header().Set("Content-Disposition", `attachment; filename="query_result.csv"`)
	if len(fields) == 0 {
		return rows.Write(c, rows.CSV{}.Printer, a.rows.Each)
	}
	w, cells := bufio.NewWriterSize(c, 32<<10), make([][]byte, len(fields))
	for i, field := range fields {
		// A cell that starts with @ would be guarded as a formula.
		if cells[i] = jsondoc.AppendString(nil, field); field == "@id" {
			cells[i] = []byte(`"Id"`)
		}
	}
	line := rows.CSV{}.AppendLine(nil, cells)
	_, _ = w.Write(line) // a later call reports it
	err := a.rows.Each(func(row []byte) error {
		for i, field := range fields {
			cells[i] = cellOf(row, field)
		}
		line = rows.CSV{}.AppendLine(line[:0], cells)
		_, err := w.Write(line)
		return err
	})
	if err != nil {
		return err
	}
	return w.Flush()
}

func cellOf(row []byte, field string) []byte {
	if value := jsondoc.Get(row, field); value != nil {
		return value
	} else if field == "@id" {
		return jsondoc.Get(row, metadataMember, field)
	}
	return jsondoc.Get(row, strings.Split(field, ".")...)
}
