package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/pflag"

	"corvid/api"
	"corvid/client"
)

// credentialFlags say how one node proves itself to another.
type credentialFlags struct {
	prefix                     string
	keyFile, cert, certKey, ca string
}

func addCredentialFlags(flags *pflag.FlagSet, prefix, target string) *credentialFlags {
	f := &credentialFlags{prefix: prefix}
	flags.StringVar(&f.keyFile, prefix+"-api-key-file", "", "the API key for "+target+" is in this `FILE`; or set "+f.variable(apiKeyVariable))
	flags.StringVar(&f.cert, prefix+"-cert", "", "the client certificate for "+target+" is in this PEM or PFX `FILE`; "+f.variable(certPasswordVariable)+" opens a PFX")
	flags.StringVar(&f.certKey, prefix+"-cert-key", "", "the PEM `FILE` with that certificate's private key, if that is apart")
	flags.StringVar(&f.ca, prefix+"-ca", "", "the authority that signed the certificate of "+target+" is in this `FILE`")
	return f
}

// variable makes CORVID_PEER_API_KEY of CORVID_API_KEY.
func (f *credentialFlags) variable(own string) string {
	return strings.Replace(own, "_", "_"+strings.ToUpper(f.prefix)+"_", 1)
}

func (f *credentialFlags) read(ctx context.Context, a *app) (credentials api.Credentials, err error) {
	key := os.Getenv(f.variable(apiKeyVariable))
	if f.keyFile != "" {
		if key, err = readSecret(f.keyFile, ""); err != nil {
			return credentials, err
		}
	}
	credentials.APIKey = strings.TrimSpace(key)
	if f.ca != "" {
		if credentials.Authorities, err = client.PeerAuthorities(f.ca); err != nil {
			return credentials, err
		}
	}
	if f.cert != "" {
		credentials.Certificate, err = f.readCertificate(ctx, a)
	} else if f.certKey != "" {
		err = usageError("--%s-cert-key needs --%[1]s-cert", f.prefix)
	}
	return credentials, err
}

func (f *credentialFlags) readCertificate(ctx context.Context, a *app) (string, error) {
	variable := f.variable(certPasswordVariable)
	password := os.Getenv(variable)
	text, err := client.PeerCertificate(f.cert, f.certKey, password)
	if !errors.Is(err, api.ErrPassphrase) || password != "" {
		return text, err
	} else if !a.interactive() {
		return "", fmt.Errorf("%w (set %s)", err, variable)
	}
	if password, err = a.askSecret(ctx, safeLines("Password of "+f.cert+": ")); err != nil {
		return "", err
	}
	return client.PeerCertificate(f.cert, f.certKey, password)
}
