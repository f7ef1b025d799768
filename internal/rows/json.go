package rows

import "bufio"

// JSON is JSON Lines, or one array with a row to a line.
type JSON struct {
	Array bool
	// Append, if set, spells a row in place of its own bytes.
	Append func(dst, row []byte) []byte
}

// Printer starts a list.
func (j JSON) Printer(w *bufio.Writer) Printer {
	if j.Append == nil {
		j.Append = func(dst, row []byte) []byte { return append(dst, row...) }
	}
	return &jsonPrinter{JSON: j, w: w}
}

type jsonPrinter struct {
	JSON
	w       *bufio.Writer
	text    []byte
	started bool
}

func (p *jsonPrinter) Row(row []byte) error {
	switch text := p.text[:0]; {
	case !p.Array:
		p.text = append(p.Append(text, row), '\n')
	case p.started:
		p.text = p.Append(append(text, ",\n"...), row)
	default:
		p.text = p.Append(append(text, "[\n"...), row)
	}
	p.started = true
	_, err := p.w.Write(p.text)
	return err
}

func (p *jsonPrinter) End(complete bool) (err error) {
	switch {
	case !p.Array:
	case complete && p.started:
		_, err = p.w.WriteString("\n]\n")
	case complete:
		_, err = p.w.WriteString("[]\n")
	case p.started:
		err = p.w.WriteByte('\n')
	}
	return err
}
