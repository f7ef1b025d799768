package replication

import (
	"cmp"
	"slices"
	"time"

	"corvid/engine"
)

// Generated ids end in a node's tag, so no two nodes may have the same. Every message and receipt lists
// the nodes that its sender has heard of, and of two with one tag the one that joined later takes another.

type nodeInfo struct {
	engine.Writer
	Joined time.Time
	// Gone says that nothing writes under this name any more.
	Gone bool `json:",omitempty"`
}

type nodeTable struct {
	// Self is this database's entry, as of Incarnation.
	Self, Incarnation string
	Nodes             []nodeInfo
}

// meetNodes takes in what another node knows, and that a writer is gone. It returns all that is known.
func meetNodes(tx *engine.Tx, heard []nodeInfo, gone string) (known []nodeInfo, err error) {
	err = storedNodes.change(tx, func(t *nodeTable) error {
		for _, other := range heard {
			if at := t.find(other.ID); at == nil {
				t.Nodes = append(t.Nodes, other)
			} else {
				at.Gone = at.Gone || other.Gone
			}
		}
		if at := t.find(gone); at != nil {
			at.Gone = true
		}
		self := t.enter(tx)
		if heard != nil {
			tx.MarkShared()
			if t.mustYield(self) {
				tx.BecomeWriter(t.freeTag())
			} else if self.Gone {
				tx.BecomeWriter(self.Tag)
			}
			t.enter(tx)
		}
		known = t.Nodes
		return nil
	})
	return known, err
}

func (t *nodeTable) find(id string) *nodeInfo {
	if at := slices.IndexFunc(t.Nodes, func(n nodeInfo) bool { return n.ID == id }); at >= 0 {
		return &t.Nodes[at]
	}
	return nil
}

// enter makes sure that the database is in the table under the name that it has now.
func (t *nodeTable) enter(tx *engine.Tx) nodeInfo {
	self := nodeInfo{Writer: tx.Snapshot().Writer(), Joined: tx.Now()}
	if known := t.find(self.ID); known != nil {
		return *known
	}
	// The original of a copy or a restore may well be running still.
	if former := t.find(t.Self); former != nil && t.Incarnation == tx.Snapshot().Incarnation() {
		former.Gone, self.Joined = true, former.Joined
	}
	t.Self, t.Incarnation, t.Nodes = self.ID, tx.Snapshot().Incarnation(), append(t.Nodes, self)
	return self
}

func (t *nodeTable) mustYield(self nodeInfo) bool {
	return slices.ContainsFunc(t.Nodes, func(other nodeInfo) bool {
		return !other.Gone && other.Tag == self.Tag && cmp.Or(other.Joined.Compare(self.Joined), cmp.Compare(other.ID, self.ID)) < 0
	})
}

// freeTag counts A to Z, and then AA.
func (t *nodeTable) freeTag() string {
	for number := 1; ; number++ {
		tag := ""
		for rest := number; rest > 0; rest = (rest - 1) / 26 {
			tag = string(rune('A'+(rest-1)%26)) + tag
		}
		if !slices.ContainsFunc(t.Nodes, func(n nodeInfo) bool { return !n.Gone && n.Tag == tag }) {
			return tag
		}
	}
}
