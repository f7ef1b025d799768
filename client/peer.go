package client

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"slices"

	"corvid/api"
)

// ConnectPeer is the [api.ConnectFunc] that reaches peers over HTTP.
func ConnectPeer(ctx context.Context, peer api.Peer) (api.Backend, error) {
	options := Options{URLs: []string{peer.URL}, APIKey: peer.Credentials.APIKey}
	if text := []byte(peer.Credentials.Certificate); len(text) > 0 {
		certificate, err := tls.X509KeyPair(text, text)
		if err != nil {
			return nil, api.Errorf(api.ErrInvalid, "the certificate for the peer cannot be used: %w", err)
		}
		options.Certificate = &certificate
	}
	if text := peer.Credentials.Authorities; text != "" {
		var err error
		if options.Authorities, err = poolOf(text); err != nil {
			return nil, err
		}
	}
	return Attach(ctx, options)
}

func poolOf(text string) (*x509.CertPool, error) {
	pool := x509.NewCertPool()
	if !pool.AppendCertsFromPEM([]byte(text)) {
		return nil, api.Errorf(api.ErrInvalid, "the authorities for the peer hold no certificate in PEM")
	}
	return pool, nil
}

// PeerCertificate reads what [LoadCertificate] does, as [api.Credentials.Certificate].
func PeerCertificate(file, keyFile, password string) (string, error) {
	certificate, err := LoadCertificate(file, keyFile, password)
	if err != nil {
		return "", err
	}
	key, err := x509.MarshalPKCS8PrivateKey(certificate.PrivateKey)
	if err != nil {
		return "", api.Errorf(api.ErrInvalid, "the private key of %s cannot be used: %w", file, err)
	}
	return certificatesInPEM(certificate.Certificate) + string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})), nil
}

// PeerAuthorities reads what [LoadAuthorities] does, as [api.Credentials.Authorities].
// A private key in the same file is left out.
func PeerAuthorities(file string) (string, error) {
	content, _, err := readCertificateFile(file)
	if err != nil {
		return "", err
	}
	blocks := [][]byte{content} // it may be DER
	for block, rest := pem.Decode(content); block != nil; block, rest = pem.Decode(rest) {
		blocks = append(blocks, block.Bytes)
	}
	blocks = slices.DeleteFunc(blocks, func(der []byte) bool {
		_, err := x509.ParseCertificate(der)
		return err != nil
	})
	if len(blocks) == 0 {
		return "", api.Errorf(api.ErrInvalid, "%s holds no certificate in PEM or DER", file)
	}
	return certificatesInPEM(blocks), nil
}

func certificatesInPEM(certificates [][]byte) string {
	var text []byte
	for _, der := range certificates {
		text = append(text, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der})...)
	}
	return string(text)
}
