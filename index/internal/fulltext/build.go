package fulltext

import (
	"bytes"
	"encoding/binary"
	"math"

	"github.com/RoaringBitmap/roaring/v2"
	"github.com/blevesearch/bleve/v2/document"
	bleveapi "github.com/blevesearch/bleve_index_api"
	zap "github.com/blevesearch/zapx/v17"

	"corvid/internal/boltfile"
	"corvid/query"
)

const (
	// segmentWords bounds the memory that making a segment takes.
	segmentWords = 1 << 17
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

func (b *builder) add(ref query.Ref, field, word string, boost float64) {
	f := b.fields[field]
	if word == "" || f == nil && len(b.fields) == maxFields {
		return
	}
	if f == nil {
		f = &fieldBuilder{zapName: zapField(field)}
		b.fields[field] = f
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
		f.latest.words[word] = token
	}
	token.SetFrequency(int(weight(token.Frequency()).with(boost)))
	f.latest.length++
	f.words++
	b.words++
}

func (b *builder) full() bool { return b.words >= segmentWords || len(b.fields) >= segmentFields }

// weight is stored as a word's frequency: its count in the low byte, and above that the leading
// bits of its greatest boost, which are zero for a boost of one.
type weight uint32

const plainBoost = 0x3f80

func (w weight) count() float64 { return float64(w & 0xff) }

func (w weight) boost() float64 {
	return float64(math.Float32frombits(uint32(w>>8^plainBoost) << 16))
}

func (w weight) with(boost float64) weight {
	if w != 0 {
		boost = max(boost, w.boost())
	}
	return (weight(math.Float32bits(float32(boost))>>16)^plainBoost)<<8 | min(w&0xff+1, 0xff)
}

// save writes a builder's segment, if it has any words.
func (s *Store) save(b *builder) error {
	if len(b.refs) == 0 {
		return nil
	}
	built, size, err := new(zap.ZapPlugin).New(b.documents)
	if err != nil {
		return err
	}
	content := make([]byte, 0, 8*len(b.refs)+int(size)+zap.FooterSize+boltfile.SealSize)
	for _, ref := range b.refs {
		content = binary.BigEndian.AppendUint64(content, uint64(ref))
	}
	out := bytes.NewBuffer(content)
	if _, err := built.(*zap.SegmentBase).WriteTo(out); err != nil {
		return err
	}
	g := &segment{
		name: boltfile.NumberKey(sound(s.summaries.NextSequence())), first: b.refs[0], last: b.refs[len(b.refs)-1],
		size: uint64(len(b.refs)), fields: map[string]extent{}, dead: roaring.New(),
	}
	for name, f := range b.fields {
		g.fields[name] = f.extent
	}
	s.saveSummary(g)
	return boltfile.NewBucket(s.contents, g.name).Put(contentKey, boltfile.Seal(g.name, out.Bytes()))
}
