package boltfile

import "bytes"

// scout goes ahead of bbolt to the leaves that it is about to use. bbolt trusts them, and
// [File.Survey] has no time for them. A branch in a leaf's place can send bbolt round in circles, and a wrong
// length has it free other pages or ask for gigabytes. Both end the process rather than panic.
//
// It follows the committed tree, whose pages are also those that a write starts from.
type scout struct {
	tree Tree
	// height counts the branches above each leaf. It is zero until the first search.
	height    int
	at, ahead spot
	// behindSeen and lengthsSeen spare repeating those tests at one spot.
	behindSeen, lengthsSeen bool
}

// spot is a leaf, with the keys that lead to it and to its parent.
type spot struct {
	leaf, parent     page
	index            int
	within, ofParent bounds
}

func (s *scout) flat() bool { return s.tree.root == nil || s.tree.root.kind() == leafPage }

// visit goes to a key's leaf.
func (s *scout) visit(key []byte) {
	switch {
	case s.flat(), s.at.leaf != nil && s.at.within.hold(key):
	case s.ahead.leaf != nil && s.ahead.within.hold(key):
		s.moveTo(s.ahead)
	default:
		s.moveTo(s.descend(func(p page) int { return p.lastUpTo(key) }))
	}
}

func (s *scout) visitLast() {
	if !s.flat() {
		s.moveTo(s.descend(func(p page) int { return p.count() - 1 }))
	}
}

func (s *scout) moveTo(next spot) {
	s.at, s.ahead, s.behindSeen, s.lengthsSeen = next, spot{}, false, false
}

// lookAhead checks the leaf after the one visited.
func (s *scout) lookAhead() {
	switch at := &s.at; {
	case s.ahead.leaf != nil || at.within.to == nil:
	case at.index+1 < at.parent.count():
		s.ahead = s.leafOf(at.parent, at.index+1, at.ofParent)
	default:
		s.ahead = s.descend(func(p page) int { return p.lastUpTo(at.within.to) })
	}
}

// lookBehind checks the leaf before the one visited.
func (s *scout) lookBehind() (behind page) {
	from := s.at.within.from
	if s.behindSeen || from == nil {
		return nil
	}
	s.behindSeen = true
	return s.descend(func(p page) int {
		i := p.lastUpTo(from)
		if i > 0 && bytes.Equal(p.key(i), from) {
			i--
		}
		return i
	}).leaf
}

// prepareWrite visits a leaf that is about to be replaced.
func (s *scout) prepareWrite(key []byte) {
	if s.visit(key); s.lengthsSeen {
		return
	}
	if s.lengthsSeen = true; s.flat() {
		s.checkLength(s.tree.root)
	} else {
		s.checkLength(s.at.leaf)
	}
}

// prepareDelete includes the neighbours, with which a leaf that shrinks is merged.
func (s *scout) prepareDelete(key []byte) {
	if s.prepareWrite(key); !s.behindSeen {
		s.lookAhead()
		s.checkLength(s.ahead.leaf)
		s.checkLength(s.lookBehind())
		s.behindSeen = true
	}
}

// checkLength tests that a leaf's entries fit in it, and that it has no more pages than they need.
func (s *scout) checkLength(leaf page) {
	if leaf == nil {
		return
	}
	size := headerSize
	for i := range leaf.count() {
		e := leaf.mustElement(i)
		size += elementSize + len(e.key) + len(e.value)
	}
	if uint64(size) < leaf.overflow()*s.tree.pageSize {
		panic(pageDamage(leaf.number(), "has a wrong length"))
	}
}

func (s *scout) descend(choose func(branch page) int) spot {
	if s.height == 0 {
		for p := s.tree.root; p.kind() == branchPage; s.height++ {
			p = s.tree.child(p, 0, s.height)
		}
	}
	p, within := s.tree.root, bounds{}
	for depth := 1; depth < s.height; depth++ {
		i := choose(p)
		if within, p = p.boundsOf(i, within), s.tree.child(p, i, depth); p.kind() != branchPage {
			panic(pageDamage(p.number(), misplaced))
		}
	}
	return s.leafOf(p, choose(p), within)
}

func (s *scout) leafOf(parent page, i int, ofParent bounds) spot {
	leaf := s.tree.child(parent, i, 0)
	if leaf.kind() != leafPage || leaf.count() == 0 {
		panic(pageDamage(leaf.number(), misplaced))
	}
	return spot{leaf: leaf, parent: parent, index: i, within: parent.boundsOf(i, ofParent), ofParent: ofParent}
}

// boundsOf narrows a branch's bounds to those of a child.
func (p page) boundsOf(i int, within bounds) bounds {
	if i > 0 {
		within.from = p.key(i)
	}
	if i+1 < p.count() {
		within.to = p.key(i + 1)
	}
	return within
}
