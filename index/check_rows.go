package index

import (
	"hash/maphash"
	"iter"
	"slices"

	"corvid/index/internal/fulltext"
	"corvid/internal/boltfile"
	"corvid/query"
)

// tally stands for a set of keys, in whatever order they come.
type tally struct {
	sum uint64
	// held are keys among which there may be repeats.
	held []uint64
}

var tallySeed = maphash.MakeSeed()

func (t *tally) add(key []byte)  { t.sum += maphash.Bytes(tallySeed, key) }
func (t *tally) hold(key []byte) { t.held = append(t.held, maphash.Bytes(tallySeed, key)) }

// addHeld counts each of them once.
func (t *tally) addHeld() {
	slices.Sort(t.held)
	for _, hash := range slices.Compact(t.held) {
		t.sum += hash
	}
	t.held = t.held[:0]
}

func (t *tally) expect(items iter.Seq2[[]byte, []byte], what string) {
	var found tally
	for key := range items {
		found.add(key)
	}
	t.match(found, what)
}

func (t *tally) match(found tally, what string) {
	if found.sum != t.sum {
		panic(differs("%s does not match its entries", what))
	}
}

// rows expects the keys, words and counts that they give.
func (a *audit) rows() error {
	var keys, words, foundWords tally
	var scratch []byte
	wordKey := func(ref query.Ref, field, word string) []byte {
		scratch = append(boltfile.AppendBytes(appendRef(scratch[:0], ref), field), word...)
		return scratch
	}
	entries, failures, searchable := 0, 0, a.version.searchable()
	for key, stored := range a.table(rowsTable).Range(nil, nil) {
		if err := a.ctx.Err(); err != nil {
			return err
		}
		ref := query.Ref(boltfile.KeyNumber(key))
		a.maps.visit(a.maps.worker, ref, stored, keys.hold)
		for entry := range row(stored).entries() {
			if entries++; !searchable {
				continue
			}
			a.maps.worker.Words(entry, func(field, word string) {
				if word != "" {
					words.hold(wordKey(ref, field, word))
				}
			})
		}
		keys.addHeld()
		words.addHeld()
	}
	keys.expect(a.table(keysTable).Range(nil, nil), "its list of keys")
	fulltext.Open(a.tx, new(fulltext.Verified)).Each(func(ref query.Ref, field, word string) { foundWords.add(wordKey(ref, field, word)) })
	words.match(foundWords, "its list of words")
	for range a.table(errorsTable).Range(nil, nil) {
		failures++
	}
	if entries != a.state.Entries || failures != a.state.Errors {
		panic(differs("it holds %d entries and %d errors, but counts %d and %d", entries, failures, a.state.Entries, a.state.Errors))
	}
	return nil
}
