package transport

import (
	"context"
	"net/http"
	"slices"
	"time"
)

const (
	// probeEvery is how often a node that is down, or slow to answer, is asked for a sign of life.
	probeEvery = 500 * time.Millisecond
	// probePatience is how long it has to give one.
	probePatience = 2500 * time.Millisecond
)

type node struct {
	url string
	// down lasts until the node answers again. Both flags are under the Conn's lock.
	down, probed bool
}

// URLs lists the nodes in the order given.
func (c *Conn) URLs() []string {
	urls := make([]string, len(c.nodes))
	for i, n := range c.nodes {
		urls[i] = n.url
	}
	return urls
}

// URL is that of the node that reads go to.
func (c *Conn) URL() string {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.current.url
}

// Place returns [Conn.URL], and the first node's if that is another.
func (c *Conn) Place() (url, standsInFor string) {
	if url = c.URL(); url != c.nodes[0].url {
		return url, c.nodes[0].url
	}
	return url, ""
}

// TakesWrites says whether writes are allowed to go to a node.
func (c *Conn) TakesWrites(url string) bool { return c.options.FailoverWrites || url == c.nodes[0].url }

// WritesStay says that all writes go to one node.
func (c *Conn) WritesStay() bool { return len(c.nodes) == 1 || !c.options.FailoverWrites }

// candidates lists the nodes to try, in the order given, with those that are down at the end.
func (c *Conn) candidates(req Request) (up []*node) {
	for _, n := range c.nodes {
		if n.url == req.Node {
			return []*node{n}
		}
	}
	if req.Writes && !c.options.FailoverWrites {
		return c.nodes[:1]
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	var down []*node
	for _, n := range c.nodes {
		if n.down {
			down = append(down, n)
		} else {
			up = append(up, n)
		}
	}
	return append(up, down...)
}

// note moves to the first node that is not down, if there is one.
func (c *Conn) note(n *node, answered bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if n.down = !answered; n.down && !n.probed && len(c.nodes) > 1 {
		n.probed = true
		go c.awaitReturn(n)
	}
	if first := slices.IndexFunc(c.nodes, func(n *node) bool { return !n.down }); first >= 0 && c.nodes[first] != c.current {
		c.move()
		c.current = c.nodes[first]
		c.stay, c.move = context.WithCancel(c.open)
	}
}

// whileOn returns a context that ends once reads do not go to n.
func (c *Conn) whileOn(n *node) context.Context {
	c.mu.Lock()
	defer c.mu.Unlock()
	if n == c.current {
		return c.stay
	}
	over, end := context.WithCancel(c.open)
	end()
	return over
}

// awaitReturn works in the background, so that no call waits for a node that is known to be down.
func (c *Conn) awaitReturn(n *node) {
	for c.staysDown(n) && pause(c.open, probeEvery) {
		if c.probe(c.open, n) == nil {
			c.note(n, true)
		}
	}
}

func (c *Conn) staysDown(n *node) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	n.probed = n.down
	return n.down
}

// probe takes any answer of the node's own as a sign of life, also RavenDB's for a route that it lacks.
func (c *Conn) probe(ctx context.Context, n *node) error {
	e := &exchange{conn: c, node: n, caller: ctx, request: Request{Method: http.MethodGet, Path: "/health", Patience: probePatience}}
	reply, err := e.send()
	if err != nil {
		return err
	}
	_ = ErrorOf(reply) // reading it keeps the connection
	return reply.Body.Close()
}

func pause(ctx context.Context, span time.Duration) (whole bool) {
	select {
	case <-time.After(span):
		return true
	case <-ctx.Done():
		return false
	}
}
