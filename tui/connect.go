package tui

import (
	"cmp"
	"context"
	"crypto/x509"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"corvid/api"
	"corvid/tui/internal/dialog"
	"corvid/tui/internal/ui"
)

const connectionsGroup = "Connections"

func (a *app) connectionChoices() (choices []dialog.Choice) {
	for _, to := range a.known {
		choice := dialog.Choice{Name: to.Name, Group: connectionsGroup, Pick: func() { a.connect(to, ConnectRequest{Name: to.Name}) }}
		if to.Detail != to.Name {
			choice.Text = dialog.ShortPath(to.Detail)
		}
		if to.Color != "" {
			choice.Name, choice.NameStyle = " "+markSign+" "+to.Name+" ", a.stylesFor(to).Badge
		}
		if to.Name == a.link.Name && a.outage.cause != nil {
			choice.Detail = a.outage.word()
		} else if to.Name == a.link.Name {
			choice.Detail = "connected"
		}
		choices = append(choices, choice)
	}
	return append(choices, dialog.Choice{Text: "Another server, by its URL…", Group: connectionsGroup, Pick: func() { a.askForURL("", nil) }})
}

var looksLikeURL = regexp.MustCompile(`^(https?://\S+|\S+:\d+/?)$`)

func (a *app) typedURLChoice(typed string) (dialog.Choice, bool) {
	url := strings.TrimSpace(typed)
	return dialog.Choice{Text: "Connect to " + url, Group: connectionsGroup, Pick: func() { a.connectToURL(url) }}, looksLikeURL.MatchString(url)
}

func (a *app) askForURL(text string, problem error) {
	dialog.Fill(a.env, dialog.Form{
		Title: "Connect", Verb: "connect", Problem: problem,
		Fields: []dialog.FormField{{Label: "URL", Text: text, Placeholder: "http://127.0.0.1:8080", Required: true,
			Help: "A Corvid or RavenDB server. If it wants an API key, you are asked for it."}},
		Accept: func(texts []string, _ dialog.Reject) {
			a.CloseDialog()
			a.connectToURL(strings.TrimSpace(texts[0]))
		},
	})
}

func (a *app) connectToURL(url string) {
	if !isURL(url) {
		url = "http://" + url
	}
	to := Connection{Name: strings.TrimRight(url, "/")}
	if at := a.placeOf(to.Name); at >= 0 {
		to = a.known[at]
	}
	a.connect(to, ConnectRequest{Name: to.Name})
}

func (a *app) placeOf(name string) int {
	return slices.IndexFunc(a.known, func(c Connection) bool { return c.Name == name })
}

// remember has the picker offer a connection from now on, and come back to this database.
func (a *app) remember(c Connection, database string) {
	c.Database = cmp.Or(database, c.Database)
	if at := a.placeOf(c.Name); at >= 0 {
		a.known[at] = c
	} else {
		a.known = append(a.known, c)
	}
}

// arrival is a link with the database that was wanted, or else with the reason and those that it has.
type arrival struct {
	link      *link
	database  string
	missing   error
	databases []string
}

func arrive(ctx context.Context, on *link, wanted string) (found arrival, err error) {
	found.link = on
	db, err := on.backend.Database(ctx, wanted)
	if err == nil {
		found.database = db.Name()
	} else if isElsewhere(err) {
		found.missing = err
		found.databases, err = on.backend.Databases(ctx)
	}
	return found, err
}

// held is the link that is open to a connection already, if any. A data folder cannot be opened twice.
func (a *app) held(name string) *link {
	for _, l := range []*link{a.candidate, a.link, a.home} {
		if l != nil && l.Name == name {
			return l
		}
	}
	return nil
}

func (a *app) connect(to Connection, request ConnectRequest) {
	held, wanted := a.held(to.Name), cmp.Or(to.Database, api.DefaultDatabase)
	ui.Start(a.env, &a.connecting, ui.Work[arrival]{
		Label: "Connecting to " + to.Name, Hold: true, Elsewhere: true,
		Do: func(ctx context.Context, _ api.ProgressFunc) (arrival, error) {
			if held != nil && request.APIKey+request.Password == "" {
				// A data folder whose holder has gone can now be opened here.
				if found, err := arrive(ctx, held, wanted); !errors.Is(err, api.ErrUnreachable) || held.backend.Info().Remote {
					return found, err
				}
			}
			fresh, err := a.dialer.dial(ctx, to, request)
			if err != nil {
				return arrival{}, err
			}
			found, err := arrive(ctx, fresh, wanted)
			if err != nil {
				err = errors.Join(err, a.dialer.hangUp(fresh))
			}
			return found, err
		},
		Done: func(found arrival) {
			if a.candidate != found.link {
				a.dropCandidate()
			}
			if a.candidate = found.link; found.missing != nil {
				a.pick(found.link, found.databases, found.missing)
			} else {
				a.open(found.link, found.database)
			}
		},
		Failed: func(_ arrival, err error) { a.refused(to, request, err) },
	})
}

func (a *app) refused(to Connection, request ConnectRequest, err error) {
	switch {
	case errors.Is(err, context.Canceled):
		a.env.Report(err)
	case errors.Is(err, api.ErrPassphrase):
		a.askForSecret(to, "Password", "That of the certificate's PFX file. It is never shown or saved.", err, func(typed string) ConnectRequest {
			request.Password = typed
			return request
		})
	case errors.Is(err, api.ErrDenied) && !isUntrusted(err):
		a.askForSecret(to, "API key", "It goes only to this server, and is never shown or saved.", err, func(typed string) ConnectRequest {
			request.APIKey = strings.TrimSpace(typed)
			return request
		})
	case a.placeOf(to.Name) < 0:
		a.askForURL(to.Name, err)
	default:
		a.Fail(fmt.Errorf("not connected to %s: %w", to.Name, err))
	}
}

// isUntrusted tells a server that the studio refuses, and that should be given no key, from one that refuses the studio.
func isUntrusted(err error) bool {
	return errors.As(err, new(x509.UnknownAuthorityError)) || errors.As(err, new(x509.HostnameError)) || errors.As(err, new(x509.CertificateInvalidError))
}

func (a *app) askForSecret(to Connection, label, help string, problem error, with func(typed string) ConnectRequest) {
	dialog.Fill(a.env, dialog.Form{
		Title: "Connect to " + to.Name, Verb: "connect", Problem: problem,
		Fields: []dialog.FormField{{Label: label, Secret: true, Required: true, Help: help}},
		Accept: func(texts []string, _ dialog.Reject) {
			a.CloseDialog()
			a.connect(to, with(texts[0]))
		},
	})
}

// dropCandidate closes the link that the user connected to, unless they went on to it.
func (a *app) dropCandidate() {
	if a.candidate != nil && a.candidate != a.link {
		a.hangUp(a.candidate)
	}
	a.candidate = nil
}

// hangUp holds keys, since the next one may open the same data folder again.
func (a *app) hangUp(l *link) {
	ui.Start(a.env, nil, ui.Work[struct{}]{
		Label: "Closing " + l.Name, Hold: true, Elsewhere: true,
		Do:   func(context.Context, api.ProgressFunc) (struct{}, error) { return struct{}{}, a.dialer.hangUp(l) },
		Done: func(struct{}) {},
	})
}
