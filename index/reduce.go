package index

import (
	"cmp"
	"context"
	"crypto/sha256"
	"slices"

	"corvid/internal/boltfile"
	"corvid/query"
)

// groupHash stands for a group's key, which may be of any length.
type groupHash [16]byte

func hashGroup(key []byte) groupHash {
	digest := sha256.Sum256(key)
	return groupHash(digest[:])
}

// splitMember takes apart an entry of a map for reduce.
func splitMember(member []byte) (groupHash, []byte) {
	return groupHash(member), member[len(groupHash{}):]
}

// group is the entries with one key. They lie in numbered leaves, and new ones join the last.
type group struct {
	hash     groupHash
	ref      query.Ref
	lastLeaf uint64
	// filled is the weight of the last leaf.
	filled int
	// latest is the document that last joined in this batch.
	latest query.Ref
}

// leafWeight bounds what a change reads again.
const leafWeight = 64

func weightOf(entry []byte) int { return 1 + len(entry)/4096 }

func decodeGroup(hash groupHash, stored []byte) *group {
	d := boltfile.Decode(stored)
	return &group{hash: hash, ref: query.Ref(d.Uint()), lastLeaf: d.Uint(), filled: int(d.Uint())}
}

func (g *group) encode() []byte {
	return boltfile.AppendUint(boltfile.AppendUint(boltfile.AppendUint(nil, g.ref), g.lastLeaf), g.filled)
}

// edit is a document's entry joining a leaf or, with no entry, leaving it.
type edit struct {
	group    *group
	leaf     uint64
	document query.Ref
	entry    []byte
}

// editSize is about the memory that an edit takes until its commit.
const editSize = 96

// reducer turns a batch's changes to documents into changes to the rows of their groups.
type reducer struct {
	*writer
	output                        string
	mapped, groups, nodes, outbox *pending
	touched                       map[groupHash]*group
	edits                         []edit
	// known is the last group from before this batch.
	known query.Ref
}

func newReducer(w *writer, output string) *reducer {
	return &reducer{
		writer: w, output: output, touched: map[groupHash]*group{}, known: w.state.LastGroup,
		mapped: openPending(w.tx, mappedTable), groups: openPending(w.tx, groupsTable),
		nodes: openPending(w.tx, nodesTable), outbox: openPending(w.tx, outboxTable),
	}
}

func (r *reducer) group(hash groupHash) *group {
	g := r.touched[hash]
	if g != nil {
		return g
	}
	if stored, found := r.groups.Get(hash[:]); found {
		g = decodeGroup(hash, stored)
	} else {
		r.state.LastGroup++
		g = &group{hash: hash, ref: r.state.LastGroup}
	}
	r.touched[hash] = g
	return g
}

// add files a document's entries. Those of one group share a leaf.
func (r *reducer) add(document query.Ref, members row) {
	r.scratch = r.scratch[:0]
	for member := range members.entries() {
		hash, entry := splitMember(member)
		g := r.group(hash)
		if g.filled >= leafWeight && g.latest != document {
			g.lastLeaf, g.filled = g.lastLeaf+1, 0
		}
		g.latest, g.filled = document, g.filled+weightOf(entry)
		r.edits = append(r.edits, edit{g, g.lastLeaf, document, entry})
		r.scratch = boltfile.AppendBytes(boltfile.AppendUint(r.scratch, g.lastLeaf), member)
	}
	r.mapped.Put(boltfile.NumberKey(document), r.scratch)
}

// eachMember reads what add filed.
func eachMember(stored []byte, yield func(leaf uint64, hash groupHash, entry []byte)) {
	for d := boltfile.Decode(stored); d.More(); {
		leaf := d.Uint()
		hash, entry := splitMember(d.Bytes())
		yield(leaf, hash, entry)
	}
}

func (r *reducer) remove(document query.Ref) {
	key := boltfile.NumberKey(document)
	stored, found := r.mapped.Get(key)
	if !found {
		return
	}
	r.mapped.Delete(key)
	eachMember(stored, func(leaf uint64, hash groupHash, entry []byte) {
		g := r.group(hash)
		if leaf == g.lastLeaf {
			g.filled -= weightOf(entry)
		}
		r.edits = append(r.edits, edit{group: g, leaf: leaf, document: document})
	})
}

func (r *reducer) finish(ctx context.Context) error {
	r.mapped.apply()
	// Leaving goes before joining, and entries keep the order that their map gave them.
	order := make([]int32, len(r.edits))
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortFunc(order, func(i, j int32) int {
		a, b := &r.edits[i], &r.edits[j]
		return cmp.Or(cmp.Compare(a.group.ref, b.group.ref), cmp.Compare(a.leaf, b.leaf), cmp.Compare(i, j))
	})
	var edits []edit
	for n, i := range order {
		edits = append(edits, r.edits[i])
		g := r.edits[i].group
		if n+1 < len(order) && r.edits[order[n+1]].group == g {
			continue
		}
		root, err := r.reduceTree(g, edits)
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		r.publish(g, root)
		edits = edits[:0]
	}
	r.groups.apply()
	r.nodes.apply()
	r.outbox.apply()
	return nil
}

// publish replaces a group's row. A nil root is a group that has vanished.
func (r *reducer) publish(g *group, root *node) {
	if g.ref <= r.known {
		r.removeRow(g.ref)
		r.clearError(groupCulprit, g.ref)
	}
	if r.output != "" {
		r.outbox.Put(g.hash[:], nil)
	}
	if root == nil {
		r.groups.Delete(g.hash[:])
		return
	}
	r.groups.Put(g.hash[:], g.encode())
	if failure := cmp.Or(root.failure, r.outputFailure(g, root.results)); failure != "" {
		r.addError(groupCulprit, g.ref, "", failure)
		return
	}
	if len(root.results) > 0 {
		results := newRow(nil, "")
		for _, result := range root.results {
			results = results.with(result)
		}
		r.addRow(g.ref, results, len(root.results))
		r.putKeys(r.worker, g.ref, results)
	}
}

// outputFailure says why results cannot be documents, if they have to be.
func (r *reducer) outputFailure(g *group, results [][]byte) string {
	if r.output == "" {
		return ""
	}
	for n, result := range results {
		if _, err := outputDraft(r.output, g.hash, n, result); err != nil {
			return messageOf(err)
		}
	}
	return ""
}
