package boltfile

import "runtime"

// Together is the most numbers that [GetNumbers] takes.
const Together = 32

const cacheLine = 64

// descent is a search for a key made by [NumberKey]. The keys in its page are from <= key < to, where
// a zero to is unknown.
type descent struct {
	page             page
	wanted, from, to uint64
}

// GetNumber is [Tree.Get] in a bucket whose keys are all made by [NumberKey].
func GetNumber[N ~uint64](t Tree, number N) []byte {
	if t.root == nil {
		return nil
	}
	d := descent{page: t.root, wanted: uint64(number)}
	for depth := 0; d.page.kind() == branchPage; depth++ {
		d.page = t.page(d.narrow(depth))
	}
	return d.value()
}

// GetNumbers is [GetNumber] for several. It leaves the values of missing ones as they are.
//
// In a large file nearly every step of a search misses the processor's caches. So the searches advance
// side by side, and a short loop first touches what each step will read, which has the misses overlap.
func GetNumbers[N ~uint64](t Tree, numbers []N, values [][]byte) {
	if t.root == nil || len(numbers) == 0 {
		return
	}
	var room [Together]descent
	var children [Together]uint64
	all, touched := room[:len(numbers)], byte(0)
	for i, number := range numbers {
		all[i] = descent{page: t.root, wanted: uint64(number)}
	}
	for depth, kind := 0, t.root.kind(); kind == branchPage; depth++ {
		for i := range all {
			children[i] = all[i].narrow(depth)
			all[i].page = t.pageStart(children[i])
		}
		for i := range all {
			touched += all[i].page[0]
		}
		kind = all[0].page.kind()
		for i := range all {
			if all[i].page = t.page(children[i]); all[i].page.kind() != kind {
				panic(pageDamage(children[i], misplaced))
			}
		}
		touched += touchGuesses(all)
	}
	for i := range all {
		if value := all[i].value(); value != nil {
			values[i] = value
		}
	}
	const wantedSoon = 1 << 10
	for _, value := range values[:len(all)] {
		for at := 0; at < min(len(value), wantedSoon); at += cacheLine {
			touched += value[at]
		}
	}
	runtime.KeepAlive(touched)
}

func touchGuesses(all []descent) (touched byte) {
	var guesses [Together]int
	for i := range all {
		guesses[i] = all[i].guess()
	}
	for i := range all {
		p := all[i].page
		touched += p[min(headerSize+guesses[i]*elementSize, len(p)-1)]
	}
	for i := range all {
		if p := all[i].page; p.count() > 0 {
			if key := p.key(guesses[i]); len(key) > 0 {
				touched += key[0]
			}
		}
	}
	return touched
}

// guess takes the page's keys as evenly spread, which etags mostly are.
func (d *descent) guess() int {
	count := d.page.count()
	if d.wanted < d.from || d.wanted >= d.to {
		return count / 2
	}
	return int((d.wanted - d.from) * uint64(count) / (d.to - d.from) % uint64(max(count, 1)))
}

// search is [page.lastUpTo]. It tries the guess and its neighbour before it halves.
func (d *descent) search() int {
	low, high := 0, d.page.count()
	for probe, first := d.guess(), true; high-low > 1; first = false {
		switch key := KeyNumber(d.page.key(probe)); {
		case key == d.wanted:
			return probe
		case key < d.wanted:
			low, probe = probe, probe+1
		default:
			high, probe = probe, probe-1
		}
		if !first {
			probe = (low + high) / 2
		}
	}
	return low
}

// narrow takes the bounds of the child that has the key, and returns that child's number.
func (d *descent) narrow(depth int) uint64 {
	i := d.search()
	if d.from = KeyNumber(d.page.key(i)); i+1 < d.page.count() {
		d.to = KeyNumber(d.page.key(i + 1))
	}
	return d.page.childNumber(i, depth)
}

func (d *descent) value() []byte {
	if d.page.count() > 0 {
		if e := d.page.mustElement(d.search()); KeyNumber(e.key) == d.wanted {
			return e.value
		}
	}
	return nil
}
