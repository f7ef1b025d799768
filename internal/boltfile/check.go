package boltfile

import (
	"bytes"
	"context"
	"fmt"
	"slices"
)

// Space is how a file's bytes are used.
type Space struct{ Size, Free int64 }

// CheckPages reads every page, beside any writer: each is in one tree or free, and its keys are in
// order. Damage is a panic for [Guard]. bbolt's own check would not do: it needs the file to itself,
// and a damaged one can fault it on a goroutine that nothing guards.
func (f *File) CheckPages(ctx context.Context) (Space, error) {
	return f.walk(&walker{ctx: ctx, thorough: true})
}

// Survey is the part of [File.CheckPages] that is quick enough for opening a file. It reads the
// branches and the list of free pages, where damage would send bbolt round in circles until the
// process dies, or have it write over data. The leaves are left to those who read them.
func (f *File) Survey() error {
	_, err := f.walk(&walker{ctx: context.Background()})
	return err
}

// CheckMetas panics with [Damage] unless both meta pages are sound. bbolt goes by the other without
// a word, and so may drop the latest commit. No write may be under way.
func (f *File) CheckMetas() error {
	metas, err := f.metas()
	if err == nil && (!metas[0].sound || !metas[1].sound) {
		panic(Damage("one of its two headers is wrong, so the latest write may be missing; the rest can be read with --read-only"))
	}
	return err
}

func (f *File) metas() (metas [2]meta, err error) {
	stored := make(page, headerSize+metaSize)
	for i := range metas {
		if _, err := f.handle.ReadAt(stored, int64(i*f.pageSize)); err != nil {
			return metas, err
		}
		metas[i] = decodeMeta(stored)
	}
	return metas, nil
}

func (f *File) walk(w *walker) (Space, error) {
	readers := f.readers.Load()
	readers.Add(1)
	defer readers.Add(-1)
	release, err := f.pin(w)
	if err != nil {
		return Space{}, err
	}
	defer release()
	info, err := f.handle.Stat()
	if err != nil {
		return Space{}, err
	}
	if needed := int64(w.pages) * int64(f.pageSize); info.Size() < needed {
		panic(Damage(fmt.Sprintf("it is cut off after %d of %d bytes", info.Size(), needed)))
	}
	w.File, w.claimed = f, make([]bool, w.pages)
	w.claim(0, 2)
	free := w.freePages()
	w.tree(w.root, bounds{}, true)
	if err := w.ctx.Err(); err != nil {
		return Space{}, err
	}
	if lost := slices.Index(w.claimed, false); w.thorough && w.freelist != noFreelist && lost >= 0 {
		panic(pageDamage(uint64(lost), "is neither in use nor free"))
	}
	return Space{Size: info.Size(), Free: info.Size() - int64(w.pages-free)*int64(f.pageSize)}, nil
}

// pin gives the walker the latest commit, whose pages stay as they are until release is called.
func (f *File) pin(w *walker) (release func(), err error) {
	if !f.IsReadOnly() {
		pause, err := f.Begin(true) // so that the meta pages hold still
		if err != nil {
			return nil, err
		}
		defer func() { _ = pause.Rollback() }() // fails only the second time
	}
	if w.thorough {
		if err := f.CheckMetas(); err != nil {
			return nil, err
		}
	}
	metas, err := f.metas()
	if err != nil {
		return nil, err
	}
	if w.meta = metas[0]; !w.sound || metas[1].sound && metas[1].txID > w.txID {
		w.meta = metas[1]
	}
	tx, err := f.Begin(false)
	if err != nil {
		return nil, err
	}
	return func() { _ = tx.Rollback() }, nil
}

// bounds are those of a page's keys: from <= key < to. Nil is none.
type bounds struct{ from, to []byte }

func (b bounds) hold(key []byte) bool {
	return bytes.Compare(key, b.from) >= 0 && (b.to == nil || bytes.Compare(key, b.to) < 0)
}
