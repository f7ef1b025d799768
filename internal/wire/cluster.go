package wire

// The version of RavenDB whose protocol Corvid speaks.
const (
	ProductVersion = "7.2"
	BuildVersion   = 72
)

// Member is the role of a node that holds all of a database.
const Member = "Member"

// Topology lists the nodes that hold a database. Clients go on with these addresses.
type Topology struct {
	Nodes       []ServerNode
	Promotables []ServerNode
	Etag        int64
}

// ServerNode is one node of a [Topology].
type ServerNode struct {
	URL        string `json:"Url"`
	ClusterTag string
	ServerRole string
	Database   string
}

// ClusterState is a cluster as one of its nodes sees it.
type ClusterState struct {
	Topology   ClusterTopology
	Leader     string
	NodeTag    string
	ServerRole string
	Etag       int64
	// Status has the leader's connection to each other node.
	Status map[string]NodeStatus
}

// ClusterTopology has the addresses of a cluster's nodes, by tag.
type ClusterTopology struct {
	TopologyID                     string `json:"TopologyId"`
	Members, Promotables, Watchers map[string]string
	LastNodeID                     string `json:"LastNodeId"`
	Etag                           int64
}

// NodeStatus says whether the leader reaches a node.
type NodeStatus struct{ Connected bool }

// NodeInfo describes the node that answers.
type NodeInfo struct {
	NodeTag       string
	TopologyID    string `json:"TopologyId"`
	ServerRole    string
	CurrentState  string
	NumberOfCores int
	BuildInfo     Build
}

// Build is a server's version.
type Build struct {
	ProductVersion  string
	BuildVersion    int
	CommitHash      string
	FullVersion     string
	AssemblyVersion string
}

// ClientConfiguration is what a server asks its clients to do differently. Corvid asks nothing.
type ClientConfiguration struct {
	Etag          int64
	Configuration *struct{}
}
