package source

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"

	"corvid/api"
	"corvid/internal/files/csvtable"
	"corvid/internal/jsonstream"
	"corvid/internal/textenc"
)

// headBytes is how much text decides the format.
const headBytes = 256 << 10

// format is one layout of text.
type format struct {
	name string
	// matches sees the start of the text, which may stop anywhere.
	matches func(head []byte) bool
	read    func(*File, Emit) error
	// namesCollections says that a document without a collection is meant to have none.
	namesCollections bool
}

var linesFormat = format{name: "JSON Lines", matches: startsWith('{'), read: readValues}

// jsonFormats is in order of precedence.
var jsonFormats = []format{
	{name: "RavenDB export", matches: isDump, read: readDump, namesCollections: true},
	{name: "CouchDB rows", matches: isCouch, read: readCouch},
	{name: "MongoDB export", matches: hasMongoID, read: readMongo},
	{name: "JSON array", matches: startsWith('['), read: readValues},
	{name: "JSON object", matches: isOneObject, read: readValues},
	linesFormat,
}

// File is an export file whose format is known.
type File struct {
	req      api.ImportRequest
	table    csvtable.Options
	format   format
	unpacked *unpacker
	// text is all of the file, and head a copy of its start.
	text    textenc.Text
	head    []byte
	guesser *textenc.Guesser
	notes   []string
}

// Open finds out what r holds.
func Open(r io.Reader, req api.ImportRequest) (_ *File, err error) {
	file := &File{req: req}
	if file.table, err = tableOptions(req); err != nil {
		return nil, err
	}
	if file.unpacked, err = unpack(r); err != nil {
		return nil, err
	}
	if err = file.readHead(); err == nil {
		file.format, err = file.detect()
	}
	if err != nil {
		file.Close()
		return nil, err
	}
	return file, nil
}

func (f *File) readHead() (err error) {
	f.text, err = textenc.Decode(bufio.NewReader(f.unpacked), f.req.Encoding)
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF):
		return errCutOffAtStart
	case errors.Is(err, textenc.ErrUnknown):
		return api.Errorf(api.ErrInvalid, "--encoding: %w", err)
	case err != nil:
		return err
	}
	// A failure to read comes again after the head, once the entries before it are out.
	f.head, _ = io.ReadAll(io.LimitReader(f.text, headBytes))
	f.text.Reader = io.MultiReader(bytes.NewReader(f.head), f.text.Reader)
	return nil
}

func (f *File) detect() (format, error) {
	foreign := describeForeign(f.head, f.req.Name)
	if foreign == "" && f.declaredCSV() {
		return csvFormat, nil
	}
	for _, candidate := range jsonFormats {
		// Encrypted bytes can start with a bracket too.
		if candidate.matches(f.head) && !isEncrypted(f.req.Name) {
			return candidate, nil
		}
	}
	switch {
	case foreign != "":
	case hasObjectLine(f.head):
		return linesFormat, nil
	case !hasExtension(f.req.Name, ".json", ".jsonl", ".ndjson") && csvtable.Resembles(f.head):
		return csvFormat, nil
	}
	if more, err := jsonstream.New(f.text).More(); err != nil {
		return format{}, err
	} else if !more {
		return format{}, api.Errorf(api.ErrInvalid, "the file is empty")
	}
	if damage := f.unpacked.damageAhead(); damage != nil {
		return format{}, damage
	}
	return format{}, refuse(f.head, foreign)
}

// guessedText is for formats that are text throughout, and so may be in a code page.
func (f *File) guessedText() io.Reader {
	if f.text.Known {
		return f.text
	}
	f.guesser = textenc.NewGuesser(f.text)
	return f.guesser
}

func (f *File) jsonText() *jsonstream.Stream { return jsonstream.New(f.guessedText()) }

func (f *File) note(note string) {
	if !slices.Contains(f.notes, note) {
		f.notes = append(f.notes, note)
	}
}

// Notes tells of the guesses that [File.Read] made.
func (f *File) Notes() []string { return f.notes }

// Format names the kind of file, such as "RavenDB export (gzip)". [File.Read] may sharpen it.
func (f *File) Format() string {
	wrapping := slices.DeleteFunc([]string{f.text.Name, f.unpacked.name}, func(name string) bool { return name == "" })
	if len(wrapping) == 0 {
		return f.format.name
	}
	return f.format.name + " (" + strings.Join(wrapping, ", ") + ")"
}

// NamesCollections reports whether the format gives every document its collection, so that one
// without is meant to have none.
func (f *File) NamesCollections() bool { return f.format.namesCollections }

// Read emits every entry that is whole, up to the end of the file or its first fault.
func (f *File) Read(emit Emit) error {
	err := f.format.read(f, emit)
	if f.guesser != nil && f.guesser.Legacy() {
		f.text.Name = "Windows-1252"
		f.note("the file is not UTF-8, and is read as Windows-1252; --encoding names another code page")
	}
	if errors.Is(err, api.ErrInvalid) {
		if damage := f.unpacked.damageAhead(); damage != nil {
			return damage
		}
	}
	return err
}

// IsSmugglerDump reports whether the file is a dump that RavenDB 4.0 or later wrote, or could have.
func (f *File) IsSmugglerDump() bool {
	build := buildVersion.FindSubmatch(f.head)
	if !f.format.namesCollections || build == nil {
		return false
	}
	number, _ := wholeNumber(build[1])
	return !isLegacyBuild(number)
}

var buildVersion = regexp.MustCompile(`^\s*\{\s*"BuildVersion"\s*:\s*(\d+)`)

// CopyTo has [File.Read] write the text that it reads to w, unpacked.
func (f *File) CopyTo(w io.Writer) { f.text.Reader = io.TeeReader(f.text.Reader, w) }

// Close releases the decompressor. It leaves the reader given to [Open] open.
func (f *File) Close() { f.unpacked.close() }
