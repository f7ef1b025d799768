// Package transport sends requests to the nodes of one server, and says what a failure means:
// whether the server was reached, and whether a write may have happened.
package transport

import (
	"context"
	"crypto/tls"
	"net"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"corvid/api"
)

// Options says where a server is and how to prove oneself to it.
type Options struct {
	URLs []string
	// Dial, if set, reaches a process on this machine, and URLs are not used.
	Dial   func(context.Context) (net.Conn, error)
	APIKey string
	TLS    *tls.Config
	// FailoverWrites lets writes go to the later URLs. Reads always may.
	FailoverWrites bool
}

const (
	dialTimeout = 5 * time.Second
	// continuePatience is how long a body is held for a proxy that never says "100 Continue". A frozen node is found out sooner.
	continuePatience = 2 * (probeEvery + probePatience)
	// idleAfter is the silence after which a kept connection may well be dead.
	idleAfter = time.Second
)

// Conn is safe for concurrent use.
type Conn struct {
	options Options
	client  *http.Client
	// open ends with Close.
	open  context.Context
	close context.CancelFunc

	nodes []*node
	// answeredAt is when a node last did.
	answeredAt atomic.Pointer[time.Time]

	mu      sync.Mutex
	current *node
	// stay ends, by move, when current changes.
	stay context.Context
	move context.CancelFunc
}

// New checks the options, and connects to nothing yet.
func New(options Options) (*Conn, error) {
	dialer := &net.Dialer{Timeout: dialTimeout, KeepAliveConfig: net.KeepAliveConfig{Enable: true, Idle: 10 * time.Second, Interval: 5 * time.Second, Count: 3}}
	transport := &http.Transport{
		Proxy: http.ProxyFromEnvironment, DialContext: dialer.DialContext, TLSClientConfig: options.TLS, TLSHandshakeTimeout: 2 * dialTimeout,
		// Idle connections go before a server's own time-out, which could cross a write.
		MaxIdleConnsPerHost: 16, IdleConnTimeout: 50 * time.Second, ExpectContinueTimeout: continuePatience,
	}
	if options.Dial != nil {
		options.URLs, transport.Proxy = []string{"http://localhost"}, nil
		transport.DialContext = func(ctx context.Context, _, _ string) (net.Conn, error) { return options.Dial(ctx) }
	}
	// A redirect would take the key, or a write, somewhere that the user did not name.
	stay := func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	c := &Conn{options: options, client: &http.Client{Transport: transport, CheckRedirect: stay}}
	for _, text := range options.URLs {
		clean, err := cleanURL(text)
		if err != nil {
			return nil, err
		}
		c.nodes = append(c.nodes, &node{url: clean})
	}
	if len(c.nodes) == 0 {
		return nil, api.Errorf(api.ErrInvalid, "no URL was given")
	} else if strings.ContainsFunc(options.APIKey, func(r rune) bool { return r <= ' ' || r > '~' }) {
		return nil, api.Errorf(api.ErrInvalid, "the API key holds a space or a character that no key has")
	}
	c.current = c.nodes[0]
	c.open, c.close = context.WithCancel(context.Background())
	c.stay, c.move = context.WithCancel(c.open)
	return c, nil
}

// cleanURL quotes no text that might hold a password.
func cleanURL(text string) (string, error) {
	if text = strings.TrimSpace(text); !strings.Contains(text, "://") {
		text = "http://" + text
	}
	u, err := url.Parse(text)
	switch {
	case strings.Contains(text, "@"):
		return "", api.Errorf(api.ErrInvalid, "the URL must not hold a name or password: use an API key or a client certificate")
	case strings.ContainsAny(text, "?#"):
		return "", api.Errorf(api.ErrInvalid, "the URL must end before its ? or #, as http://127.0.0.1:8080 does")
	case err != nil || u.Hostname() == "" || u.Scheme != "http" && u.Scheme != "https":
		return "", api.Errorf(api.ErrInvalid, "%q is not a server's URL, such as http://127.0.0.1:8080", text)
	}
	return strings.TrimRight(u.String(), "/"), nil
}

// Close ends the requests that are running.
func (c *Conn) Close() {
	c.close()
	c.client.CloseIdleConnections()
}

// name is a node in messages.
func (c *Conn) name(n *node) string {
	if c.options.Dial != nil {
		return "the Corvid process that holds the data folder"
	}
	return n.url
}

// DatabasePath starts the paths of a database's routes.
func DatabasePath(name string) string { return "/databases/" + url.PathEscape(name) }

// FitsPath rules out the names that no database has, and that would lead to another route.
func FitsPath(name string) bool {
	return strings.Trim(name, ".") != "" && !strings.ContainsAny(name, `/\`)
}
