package nodeclient_test

import (
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"math/big"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"
)

// writeCertificate makes NAME.crt and NAME.key, which is RSA in PKCS #1 since the client reads no other.
func writeCertificate(t *testing.T, dir, name string) {
	check := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	key, err := rsa.GenerateKey(rand.Reader, 2048)
	check(err)
	template := &x509.Certificate{
		SerialNumber: big.NewInt(1), Subject: pkix.Name{CommonName: name}, IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
		NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(time.Hour),
		ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth, x509.ExtKeyUsageClientAuth},
	}
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, &key.PublicKey, key)
	check(err)
	for extension, block := range map[string]*pem.Block{
		".crt": {Type: "CERTIFICATE", Bytes: certificate}, ".key": {Type: "RSA PRIVATE KEY", Bytes: x509.MarshalPKCS1PrivateKey(key)},
	} {
		check(os.WriteFile(filepath.Join(dir, name+extension), pem.EncodeToMemory(block), 0o600))
	}
}

func testCertificates(t *testing.T, binary string) {
	data, dir := t.TempDir(), t.TempDir()
	for _, name := range []string{"server", "admin", "read-only", "stranger"} {
		writeCertificate(t, dir, name)
	}
	for _, role := range []string{"admin", "read-only"} {
		run(t, exec.Command(binary, "access", "add-cert", role, filepath.Join(dir, role+".crt"), "--role", role, "--databases", "*", "--data", data))
	}
	url := serve(t, binary, "--data", data, "--tls-cert", filepath.Join(dir, "server.crt"), "--tls-key", filepath.Join(dir, "server.key"))
	runScript(t, "certificates.test.js", "CORVID_URL="+url, "CORVID_CERTIFICATES="+dir)
}
