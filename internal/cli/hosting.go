package cli

import (
	"cmp"
	"context"
	"errors"
	"io"
	"log/slog"
	"net"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"corvid/api"
	"corvid/client"
	"corvid/internal/access"
	"corvid/internal/ownersocket"
	"corvid/internal/server"
	"corvid/node"
)

// hosting is how a process that stays lets others in: always through the data folder's socket, and
// with an address over the network.
type hosting struct {
	listen, nodeTag       string
	tlsCert, tlsKey       string
	accessFile, backupDir string
	hosts                 []string
	insecure, ravenOnly   bool

	logFile  string
	logJSON  bool
	logLevel slog.Level
	// logTo takes the log without a file. It may be nil.
	logTo io.Writer

	// url is where it listens, once it does.
	url string
}

func (h *hosting) listens() bool { return h != nil && h.listen != "" }

func (h *hosting) addFlags(command *cobra.Command, defaultAddress string) {
	flags := command.Flags()
	flags.StringVar(&h.listen, "listen", defaultAddress, "serve HTTP on this `HOST:PORT`; port 0 picks one")
	flags.StringVar(&h.nodeTag, "node-tag", "", "the `LETTERS` that end this node's generated ids from now on (at first A)")
	flags.StringVar(&h.tlsCert, "tls-cert", "", "serve HTTPS with the certificate in this PEM or PFX `FILE`")
	flags.StringVar(&h.tlsKey, "tls-key", "", "the PEM `FILE` with its private key, if that is apart")
	addAccessFile(command, &h.accessFile)
	flags.BoolVar(&h.insecure, "insecure", false, "listen beyond loopback although no key or certificate has been added")
	flags.StringSliceVar(&h.hosts, "allow-host", nil, "a host `NAME` by which a node without keys may be called")
	flags.StringVar(&h.backupDir, "backup-dir", "", "the `DIR` that remote callers' backups stay in (default: backups in the data folder)")
	flags.BoolVar(&h.ravenOnly, "ravendb-only", false, "leave out Corvid's own routes, to see how a client does with RavenDB's")
	flags.StringVar(&h.logFile, "log-file", "", "add the server's log to this `FILE`")
	flags.BoolVar(&h.logJSON, "log-json", false, "log JSON lines, not key=value")
	flags.TextVar(&h.logLevel, "log-level", slog.LevelInfo, "the lowest `LEVEL` to log: debug, info, warn or error")
}

// hosted is a node with its servers, which stop before it closes.
type hosted struct {
	api.Backend
	servers []*server.Server
	log     *slog.Logger
	logFile *os.File
}

// start takes over the node, and closes it if it fails.
func (h *hosting) start(opened *node.Node, from source) (api.Backend, error) {
	running := &hosted{Backend: opened}
	if from.ReadOnly {
		running.Backend = api.ReadOnly(opened)
	}
	err := h.openLog(running, opened)
	options := server.Options{Backend: running.Backend, NodeTag: opened.Tag(), Version: version(), Log: running.log}
	if err == nil && h.listens() {
		err = h.serve(running, options, from)
	}
	if options.URL = h.url; err == nil && !from.memory && !from.ReadOnly {
		// The studio or the server is of use without it, and a second process then hears "in use".
		if listener, err := ownersocket.Listen(from.Data); err != nil {
			running.log.Warn("other processes cannot attach to the data folder", "error", err)
		} else {
			running.add(options).ServeOwner(listener)
		}
	}
	if err != nil {
		running.log = nil
		return nil, errors.Join(err, running.Close())
	}
	return running, nil
}

func (h *hosting) serve(running *hosted, options server.Options, from source) (err error) {
	options.Hosts, options.BackupDir, options.RavenOnly = h.hosts, h.backupDir, h.ravenOnly
	if host, _, err := net.SplitHostPort(h.listen); err == nil {
		options.Hosts = append(options.Hosts, host)
	}
	file := h.accessFile
	if _, err := os.Stat(file); file != "" && err != nil {
		return usageError("--access-file: %w", err)
	}
	if !from.memory {
		options.BackupDir = cmp.Or(h.backupDir, filepath.Join(from.Data, "backups"))
		file = cmp.Or(file, filepath.Join(from.Data, access.FileName))
	}
	if file != "" {
		if options.Gate, err = access.NewGate(access.File(file)); err != nil {
			return err
		}
	}
	address := server.Address{HostPort: h.listen, Insecure: h.insecure}
	if h.tlsCert != "" {
		if address.Certificate, err = client.LoadCertificate(h.tlsCert, h.tlsKey, from.certPassword); err != nil {
			return err
		}
		options.Hosts = append(options.Hosts, address.Certificate.Leaf.DNSNames...)
	} else if h.tlsKey != "" {
		return usageError("--tls-key needs --tls-cert")
	}
	if h.url, err = running.add(options).Listen(address); err == nil {
		running.log.Info("listening", "url", h.url, "tag", options.NodeTag, "authentication", !options.Gate.Open())
	}
	return err
}

func (h *hosting) openLog(running *hosted, opened *node.Node) (err error) {
	out := cmp.Or(h.logTo, io.Discard)
	if h.logFile != "" {
		if running.logFile, err = os.OpenFile(h.logFile, os.O_CREATE|os.O_WRONLY|os.O_APPEND, 0o600); err != nil {
			return err
		}
		out = running.logFile
	}
	options := &slog.HandlerOptions{Level: h.logLevel}
	var handler slog.Handler = slog.NewTextHandler(out, options)
	if h.logJSON {
		handler = slog.NewJSONHandler(out, options)
	}
	running.log = opened.LogTo(handler)
	return nil
}

func (h *hosted) add(options server.Options) *server.Server {
	s := server.New(options)
	h.servers = append(h.servers, s)
	return s
}

func (h *hosted) Close() (err error) {
	grace, cancel := context.WithTimeout(context.Background(), server.StopGrace)
	defer cancel()
	stopped := make(chan error)
	for _, s := range h.servers {
		go func() { stopped <- s.Stop(grace) }()
	}
	for range h.servers {
		err = errors.Join(err, <-stopped)
	}
	if err = errors.Join(err, h.Backend.Close()); h.log != nil {
		h.log.Info("stopped")
	}
	if h.logFile != nil {
		err = errors.Join(err, h.logFile.Close())
	}
	return err
}
