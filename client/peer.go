package client

import (
	"context"
	"crypto/tls"
	"crypto/x509"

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
		if options.Authorities = x509.NewCertPool(); !options.Authorities.AppendCertsFromPEM([]byte(text)) {
			return nil, api.Errorf(api.ErrInvalid, "the authorities for the peer hold no certificate in PEM")
		}
	}
	return Attach(ctx, options)
}
