package index

import (
	"bytes"
	"errors"
	"maps"
	"slices"

	"corvid/api"
	"corvid/internal/boltfile"
	"corvid/query"
)

// node is a partial reduction. A group's leaves are level 0, and node n of a higher level reduces
// nodes n<<fanBits and following of the level below. So a change redoes one leaf and a node on each
// level, of which a group of a million has three.
type node struct {
	// documents are a leaf's.
	documents []query.Ref
	results   [][]byte
	failure   string
}

const (
	fanBits = 5
	// smallLeaf is read again whole rather than added to, so that a small group never meets its
	// own results: some reduces are right only on entries.
	smallLeaf = 16
)

func nodeKey(g *group, level byte, number uint64) []byte {
	return appendRef(append(appendRef(make([]byte, 0, 2*refSize+1), g.ref), level), query.Ref(number))
}

func (n *node) encode() []byte {
	out := boltfile.AppendUint(boltfile.AppendBytes(nil, n.failure), len(n.documents))
	for _, document := range n.documents {
		out = boltfile.AppendUint(out, document)
	}
	for _, result := range n.results {
		out = boltfile.AppendBytes(out, result)
	}
	return out
}

func decodeNode(stored []byte) *node {
	d := boltfile.Decode(stored)
	n := &node{failure: d.Text(), documents: make([]query.Ref, d.Uint())}
	for i := range n.documents {
		n.documents[i] = query.Ref(d.Uint())
	}
	for d.More() {
		n.results = append(n.results, d.Bytes())
	}
	return n
}

// reduceTree makes a group's edits, which are in order of leaf, and returns its root.
// A nil node is one that has become empty.
func (r *reducer) reduceTree(g *group, edits []edit) (root *node, err error) {
	changed := map[uint64]*node{}
	for len(edits) > 0 {
		leaf, count := edits[0].leaf, 1
		for count < len(edits) && edits[count].leaf == leaf {
			count++
		}
		if changed[leaf], err = r.reduceLeaf(g, leaf, edits[:count]); err != nil {
			return nil, err
		}
		edits = edits[count:]
	}
	for level, last := byte(0), g.lastLeaf; ; level, last = level+1, last>>fanBits {
		for number, n := range changed {
			if n == nil {
				r.nodes.Delete(nodeKey(g, level, number))
			} else {
				r.nodes.Put(nodeKey(g, level, number), n.encode())
			}
		}
		if last == 0 {
			return changed[0], nil
		}
		parents := map[uint64]*node{}
		for number := range changed {
			parents[number>>fanBits] = nil
		}
		for number := range parents {
			if parents[number], err = r.reduceParent(g, level, number<<fanBits, changed); err != nil {
				return nil, err
			}
		}
		changed = parents
	}
}

func (r *reducer) reduceLeaf(g *group, number uint64, edits []edit) (*node, error) {
	leaf := &node{}
	if stored, found := r.nodes.Get(nodeKey(g, 0, number)); found {
		leaf = decodeNode(stored)
	}
	reread := len(leaf.documents) <= smallLeaf || len(leaf.results) == 0
	for ; len(edits) > 0 && edits[0].entry == nil; edits = edits[1:] {
		leaf.documents = slices.DeleteFunc(leaf.documents, func(d query.Ref) bool { return d == edits[0].document })
		reread = true
	}
	inputs := leaf.results
	if reread {
		inputs = nil
		for _, document := range leaf.documents {
			eachMember(mustGet(r.mapped.Table, boltfile.NumberKey(document)), func(_ uint64, hash groupHash, entry []byte) {
				if hash == g.hash {
					inputs = append(inputs, entry)
				}
			})
		}
	}
	for i, e := range edits {
		if inputs = append(inputs, e.entry); i == 0 || e.document != edits[i-1].document {
			leaf.documents = append(leaf.documents, e.document)
		}
	}
	if len(leaf.documents) == 0 {
		return nil, nil
	}
	return leaf, leaf.reduce(r.worker, inputs)
}

// reduceParent reduces the nodes of a level that start at first.
func (r *reducer) reduceParent(g *group, level byte, first uint64, changed map[uint64]*node) (*node, error) {
	children := map[uint64]*node{}
	for key, stored := range r.nodes.Range(nodeKey(g, level, first), nodeKey(g, level, first+1<<fanBits)) {
		_, number := splitRef(key)
		children[uint64(number)] = decodeNode(stored)
	}
	for number := first; number < first+1<<fanBits; number++ {
		if n, is := changed[number]; is {
			children[number] = n
		}
	}
	parent, count := &node{}, 0
	for _, number := range slices.Sorted(maps.Keys(children)) {
		switch child := children[number]; {
		case child == nil:
		case child.failure != "":
			return &node{failure: child.failure}, nil
		default:
			parent.results, count = append(parent.results, child.results...), count+1
		}
	}
	switch {
	case count == 0:
		return nil, nil
	case count == 1 || len(parent.results) == 0:
		return parent, nil
	}
	return parent, parent.reduce(r.worker, parent.results)
}

func (n *node) reduce(worker *query.Worker, inputs [][]byte) error {
	n.results, n.failure = nil, ""
	err := worker.Reduce(inputs, func(result []byte) { n.results = append(n.results, bytes.Clone(result)) })
	if errors.Is(err, api.ErrInvalid) {
		n.results, n.failure = nil, messageOf(err)
		return nil
	}
	return err
}
