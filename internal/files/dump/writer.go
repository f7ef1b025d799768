// Package dump writes a .ravendbdump in the layout of RavenDB 4.x to 7.x.
package dump

import (
	"bufio"
	"cmp"
	"encoding/json"
	"io"
	"strconv"

	"github.com/klauspost/compress/gzip"

	"corvid/api"
	"corvid/internal/wire"
)

// opening claims a 4.2 release, so that no server takes the file for a legacy one or a newer one.
const opening = `{"BuildVersion":42000`

// Content writes an attachment's bytes.
type Content func(io.Writer, api.Attachment) error

// Writer writes sections, one after the other. A file that is not closed is visibly cut off.
type Writer struct {
	packed *gzip.Writer
	// out remembers its first error, so only the last write of an entry is checked.
	out     *bufio.Writer
	content Content

	// closer ends the open section, and separator comes before its next entry.
	closer, separator string
	// streamed has the hashes of the content in the open section.
	streamed map[string]bool
	line     []byte
}

// NewWriter starts a file.
func NewWriter(w io.Writer, content Content) *Writer {
	packed := gzip.NewWriter(w)
	d := &Writer{packed: packed, out: bufio.NewWriterSize(packed, 64<<10), content: content, streamed: map[string]bool{}}
	d.text(opening)
	return d
}

// Section is an array of entries of one kind.
type Section string

// The sections, in RavenDB's order.
const (
	Documents    Section = "Docs"
	Revisions    Section = "RevisionDocuments"
	Indexes      Section = "Indexes"
	Transformers Section = "Transformers"
	Identities   Section = "Identities"
)

// Begin ends the open section and starts another.
func (w *Writer) Begin(section Section) {
	w.text(w.closer + `,"` + string(section) + `":[`)
	w.closer, w.separator = "]", ""
	clear(w.streamed)
}

// Close completes the file.
func (w *Writer) Close() error {
	w.text(w.closer + "}")
	return cmp.Or(w.out.Flush(), w.packed.Close())
}

func (w *Writer) text(text string) { _, _ = w.out.WriteString(text) }

func (w *Writer) entry(object []byte) error {
	w.text(w.separator)
	w.separator = ","
	_, err := w.out.Write(object)
	return err
}

func encodeEntry[Entry any](w *Writer, entry Entry) error {
	object, err := json.Marshal(entry)
	if err != nil {
		return err
	}
	return w.entry(object)
}

// Identity writes the last number given out for a key such as "users|".
func (w *Writer) Identity(key string, last uint64) error {
	return encodeEntry(w, struct{ Key, Value string }{key, strconv.FormatUint(last, 10)})
}

// Transformer writes one as early 4.0 did. Later servers have none.
func (w *Writer) Transformer(transformer api.Transformer) error {
	return encodeEntry(w, struct {
		Name, TransformResults, LockMode string
		Temporary                        bool
	}{Name: transformer.Name, TransformResults: transformer.Source, LockMode: wire.Unlocked})
}
