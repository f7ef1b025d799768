package fulltext

import (
	"bytes"
	"encoding/binary"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"
	"github.com/blevesearch/bleve/v2/document"
	bleveapi "github.com/blevesearch/bleve_index_api"
	zap "github.com/blevesearch/zapx/v17"
	"golang.org/x/sync/errgroup"

	"corvid/internal/boltfile"
	"corvid/query"
)

const (
	// segmentWords bounds the memory that making a segment takes.
	segmentWords = 1 << 16
	// segmentFields ends a segment early, because zap spends time on every field for every document.
	segmentFields = 1 << 10
	// maxFields is about what zap can number.
	maxFields = 60_000
)

// builder gathers the words of ascending refs for one segment.
type builder struct {
	refs      []query.Ref
	documents []bleveapi.Document
	fields    map[string]*fieldBuilder
	words     int
	spellings map[string]string
	spare     []bleveapi.TokenFreq
}

type fieldBuilder struct {
	extent
	zapName string
	// latest belongs to the document of ref.
	latest *analysedField
	ref    query.Ref
}

// analysedField gives bleve words that need no analysis.
type analysedField struct {
	name   string
	length int
	words  bleveapi.TokenFrequencies
}

func (f *analysedField) Name() string                                        { return f.name }
func (f *analysedField) AnalyzedLength() int                                 { return f.length }
func (f *analysedField) AnalyzedTokenFrequencies() bleveapi.TokenFrequencies { return f.words }
func (f *analysedField) Analyze()                                            {}
func (f *analysedField) Value() []byte                                       { return nil }
func (f *analysedField) ArrayPositions() []uint64                            { return nil }
func (f *analysedField) EncodedFieldType() byte                              { return 't' }
func (f *analysedField) NumPlainTextBytes() uint64                           { return 0 }
func (f *analysedField) Size() int                                           { return 0 }

func (f *analysedField) Options() bleveapi.FieldIndexingOptions {
	if f == noID {
		return bleveapi.StoreField
	}
	return bleveapi.IndexField
}

// noID is the id that zap demands. Documents are known by their position instead.
var noID = &analysedField{name: "_id"}

func newBuilder() *builder {
	return &builder{fields: map[string]*fieldBuilder{}, spellings: map[string]string{}}
}

func (b *builder) add(ref query.Ref, field, word string) {
	f := b.fields[field]
	if word == "" || f == nil && len(b.fields) == maxFields {
		return
	}
	if f == nil {
		f = &fieldBuilder{zapName: zapField(field)}
		b.fields[strings.Clone(field)] = f
	}
	if len(b.refs) == 0 || b.refs[len(b.refs)-1] != ref {
		b.refs = append(b.refs, ref)
		b.documents = append(b.documents, &document.Document{Fields: append(make([]document.Field, 0, 2), noID)})
	}
	if f.ref != ref {
		f.ref, f.latest = ref, &analysedField{name: f.zapName, words: bleveapi.TokenFrequencies{}}
		f.refs++
		b.documents[len(b.documents)-1].(*document.Document).AddField(f.latest)
	}
	token := f.latest.words[word]
	if token == nil {
		if len(b.spare) == 0 {
			b.spare = make([]bleveapi.TokenFreq, 256)
		}
		token, b.spare = &b.spare[0], b.spare[1:]
		f.latest.words[b.own(word)] = token
	}
	token.SetFrequency(token.Frequency() + 1)
	f.latest.length++
	f.words++
	b.words++
}

// own returns a copy of a word, which is only lent, shared by all the documents that have it.
func (b *builder) own(word string) string {
	kept, known := b.spellings[word]
	if !known {
		kept = strings.Clone(word)
		b.spellings[kept] = kept
	}
	return kept
}

func (b *builder) full() bool { return b.words >= segmentWords || len(b.fields) >= segmentFields }

// encode gives the refs and the zap data, with room for a seal.
func (b *builder) encode() ([]byte, error) {
	built, size, err := new(zap.ZapPlugin).New(b.documents)
	if err != nil {
		return nil, err
	}
	content := make([]byte, 0, 8*len(b.refs)+int(size)+zap.FooterSize+boltfile.SealSize)
	for _, ref := range b.refs {
		content = binary.BigEndian.AppendUint64(content, uint64(ref))
	}
	out := bytes.NewBuffer(content)
	_, err = built.(*zap.SegmentBase).WriteTo(out)
	return out.Bytes(), err
}

// draft is a segment that is being encoded.
type draft struct {
	segment
	content []byte
}

// finish starts encoding in the background, once the group has room.
func (b *builder) finish(encoders *errgroup.Group) *draft {
	d := &draft{segment: segment{
		first: b.refs[0], last: b.refs[len(b.refs)-1], size: uint64(len(b.refs)), fields: map[string]extent{}, dead: roaring.New(),
	}}
	for name, f := range b.fields {
		d.fields[name] = f.extent
	}
	encoders.Go(func() (err error) {
		d.content, err = b.encode()
		return err
	})
	return d
}

func (s *Store) save(d *draft) {
	d.name = boltfile.NumberKey(sound(s.summaries.NextSequence()))
	s.saveSummary(&d.segment)
	boltfile.Must(s.contents.Create(d.name).Put(contentKey, boltfile.Seal(d.name, d.content)))
}
