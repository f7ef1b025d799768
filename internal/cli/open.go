package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"corvid/api"
	"corvid/client"
	"corvid/node"
)

// purpose is how a data folder is going to be used.
type purpose struct {
	// onlyReads shares it with other readers.
	onlyReads bool
	// buildsIndexes has a reader open it for writing all the same, if it can.
	buildsIndexes bool
	// hosting is set for a process that stays. That runs backup schedules, replicates, and lets others attach.
	hosting *hosting
}

// open also says whether the databases are another process's.
func (s source) open(ctx context.Context, use purpose) (backend api.Backend, attached bool, err error) {
	if attached = s.remote(); attached {
		backend, err = s.attach(ctx)
	} else if backend, err = s.openHere(use); errors.Is(err, api.ErrInUse) && !use.hosting.listens() {
		// Only a studio or a server answers. Of any other holder, "in use" says all there is.
		if holder, attachErr := client.AttachFolder(ctx, s.Data); attachErr == nil {
			backend, attached, err = holder, true, nil
		}
	}
	if err == nil && s.ReadOnly {
		backend = api.ReadOnly(backend)
	}
	return backend, attached, err
}

func (s source) openHere(use purpose) (api.Backend, error) {
	options := node.Options{ReadOnly: s.ReadOnly, Connect: client.ConnectPeer}
	if use.hosting != nil {
		options.Background, options.NodeTag = true, use.hosting.nodeTag
	}
	var opened *node.Node
	var err error
	switch {
	case s.memory:
		opened, err = node.OpenMemoryWith(options)
	case s.Data == "":
		// Most likely an unset shell variable, which must not fall back to the user's real data.
		err = usageError("--data needs a folder, but is empty")
	case use.onlyReads && !s.ReadOnly && use.buildsIndexes:
		// Beside other readers nothing can be built, but an index that is up to date still answers.
		if opened, err = node.Open(s.Data, options); errors.Is(err, api.ErrInUse) || errors.Is(err, api.ErrReadOnly) {
			opened, err = node.Open(s.Data, node.Options{ReadOnly: true})
		}
	case use.onlyReads && !s.ReadOnly:
		// This shares the folder with other readers. A folder that is not there yet is made.
		if opened, err = node.Open(s.Data, node.Options{ReadOnly: true}); errors.Is(err, api.ErrNotFound) {
			opened, err = node.Open(s.Data, options)
		}
	default:
		opened, err = node.Open(s.Data, options)
	}
	if err != nil {
		return nil, err
	} else if use.hosting == nil {
		return opened, nil
	}
	return use.hosting.start(opened, s)
}

func (s source) attach(ctx context.Context) (api.Backend, error) {
	options := client.Options{URLs: strings.Split(s.URL, ","), FailoverWrites: s.FailoverWrites}
	key, err := readSecret(s.APIKeyFile, s.APIKey)
	if err != nil {
		return nil, err
	}
	options.APIKey = strings.TrimSpace(key)
	if s.Cert != "" {
		password, err := readSecret(s.CertPasswordFile, s.certPassword)
		if err != nil {
			return nil, err
		}
		if options.Certificate, err = client.LoadCertificate(s.Cert, s.CertKey, password); err != nil {
			return nil, err
		}
	}
	if s.CA != "" {
		if options.Authorities, err = client.LoadAuthorities(s.CA); err != nil {
			return nil, err
		}
	}
	return client.Attach(ctx, options)
}

// openBackend opens the command's source, and asks for a certificate's password if someone is there.
func (a *app) openBackend(ctx context.Context) (backend api.Backend, err error) {
	err = a.withCertPassword(ctx, func() (err error) {
		backend, a.attached, err = a.open(ctx, a.purpose)
		return err
	})
	if errors.Is(err, api.ErrDenied) && a.APIKey+a.APIKeyFile+a.Cert == "" {
		err = fmt.Errorf("%w (see --api-key-file, %s, --cert and --ca)", err, apiKeyVariable)
	}
	return backend, err
}

func (a *app) withCertPassword(ctx context.Context, work func() error) (err error) {
	if err = work(); !errors.Is(err, api.ErrPassphrase) || a.certPassword+a.CertPasswordFile != "" {
		return err
	} else if !a.interactive() {
		return fmt.Errorf("%w (set %s)", err, certPasswordVariable)
	}
	if a.certPassword, err = a.askSecret(ctx, "Certificate's password: "); err != nil {
		return err
	}
	return work()
}
