package index

import (
	"bytes"
	"slices"

	"corvid/index/internal/table"
	"corvid/internal/boltfile"
	"corvid/query"
)

// groupAudit reduces each group again, node by node.
type groupAudit struct {
	*audit
	filed, nodes *table.Table
	// members has each document in each leaf.
	members tally
}

func memberKey(hash groupHash, leaf uint64, document query.Ref) []byte {
	return appendRef(boltfile.AppendUint(hash[:], leaf), document)
}

func (a *audit) groups() error {
	if !a.maps.reduces {
		return nil
	}
	r := groupAudit{audit: a, filed: a.table(mappedTable), nodes: a.table(nodesTable)}
	var members, published tally
	for key, stored := range a.table(mappedTable).Range(nil, nil) {
		eachMember(stored, func(leaf uint64, hash groupHash, _ []byte) {
			members.hold(memberKey(hash, leaf, query.Ref(boltfile.KeyNumber(key))))
		})
		members.addHeld()
	}
	groups, rows, failures := a.table(groupsTable), a.table(rowsTable), a.table(errorsTable)
	for key, stored := range groups.Range(nil, nil) {
		g, height := decodeGroup(groupHash(key), stored), byte(0)
		for last := g.lastLeaf; last > 0; last >>= fanBits {
			height++
		}
		root, err := r.verify(g, height, 0)
		if err != nil {
			return err
		}
		var results [][]byte
		if stored, found := rows.Get(boltfile.NumberKey(g.ref)); found {
			results = slices.Collect(row(stored).entries())
			published.add(boltfile.NumberKey(g.ref))
		}
		if _, failed := failures.Get(groupCulprit.errorKey(g.ref)); root == nil || !failed && !slices.EqualFunc(results, root.results, bytes.Equal) {
			panic(differs("the result of a group is not what its reduce gave"))
		}
	}
	members.match(r.members, "its list of groups")
	published.expect(a.table(rowsTable).Range(nil, nil), "its list of results")
	return nil
}

// verify returns a stored node, or nil, once it and those below it have proved right.
func (r *groupAudit) verify(g *group, level byte, number uint64) (*node, error) {
	stored, found := r.nodes.Get(nodeKey(g, level, number))
	if !found {
		return nil, r.ctx.Err()
	}
	got := decodeNode(stored)
	reduce := r.reduceChildren
	if level == 0 {
		reduce = func(g *group, _ byte, leaf uint64) (*node, error) { return r.reduceEntries(g, leaf, got.documents) }
	}
	want, err := reduce(g, level, number)
	switch {
	case err != nil:
		return nil, err
	case (got.failure == "") == (want.failure == "") && slices.EqualFunc(got.results, want.results, bytes.Equal):
	case len(got.documents) > smallLeaf:
		// Such a leaf was added to, which gives the same only if the reduce is fit for its own results.
		r.found.Note = "its reduce gives other results in steps than at once"
	default:
		panic(differs("the result of a group is not what its entries reduce to"))
	}
	return got, nil
}

func (r *groupAudit) reduceEntries(g *group, leaf uint64, documents []query.Ref) (*node, error) {
	var inputs [][]byte
	for _, document := range documents {
		r.members.add(memberKey(g.hash, leaf, document))
		eachMember(mustGet(r.filed, boltfile.NumberKey(document)), func(_ uint64, hash groupHash, entry []byte) {
			if hash == g.hash {
				inputs = append(inputs, entry)
			}
		})
	}
	n := &node{}
	return n, n.reduce(r.maps.worker, inputs)
}

func (r *groupAudit) reduceChildren(g *group, level byte, number uint64) (*node, error) {
	first, children := number<<fanBits, map[uint64]*node{}
	for child := first; child < first+1<<fanBits; child++ {
		var err error
		if children[child], err = r.verify(g, level-1, child); err != nil {
			return nil, err
		}
	}
	parents := reducer{writer: &writer{worker: r.maps.worker}, nodes: &pending{Table: r.nodes}}
	n, err := parents.reduceParent(g, level-1, first, children)
	if n == nil && err == nil {
		panic(differs("a part of a group is missing"))
	}
	return n, err
}
