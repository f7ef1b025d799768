package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"corvid/api"
	"corvid/internal/termtext"
)

func (a *app) replicateCommand() *cobra.Command {
	return group("replicate", "Send this database's changes to other nodes",
		a.replicateAddCommand(), reading(a.replicateListCommand()), a.replicateWaitCommand(),
		a.peerControlCommand(api.PausePeer, "Paused", "Stop sending to a peer, or to all, until it is resumed"),
		a.peerControlCommand(api.ResumePeer, "Resumed", "Go on sending to a peer, or to all"),
		a.peerControlCommand(api.RemovePeer, "Removed", "Forget a peer, or all; what they hold stays there"),
	)
}

type peerRow struct {
	Name                        string
	Status                      api.PeerStatus
	Lag                         int
	Node, LastError             string
	URL, Database               string
	LastContact, RetryAt, Delay string
	Acknowledged                api.Etag
	Note                        string
}

func (a *app) peerRowOf(peer api.PeerState) peerRow {
	row := peerRow{
		Name: peer.Name, Status: peer.Status, Lag: peer.Lag, Node: peer.Node, LastError: peer.LastError, URL: peer.URL, Database: peer.Database,
		LastContact: a.formatTime(peer.LastContact), RetryAt: a.formatTime(peer.RetryAt), Acknowledged: peer.Acknowledged, Note: peer.Note,
	}
	if peer.Delay > 0 {
		row.Delay = peer.Delay.String()
	}
	return row
}

// peerArgument refuses an empty name, which is most likely an unset shell variable and would mean all.
func peerArgument(command *cobra.Command, args []string) error {
	if len(args) == 1 && strings.TrimSpace(args[0]) == "" {
		return usageError("the peer's name is empty; leave it out to mean all")
	}
	return arguments(0, 1)(command, args)
}

// peersNamed returns the one that args names, by its name or else by its URL, or without args all.
func peersNamed(ctx context.Context, db api.Replicator, args []string) (name string, peers []api.PeerState, err error) {
	if peers, err = db.Peers(ctx); err != nil || len(args) == 0 {
		return "", peers, err
	}
	var atURL []api.PeerState
	for _, peer := range peers {
		if strings.EqualFold(peer.Name, args[0]) {
			return peer.Name, []api.PeerState{peer}, nil
		} else if strings.EqualFold(peer.URL, strings.TrimRight(args[0], "/")) {
			atURL = append(atURL, peer)
		}
	}
	if len(atURL) == 1 {
		return atURL[0].Name, atURL, nil
	} else if len(atURL) > 1 {
		return "", nil, usageError("several peers are at %s: name one of %s", args[0], peerNames(atURL))
	}
	return "", nil, api.Errorf(api.ErrNotFound, "there is no peer %q; the database has %s", args[0], peerNames(peers))
}

func peerNames(peers []api.PeerState) string {
	if len(peers) == 0 {
		return "no peers"
	}
	names := make([]string, len(peers))
	for i, peer := range peers {
		names[i] = peer.Name
	}
	return strings.Join(names, ", ")
}

func (a *app) replicateListCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "list [NAME]",
		Short: "List the peers, with their state, lag and last error",
		Args:  peerArgument,
		RunE: a.onDatabase(func(ctx context.Context, db api.Database, args []string) error {
			_, peers, err := peersNamed(ctx, db, args)
			if err != nil {
				return err
			} else if len(peers) == 0 && a.forPeople() {
				a.note("There are no peers; 'corvid replicate add URL' adds one.")
			}
			return printList(a, peers, a.peerRowOf)
		}),
	}
}

func (a *app) peerControlCommand(action api.PeerAction, done, short string) *cobra.Command {
	var yes bool
	command := &cobra.Command{
		Use: string(action) + " [NAME]", Short: short, Args: peerArgument,
		RunE: a.onDatabase(func(ctx context.Context, db api.Database, args []string) error {
			name, peers, err := peersNamed(ctx, db, args)
			if err == nil && action == api.RemovePeer && name == "" && len(peers) > 0 && !yes && a.interactive() {
				err = a.confirm(ctx, "Remove "+peerNames(peers)+"?")
			}
			if err != nil {
				return err
			} else if err := db.ControlPeer(ctx, name, action); err != nil {
				return err
			}
			outcome := struct {
				Action api.PeerAction
				Peers  []string
			}{action, make([]string, len(peers))}
			for i, peer := range peers {
				outcome.Peers[i] = peer.Name
			}
			return printOutcome(a, outcome, done+" "+peerNames(peers)+".")
		}),
	}
	if action == api.RemovePeer {
		addYes(command, &yes)
	}
	return command
}

func (a *app) replicateWaitCommand() *cobra.Command {
	var timeout timeoutFlag
	command := &cobra.Command{
		Use:   "wait [NAME]",
		Short: "Send to a peer, or to all that are not paused, until it has every change",
		Args:  peerArgument,
		RunE: a.onDatabase(func(ctx context.Context, db api.Database, args []string) error {
			name, _, err := peersNamed(ctx, db, args)
			if err != nil {
				return err
			} else if err := a.waitForPeers(ctx, db, name, time.Duration(timeout)); err != nil {
				return err
			}
			_, peers, err := peersNamed(ctx, db, args)
			if err != nil {
				return err
			} else if len(peers) == 0 {
				a.note("warning: the database has no peers")
			}
			for _, peer := range peers {
				if peer.Status == api.PeerPaused {
					a.note("warning: " + peerInWords(peer))
				}
			}
			return printList(a, peers, a.peerRowOf)
		}),
	}
	addWaitTimeout(command, &timeout)
	return command
}

func (a *app) waitForPeers(ctx context.Context, db api.Replicator, name string, timeout time.Duration) error {
	// It only serves messages, so a failure lists none.
	behind := func() []api.PeerState {
		peers, _ := db.Peers(ctx)
		return slices.DeleteFunc(peers, func(peer api.PeerState) bool {
			return name != "" && peer.Name != name || peer.Status == api.PeerUpToDate || peer.Status == api.PeerPaused
		})
	}
	mostLag := 1
	err := a.waitShowing(ctx, timeout, func(ctx context.Context) error { return db.WaitForPeers(ctx, name) }, func() string {
		peers := behind()
		if len(peers) == 0 {
			return ""
		}
		last := slices.MaxFunc(peers, func(a, b api.PeerState) int { return a.Lag - b.Lag })
		mostLag = max(mostLag, last.Lag)
		return gauge(1-float64(last.Lag)/float64(mostLag)) + termtext.Safe(peerInWords(last))
	})
	if !errors.Is(err, errWaitedEnough) {
		return err
	}
	words := fmt.Sprintf("gave up waiting after %v", timeout)
	for _, peer := range behind() {
		words += "\n" + peerInWords(peer)
	}
	return api.Errorf(api.ErrStale, "%s", words)
}

func peerInWords(peer api.PeerState) string {
	words := fmt.Sprintf("peer %s is %s, %s behind", peer.Name, peer.Status, termtext.Plural(peer.Lag, "write"))
	if peer.Delay > 0 {
		words += fmt.Sprintf(", with a delay of %v", peer.Delay)
	}
	if peer.LastError != "" {
		words += ": " + peer.LastError
	}
	return words
}
