package cli

import (
	"context"
	"errors"
	"fmt"
	"net/netip"
	"net/url"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"corvid/api"
)

func (a *app) replicateAddCommand() *cobra.Command {
	var req api.AddPeerRequest
	var back api.Peer
	var both bool
	command := &cobra.Command{
		Use:   "add URL",
		Short: "Replicate this database to the one of the same name at URL, which is made if need be",
		Long: `Replicate this database to the one of the same name at URL, which is made if need be.

The nodes keep the credentials given by the --peer and --back flags. Those that this
command uses itself (--api-key-file, --cert, --ca) are never passed on.`,
	}
	flags := command.Flags()
	flags.StringVar(&req.Name, "name", "", "call the peer `NAME` (default: its host and port)")
	flags.StringVar(&req.Database, "peer-db", "", "the database's `NAME` on the peer (default: the same as here)")
	flags.DurationVar(&req.Delay, "delay", 0, "hold each change back until it is this old, such as 1h")
	flags.BoolVar(&req.Paused, "paused", false, "send nothing until 'replicate resume'")
	flags.BoolVar(&both, "both", false, "have the peer replicate back too")
	flags.StringVar(&back.URL, "back-url", "", "with --both: this node's `URL` as the peer reaches it (default: where it is served)")
	flags.StringVar(&back.Name, "back-name", "", "with --both: the peer calls this node `NAME`")
	there, here := addCredentialFlags(flags, "peer", "the peer"), addCredentialFlags(flags, "back", "this node")
	command.Args = func(command *cobra.Command, args []string) (err error) {
		flags.Visit(func(flag *pflag.Flag) {
			if strings.HasPrefix(flag.Name, "back-") && !both {
				err = usageError("--%s needs --both", flag.Name)
			}
		})
		if err != nil {
			return err
		}
		return arguments(1, 1)(command, args)
	}
	command.RunE = a.action(func(ctx context.Context, args []string) (err error) {
		if req.URL = args[0]; strings.Contains(req.URL, ",") {
			return usageError("a peer has one URL: add each node by itself")
		} else if req.Credentials, err = there.read(ctx, a); err != nil {
			return err
		}
		if both {
			if back.Credentials, err = here.read(ctx, a); err != nil {
				return err
			}
			req.Back = &back
		}
		return a.withDatabase(ctx, func(db api.Database) error { return a.addPeer(ctx, db, req) })
	})
	return command
}

func (a *app) addPeer(ctx context.Context, db api.Database, req api.AddPeerRequest) (err error) {
	if err := a.info.Has(api.FeatureReplication); err != nil {
		return err
	}
	if req.Back != nil && req.Back.URL == "" {
		if req.Back.URL, err = a.ownURL(req.URL); err != nil {
			return err
		}
	}
	peer, err := db.AddPeer(ctx, req)
	switch {
	case errors.Is(err, api.ErrDenied) && req.Back != nil:
		return fmt.Errorf("%w (see --peer-api-key-file, --peer-cert and --peer-ca, and for the way back --back-api-key-file, --back-cert and --back-ca)", err)
	case errors.Is(err, api.ErrDenied):
		return fmt.Errorf("%w (see --peer-api-key-file, --peer-cert and --peer-ca)", err)
	case err != nil:
		return err
	case peer.Status == api.PeerFailing:
		a.note("warning: the peer was added, but does not answer yet: " + peer.LastError)
	}
	words := fmt.Sprintf("Added peer %s: %s goes to %s at %s", peer.Name, db.Name(), peer.Database, peer.URL)
	if req.Back != nil {
		words += ", and back to " + req.Back.URL
	}
	if req.Paused {
		words += ".\nIt is paused until 'corvid replicate resume'"
	} else if !a.attached {
		words += ".\nChanges are sent while the folder is served or open in the studio, and by 'corvid replicate wait'"
	}
	return printOutcome(a, a.peerRowOf(peer), words+".")
}

// ownURL is where a peer can reach this node, as far as that can be told.
func (a *app) ownURL(peerURL string) (string, error) {
	own := a.info.Serving
	if a.remote() {
		own, _, _ = strings.Cut(a.URL, ",")
	}
	switch {
	case own == "":
		return "", usageError("--both needs this node to be served: start 'corvid serve', and if it is reached at another address give that with --back-url")
	case isThisMachine(own) && !isThisMachine(peerURL):
		return "", usageError("this node is at %s, which means nothing on the peer's machine: give its address from there with --back-url", own)
	}
	return strings.TrimSpace(own), nil
}

func isThisMachine(address string) bool {
	if address = strings.TrimSpace(address); !strings.Contains(address, "://") {
		address = "//" + address
	}
	parsed, err := url.Parse(address)
	if err != nil {
		return true // the node says what is wrong with it
	}
	ip, _ := netip.ParseAddr(parsed.Hostname()) // a name is neither of these
	return ip.IsLoopback() || ip.IsUnspecified() || strings.EqualFold(parsed.Hostname(), "localhost")
}
