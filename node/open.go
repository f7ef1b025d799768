package node

import (
	"cmp"

	"corvid/api"
	"corvid/engine"
)

// Options says how to open a node.
type Options struct {
	// ReadOnly writes nothing to the folder, and shares it with other read-only processes.
	ReadOnly bool
	// Background opens every database, runs their backup schedules and sends to their peers. It is for a process that stays.
	Background bool
	// NoAutoIndexes keeps a query that is merely repeated from earning an index.
	NoAutoIndexes bool
	// NodeTag is one to four capital letters, which end generated ids. The folder remembers it; at first it is "A".
	NodeTag string
	// Connect reaches peers, as client.ConnectPeer does. Without it the node only receives.
	Connect api.ConnectFunc
	// Resolve, if set, takes the place of the script in every [api.PolicyScript].
	Resolve api.ResolveFunc
}

// Open opens a data folder, and makes it if it is not there. A folder that is in use, damaged,
// read-only or of a newer format is left untouched, with an error of that kind.
func Open(dir string, options Options) (*Node, error) {
	if err := checkNodeTag(options.NodeTag); err != nil {
		return nil, err
	}
	folder, err := openFolder(dir, options)
	if err != nil {
		return nil, err
	}
	options.NodeTag, options.Background = folder.tag, options.Background && !options.ReadOnly
	n := &Node{
		info: api.BackendInfo{Kind: "embedded", Location: folder.dir, ReadOnly: options.ReadOnly}, home: folder, options: options,
		verified: verifiedLog{path: folder.path(verifiedName), readOnly: options.ReadOnly},
	}
	return n.begin()
}

// OpenMemory makes a node that leaves nothing behind.
func OpenMemory() (*Node, error) { return OpenMemoryWith(Options{}) }

// OpenMemoryWith is [OpenMemory] with options. Such a node is never read-only, and always works in the background.
func OpenMemoryWith(options Options) (*Node, error) {
	if err := checkNodeTag(options.NodeTag); err != nil {
		return nil, err
	}
	options.ReadOnly, options.Background = false, true
	return (&Node{info: api.BackendInfo{Kind: "in memory"}, home: memory{}, options: options}).begin()
}

// Tag returns the letters that end this node's generated ids. A database takes others if a peer had them first.
func (n *Node) Tag() string { return cmp.Or(n.options.NodeTag, engine.DefaultNodeTag) }
