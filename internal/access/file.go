package access

import (
	"crypto/rand"
	"crypto/sha256"
	"crypto/x509"
	"encoding/hex"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/gofrs/flock"

	"corvid/api"
	"corvid/internal/durable"
)

// FileName is the name of a data folder's [File].
const FileName = "access.json"

const (
	fileFormat = 1
	keyPrefix  = "corvid_"
)

// Kind tells keys from certificates.
type Kind string

// The kinds of credential.
const (
	Key         Kind = "key"
	Certificate Kind = "certificate"
)

// Credential is a key or certificate that a node knows.
type Credential struct {
	Grant
	Kind Kind `json:"kind"`
	// SHA256 is the digest of the key or certificate. Keys are random, so a slow hash would add nothing.
	SHA256 string    `json:"sha256"`
	Added  time.Time `json:"added"`
	// Expires is zero for a key.
	Expires time.Time `json:"expires,omitzero"`
}

type contents struct {
	Format      int          `json:"format"`
	Credentials []Credential `json:"credentials"`
}

// File is the path of a list of credentials. It can be changed while a server reads it.
type File string

func digest(secret []byte) string {
	sum := sha256.Sum256(secret)
	return hex.EncodeToString(sum[:])
}

// List returns the credentials in the order added. A missing file has none.
func (f File) List() ([]Credential, error) {
	text, err := os.ReadFile(string(f))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	var c contents
	err = json.Unmarshal(text, &c)
	switch {
	case c.Format > fileFormat:
		return nil, api.Errorf(api.ErrNewerFormat, "%s has format %d, and this version of Corvid reads up to %d: upgrade Corvid", f, c.Format, fileFormat)
	case err != nil:
		return nil, api.Errorf(api.ErrDamaged, "%s is damaged: %w", f, err)
	case c.Format < 1:
		return nil, api.Errorf(api.ErrDamaged, "%s is damaged: it gives no format version", f)
	}
	return c.Credentials, nil
}

// AddKey makes a key. It is returned this once, and only its digest is kept.
func (f File) AddKey(grant Grant) (key string, err error) {
	key = keyPrefix + strings.ToLower(rand.Text()+rand.Text())
	return key, f.add(Credential{Grant: grant, Kind: Key, SHA256: digest([]byte(key))})
}

// AddCertificate lets in whoever presents this very certificate. As in RavenDB, who signed it does not matter.
func (f File) AddCertificate(grant Grant, certificate *x509.Certificate) error {
	if err := usable(certificate); err != nil {
		return api.Errorf(api.ErrInvalid, "%w", err)
	}
	return f.add(Credential{Grant: grant, Kind: Certificate, SHA256: digest(certificate.Raw), Expires: certificate.NotAfter})
}

func (f File) add(added Credential) error {
	if err := added.check(); err != nil {
		return err
	}
	added.Added = time.Now().UTC().Truncate(time.Second)
	return f.change(func(all []Credential) ([]Credential, error) {
		for _, c := range all {
			if strings.EqualFold(c.Name, added.Name) {
				return nil, api.Errorf(api.ErrExists, "there is already a %s named %q", c.Kind, c.Name)
			} else if c.SHA256 == added.SHA256 {
				return nil, api.Errorf(api.ErrExists, "this certificate is already known as %q", c.Name)
			}
		}
		return append(all, added), nil
	})
}

// Remove revokes a credential.
func (f File) Remove(name string) error {
	return f.change(func(all []Credential) ([]Credential, error) {
		at := slices.IndexFunc(all, func(c Credential) bool { return strings.EqualFold(c.Name, name) })
		if at < 0 {
			return nil, api.Errorf(api.ErrNotFound, "there is no key or certificate named %q", name)
		}
		return slices.Delete(all, at, at+1), nil
	})
}

func (f File) change(edit func([]Credential) ([]Credential, error)) (err error) {
	if err := os.MkdirAll(filepath.Dir(string(f)), 0o700); err != nil {
		return err
	}
	lock := flock.New(string(f) + ".lock")
	if err := lock.Lock(); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, lock.Close()) }()
	all, err := f.List()
	if err != nil {
		return err
	}
	if all, err = edit(all); err != nil {
		return err
	}
	text, err := json.MarshalIndent(contents{Format: fileFormat, Credentials: all}, "", "  ")
	if err != nil {
		return err
	}
	return durable.WriteFile(string(f), append(text, '\n'))
}
