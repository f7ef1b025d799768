// Package fulltext keeps the words of an index as bleve segments inside its bbolt file.
//
// A segment is an immutable inverted index of some refs. Since it is a bbolt value, it commits
// together with the entries that it was made from, and a read transaction is a snapshot of both.
// Removing a ref only marks it; small and mostly dead segments are made again from their entries.
//
// Damage is a panic for [boltfile.Guard].
package fulltext

import (
	"encoding/binary"
	"sort"
	"sync"

	"github.com/RoaringBitmap/roaring/v2"
	zapapi "github.com/blevesearch/scorch_segment_api/v2"
	zap "github.com/blevesearch/zapx/v17"
	bolt "go.etcd.io/bbolt"

	"corvid/internal/boltfile"
	"corvid/query"
)

var (
	summariesBucket = []byte("segments") // number → summary
	// Each segment has a bucket of its own, or bbolt would copy it whenever a neighbour changes.
	contentsBucket = []byte("segment contents") // number → contentKey → refs, zap data
	contentKey     = []byte("content")
)

// Create makes the buckets.
func Create(tx *bolt.Tx) {
	boltfile.Create(tx, summariesBucket)
	boltfile.Create(tx, contentsBucket)
}

// Verified remembers which of a file's segments have had their checksums checked, which takes too
// long to do at every search. The zero value knows none.
type Verified struct{ numbers sync.Map }

// Store is the segments as one transaction sees them, for one goroutine.
type Store struct {
	summaries, contents *boltfile.Bucket
	verified            *Verified
	segments            []*segment
}

type segment struct {
	name        []byte
	first, last query.Ref
	size        uint64
	fields      map[string]extent
	// dead holds positions in refs.
	dead *roaring.Bitmap
}

// extent is how much text a field has.
type extent struct{ refs, words uint64 }

// Open reads the list of segments.
func Open(tx *bolt.Tx, verified *Verified) *Store {
	s := &Store{summaries: boltfile.Needed(tx, summariesBucket), contents: boltfile.Needed(tx, contentsBucket), verified: verified}
	cursor := s.summaries.Cursor()
	for name, sealed := cursor.First(); name != nil; name, sealed = cursor.Next() {
		d := boltfile.Decode(boltfile.Unseal(name, sealed))
		g := &segment{name: name, first: query.Ref(d.Uint()), last: query.Ref(d.Uint()), size: d.Uint(), fields: map[string]extent{}, dead: roaring.New()}
		boltfile.Must(g.dead.UnmarshalBinary(d.Bytes()))
		for d.More() {
			field := d.Text()
			g.fields[field] = extent{refs: d.Uint(), words: d.Uint()}
		}
		s.segments = append(s.segments, g)
	}
	return s
}

func (s *Store) saveSummary(g *segment) {
	dead, err := g.dead.ToBytes()
	boltfile.Must(err)
	out := boltfile.AppendUint(boltfile.AppendUint(boltfile.AppendUint(nil, g.first), g.last), g.size)
	out = boltfile.AppendBytes(out, dead)
	for field, e := range g.fields {
		out = boltfile.AppendUint(boltfile.AppendUint(boltfile.AppendBytes(out, field), e.refs), e.words)
	}
	boltfile.Must(s.summaries.Put(g.name, boltfile.Seal(g.name, out)))
}

func (g *segment) live() uint64 { return g.size - g.dead.GetCardinality() }

// liveWords is an estimate.
func (g *segment) liveWords() uint64 {
	var words uint64
	for _, e := range g.fields {
		words += e.words
	}
	return words * g.live() / g.size
}

// refList is a segment's refs, ascending, eight bytes each. A ref's position is its number in zap.
type refList []byte

func (l refList) at(position uint32) query.Ref {
	return query.Ref(binary.BigEndian.Uint64(l[8*position:]))
}

func (l refList) find(ref query.Ref) (position uint32, found bool) {
	i := sort.Search(len(l)/8, func(i int) bool { return l.at(uint32(i)) >= ref })
	return uint32(i), i < len(l)/8 && l.at(uint32(i)) == ref
}

func (s *Store) content(g *segment) (refs refList, zapData []byte) {
	sealed := s.contents.Needed(g.name).Get(contentKey)
	if _, known := s.verified.numbers.Load(string(g.name)); !known {
		boltfile.Unseal(g.name, sealed)
		s.verified.numbers.Store(string(g.name), true)
	}
	return sealed[:8*g.size], sealed[8*g.size : len(sealed)-boltfile.SealSize]
}

// dictionary opens a field of a segment in place.
func (s *Store) dictionary(g *segment, field string) (refList, zapapi.TermDictionary) {
	refs, data := s.content(g)
	// zap reads its footer only from files: it ends with two offsets, chunk mode, version and checksum.
	tail, order := data[len(data)-28:], binary.BigEndian
	opened := sound(zap.InitSegmentBase(data[:len(data)-zap.FooterSize], order.Uint32(tail[24:]), order.Uint32(tail[16:]),
		g.size, order.Uint64(tail), order.Uint64(tail[8:]), nil, new(zapapi.Stats)))
	return refs, sound(opened.Dictionary(zapField(field)))
}

// zapField keeps a field's name apart from zap's own "_id".
func zapField(field string) string { return "." + field }

// sound is for zap's reads, which fail only on damage.
func sound[T any](value T, err error) T {
	boltfile.Must(err)
	return value
}
