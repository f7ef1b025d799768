package client

import (
	"bytes"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"os"
	"strings"

	"software.sslmate.com/src/go-pkcs12"

	"corvid/api"
	"corvid/internal/textenc"
)

// LoadCertificate reads a certificate and its private key from a PFX file, or from PEM. In PEM the
// key is in the same file, unless keyFile names another. A missing or wrong password is [api.ErrPassphrase].
func LoadCertificate(file, keyFile, password string) (*tls.Certificate, error) {
	content, isPEM, err := readCertificateFile(file)
	if err != nil {
		return nil, err
	} else if !isPEM {
		return fromPFX(file, content, password)
	}
	key := content
	if keyFile != "" {
		if key, _, err = readCertificateFile(keyFile); err != nil {
			return nil, err
		}
	}
	if bytes.Contains(key, []byte("ENCRYPTED")) {
		return nil, api.Errorf(api.ErrInvalid, "the private key of %s is encrypted PEM: use a PFX file, or decrypt it with 'openssl pkey'", file)
	} else if !bytes.Contains(key, []byte("PRIVATE KEY-----")) {
		return nil, api.Errorf(api.ErrInvalid, "%s comes without a private key in PEM: name the file that holds it", file)
	}
	certificate, err := tls.X509KeyPair(content, key)
	if err != nil {
		return nil, api.Errorf(api.ErrInvalid, "%s: %s", file, strings.TrimPrefix(err.Error(), "tls: "))
	}
	return &certificate, nil
}

func fromPFX(file string, content []byte, password string) (*tls.Certificate, error) {
	key, leaf, chain, err := pkcs12.DecodeChain(content, password)
	switch {
	case errors.Is(err, pkcs12.ErrIncorrectPassword) && password == "":
		return nil, api.Errorf(api.ErrPassphrase, "%s needs a password", file)
	case errors.Is(err, pkcs12.ErrIncorrectPassword):
		return nil, api.Errorf(api.ErrPassphrase, "the password of %s is wrong", file)
	case err != nil:
		return nil, api.Errorf(api.ErrInvalid, "%s is not a certificate with its private key, in PEM or PFX: %w", file, err)
	}
	certificate := &tls.Certificate{PrivateKey: key, Leaf: leaf, Certificate: [][]byte{leaf.Raw}}
	for _, signer := range chain {
		certificate.Certificate = append(certificate.Certificate, signer.Raw)
	}
	return certificate, nil
}

// LoadAuthorities reads the certificates of a private authority, or a server's own, in PEM or DER.
func LoadAuthorities(file string) (*x509.CertPool, error) {
	text, err := PeerAuthorities(file)
	if err != nil {
		return nil, err
	}
	return poolOf(text)
}

// readCertificateFile takes PEM as editors save it, with a byte order mark or in UTF-16.
func readCertificateFile(file string) (content []byte, isPEM bool, err error) {
	if content, err = os.ReadFile(file); err != nil {
		return nil, false, api.Errorf(api.ErrInvalid, "%w", err)
	}
	if text, err := textenc.ToUTF8(content); err == nil && bytes.Contains(text, []byte("-----BEGIN ")) {
		return text, true, nil
	}
	return content, false, nil
}
