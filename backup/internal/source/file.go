package source

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"

	"corvid/api"
	"corvid/backup/internal/jsonstream"
	"corvid/internal/textenc"
)

// format is one layout of text.
type format struct {
	name string
	// matches sees the start of the text, which may stop anywhere.
	matches func(head []byte) bool
	read    func(*jsonstream.Stream, Emit) error
	// namesCollections says that a document without a collection is meant to have none.
	namesCollections bool
}

// formats is in order of precedence.
var formats = []format{
	{name: "RavenDB export", matches: isDump, read: readDump, namesCollections: true},
	{name: "JSON array", matches: startsWith('['), read: readValues},
	{name: "JSON object", matches: isOneObject, read: readValues},
	{name: "JSON Lines", matches: startsWith('{'), read: readValues},
}

// File is an export file whose format is known.
type File struct {
	format   format
	wrapping []string
	unpacked *unpacker
	stream   *jsonstream.Stream
}

// Open finds out what r holds. The name only sharpens the message for what cannot be read.
func Open(r io.Reader, name string) (*File, error) {
	unpacked, err := unpack(r)
	if err != nil {
		return nil, err
	}
	file := &File{unpacked: unpacked}
	if err := file.detect(name); err != nil {
		file.Close()
		return nil, err
	}
	return file, nil
}

func (f *File) detect(name string) error {
	text, encoding, err := textenc.NewReader(bufio.NewReader(f.unpacked))
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return errCutOffAtStart
	} else if err != nil {
		return err
	}
	for _, wrapping := range []string{encoding, f.unpacked.name} {
		if wrapping != "" {
			f.wrapping = append(f.wrapping, wrapping)
		}
	}
	f.stream = jsonstream.New(text)
	head := bytes.Clone(f.stream.Head())
	for _, candidate := range formats {
		// Encrypted bytes can start with a bracket too.
		if candidate.matches(head) && !isEncrypted(name) {
			f.format = candidate
			return nil
		}
	}
	if more, err := f.stream.More(); err != nil {
		return err
	} else if !more {
		return api.Errorf(api.ErrInvalid, "the file is empty")
	}
	if damage := f.unpacked.damageAhead(); damage != nil {
		return damage
	}
	return refuse(head, name)
}

// Format names the kind of file, such as "RavenDB export (gzip)".
func (f *File) Format() string {
	if len(f.wrapping) == 0 {
		return f.format.name
	}
	return f.format.name + " (" + strings.Join(f.wrapping, ", ") + ")"
}

// NamesCollections reports whether the format gives every document its collection, so that one
// without is meant to have none.
func (f *File) NamesCollections() bool { return f.format.namesCollections }

// Read emits every entry that is whole, up to the end of the file or its first fault.
func (f *File) Read(emit Emit) error {
	err := f.format.read(f.stream, emit)
	if errors.Is(err, api.ErrInvalid) {
		if damage := f.unpacked.damageAhead(); damage != nil {
			return damage
		}
	}
	return err
}

// Close releases the decompressor. It leaves the reader given to [Open] open.
func (f *File) Close() { f.unpacked.close() }
