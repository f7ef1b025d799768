package main

import (
	"bytes"
	"errors"
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"sync"
)

// work is one row of the table.
type work struct {
	name string
	// target is the most that Corvid's time may be, as a multiple of SQLite's.
	target float64
	// bulk work grows with the data. The others are timed per call.
	bulk bool
	// calls is how many calls one run makes, and repeats how many runs a round has. Zero is one.
	calls, repeats int
	// neededBy is a pattern for the names of the rows that cannot run without this one.
	neededBy string
	run      func(*trial) error
	// before and after are not timed. The latter adds to the answer.
	before, after func(*trial) error
}

// trial is one side at one size.
type trial struct {
	side
	file      string
	documents int
	answer    answer
}

// answer sums up the rows that a side gave, in order and without metadata.
type answer struct {
	rows     int
	checksum uint32
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func (a *answer) add(row []byte) {
	if at := bytes.IndexByte(row, '@'); at >= 0 { // the orders have no other
		row = row[:at-len(`,"`)]
	} else {
		row = bytes.TrimSuffix(row, []byte("}"))
	}
	a.rows, a.checksum = a.rows+1, crc32.Update(a.checksum, castagnoli, row)
}

const (
	pages    = 5000
	loads    = 100_000
	searches = 100
	writers  = 16
	writes   = 200 * writers
)

// eachCall makes count calls with the same arguments on both sides.
func eachCall(count int, call func(*trial, *rand.Rand) error) func(*trial) error {
	return func(t *trial) (err error) {
		for i, random := 0, seeded(); i < count && err == nil; i++ {
			err = call(t, random)
		}
		return err
	}
}

func asking(q question, args ...any) func(*trial) error {
	return func(t *trial) error { return t.ask(q, t.answer.add, args...) }
}

var works = []work{
	{name: "import of JSON Lines, durable", target: 0.7, bulk: true, neededBy: ".", run: func(t *trial) error { return t.importLines(t.file) }},
	{name: "filter on two fields, no index", target: 0.5, bulk: true, repeats: 3, run: asking(filterQuestion, "France", 990)},
	{name: "group and sum, no index", target: 0.2, bulk: true, repeats: 3, run: asking(groupQuestion)},
	{name: "top 25 by a field, no index", target: 0.6, bulk: true, repeats: 3, run: asking(topQuestion)},
	{name: "load by id", target: 0.5, calls: loads, repeats: 3, run: eachCall(loads, func(t *trial, random *rand.Rand) error {
		body, err := t.load(orderID(1 + random.IntN(t.documents)))
		t.answer.add(body)
		return err
	})},
	{name: "build an index of three value fields", target: 1, bulk: true, neededBy: "a page", run: func(t *trial) error { return t.buildIndex(valueIndex) }},
	{name: "a page of 25 by indexed equality", target: 1, calls: pages, repeats: 3, run: eachCall(pages, func(t *trial, random *rand.Rand) error {
		return t.ask(equalQuestion, t.answer.add, companyID(random))
	})},
	{name: "a page of 25 by indexed range", target: 1, calls: pages, repeats: 3, run: eachCall(pages, func(t *trial, random *rand.Rand) error {
		return t.ask(rangeQuestion, t.answer.add, orderDate(random, 30))
	})},
	{name: "a page of 25 by indexed order", target: 1, calls: pages, repeats: 3, run: eachCall(pages, func(t *trial, _ *rand.Rand) error {
		return t.ask(orderQuestion, t.answer.add)
	})},
	{name: "build a full-text index", target: 5, bulk: true, neededBy: "full-text", run: func(t *trial) error { return t.buildIndex(textIndex) }},
	{name: "full-text top 25", target: 1, calls: searches, repeats: 3, run: eachCall(searches, search), after: eachCall(searches, func(t *trial, random *rand.Rand) error {
		return t.ask(matchesQuestion, t.answer.add, noteWord(random))
	})},
	{name: "command patch of every document, with undo kept", target: 2.5, bulk: true, neededBy: "script", before: dropIndexes,
		run: func(t *trial) error { return t.patch(commandChange) }, after: asking(patchedQuestion)},
	{name: "the same as a script", target: 6, bulk: true, run: func(t *trial) error { return t.patch(scriptChange) }, after: asking(patchedQuestion)},
	{name: "durable single writes from 16 writers", target: 0.5, calls: writes, before: dropIndexes, run: writeAtOnce, after: asking(groupQuestion)},
}

// search only counts its rows, since the two rank by different formulas. Each must have the word.
func search(t *trial, random *rand.Rand) error {
	wanted, strays := noteWord(random), 0
	err := t.ask(searchQuestion, func(row []byte) {
		if t.answer.rows++; !bytes.Contains(row, []byte(wanted)) {
			strays++
		}
	}, wanted)
	if strays > 0 {
		return fmt.Errorf("%d rows lack the word %q", strays, wanted)
	}
	return err
}

func dropIndexes(t *trial) error { return errors.Join(t.dropIndex(valueIndex), t.dropIndex(textIndex)) }

func writeAtOnce(t *trial) error {
	var all sync.WaitGroup
	failures := make([]error, writers)
	for writer := range writers {
		all.Go(func() {
			random := rand.New(rand.NewPCG(uint64(writer), 0))
			for n := writer; n < writes && failures[writer] == nil; n += writers {
				failures[writer] = t.put(orderID(t.documents+1+n), appendOrder(nil, random))
			}
		})
	}
	all.Wait()
	return errors.Join(failures...)
}
