package bustest

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"net"
	"testing"
	"time"
)

// Certificates are the paths of PEM files: a new authority, and a certificate
// from it that serves for loopback servers, their routes and their clients.
type Certificates struct {
	CA, Cert, Key string
}

// NewCertificates makes certificates that no earlier authority vouches for.
func NewCertificates(t testing.TB) Certificates {
	t.Helper()
	authority := &x509.Certificate{
		Subject:               pkix.Name{CommonName: "test authority"},
		IsCA:                  true,
		BasicConstraintsValid: true,
		KeyUsage:              x509.KeyUsageCertSign,
	}
	leaf := &x509.Certificate{
		Subject:     pkix.Name{CommonName: "test node"},
		KeyUsage:    x509.KeyUsageDigitalSignature,
		ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth, x509.ExtKeyUsageClientAuth},
		DNSNames:    []string{"localhost"},
		IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1), net.IPv6loopback},
	}
	newKey := func() *ecdsa.PrivateKey {
		key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
		if err != nil {
			t.Fatal(err)
		}
		return key
	}
	write := func(name, blockType string, der []byte, err error) string {
		if err != nil {
			t.Fatal(err)
		}
		return WriteFile(t, name, string(pem.EncodeToMemory(&pem.Block{Type: blockType, Bytes: der})))
	}
	authorityKey, leafKey := newKey(), newKey()
	sign := func(name string, certificate *x509.Certificate, key *ecdsa.PrivateKey) string {
		certificate.NotBefore, certificate.NotAfter = time.Now().Add(-time.Hour), time.Now().Add(24*time.Hour)
		der, err := x509.CreateCertificate(rand.Reader, certificate, authority, key.Public(), authorityKey)
		return write(name, "CERTIFICATE", der, err)
	}
	der, err := x509.MarshalPKCS8PrivateKey(leafKey)
	return Certificates{
		CA:   sign("ca.pem", authority, authorityKey),
		Cert: sign("cert.pem", leaf, leafKey),
		Key:  write("key.pem", "PRIVATE KEY", der, err),
	}
}
