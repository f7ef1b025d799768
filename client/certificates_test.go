package client_test

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"software.sslmate.com/src/go-pkcs12"

	"corvid/api"
	"corvid/client"
	"corvid/internal/access"
	"corvid/internal/server"
	"corvid/internal/server/servertest"
)

func TestCertificates(t *testing.T) {
	dir, tomorrow := t.TempDir(), time.Now().AddDate(0, 0, 1)
	save := func(name, content string) string {
		path := filepath.Join(dir, name)
		return must(path, os.WriteFile(path, []byte(content), 0o600))
	}
	inPEM := func(kind string, der []byte) string {
		return string(pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der}))
	}
	own, reader := servertest.Certificate(t, "server", tomorrow), servertest.Certificate(t, "reader", tomorrow)
	file := access.File(filepath.Join(dir, access.FileName))
	must(0, file.AddCertificate(access.Grant{Name: "reader", Role: access.ReadOnly, Databases: []string{"main"}}, reader.Leaf))
	url, _ := servertest.StartAt(t, server.Options{Gate: must(access.NewGate(file))}, server.Address{HostPort: "127.0.0.1:0", Certificate: own})
	trusted := must(client.LoadAuthorities(save("ca.crt", inPEM("CERTIFICATE", own.Leaf.Raw))))

	public, private := inPEM("CERTIFICATE", reader.Leaf.Raw), inPEM("PRIVATE KEY", must(x509.MarshalPKCS8PrivateKey(reader.PrivateKey)))
	pfx := save("a.pfx", string(must(pkcs12.Modern.Encode(reader.PrivateKey, reader.Leaf, nil, "hush"))))
	for _, files := range [][3]string{
		{save("both.pem", private+public)},
		{save("notepad.pem", "\ufeff"+strings.ReplaceAll(public+private, "\n", "\r\n"))},
		{save("a.crt", public), save("a.key", private)},
		{pfx, "", "hush"},
		{save("old.pfx", string(must(pkcs12.LegacyDES.Encode(reader.PrivateKey, reader.Leaf, nil, ""))))},
	} {
		backend := attach(t, client.Options{URLs: []string{url}, Authorities: trusted, Certificate: must(client.LoadCertificate(files[0], files[1], files[2]))})
		if must(mainOf(t, backend).Stats(t.Context())); !backend.Info().ReadOnly {
			t.Errorf("%s: a reader's backend is not read-only", files[0])
		}
	}
	if _, err := client.LoadCertificate(pfx, "", "wrong"); !errors.Is(err, api.ErrPassphrase) {
		t.Errorf("a wrong password gives %v", err)
	}

	with := func(certificate *tls.Certificate) client.Options {
		return client.Options{URLs: []string{url}, Authorities: trusted, Certificate: certificate}
	}
	for words, options := range map[string]client.Options{
		"is not trusted":                 {URLs: []string{url}, Certificate: reader},
		"needs an API key or a client":   with(nil),
		"does not know this certificate": with(servertest.Certificate(t, "reader", tomorrow)),
		"expired on":                     with(servertest.Certificate(t, "reader", time.Now().Add(-time.Hour))),
		"start its URL with https://":    {URLs: []string{strings.Replace(url, "https", "http", 1)}},
	} {
		if _, err := client.Attach(t.Context(), options); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want %q", err, words)
		}
	}
}
