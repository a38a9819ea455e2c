package bus

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net/url"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/nats-io/nats.go"
)

// Flags say where the bus is and how to log in. They have the names and the
// environment variables that the NATS command line tool uses.
type Flags struct {
	NATS     string `name:"nats" env:"NATS_URL" default:"nats://127.0.0.1:4222" placeholder:"URL[,URL…]" help:"Servers of the bus (${default})."`
	Creds    string `name:"creds" env:"NATS_CREDS" placeholder:"FILE" help:"Credentials, as written by \"planner enroll\"."`
	TLSCA    string `name:"tlsca" env:"NATS_CA" placeholder:"FILE" help:"Use TLS, and trust only these certificate authorities."`
	TLSCert  string `name:"tlscert" env:"NATS_CERT" placeholder:"FILE" help:"Client certificate, for a bus that asks for one."`
	TLSKey   string `name:"tlskey" env:"NATS_KEY" placeholder:"FILE" help:"Key of the client certificate."`
	TLSFirst bool   `name:"tlsfirst" env:"NATS_TLSFIRST" help:"Shake hands for TLS before the server greets."`
}

// servers returns the URLs to try. Its errors never quote one: in a URL that
// does not parse there is no telling which part is the password.
func (f Flags) servers() ([]string, error) {
	var servers []string
	for server := range strings.SplitSeq(f.NATS, ",") {
		server = strings.TrimSpace(server)
		if server == "" {
			continue
		}
		// This is also what follows a comma in a token, whose first part would pass for a host.
		torn := len(servers) > 0 && strings.Contains(server, "@") && !strings.Contains(server, "://")
		if !strings.Contains(server, "://") {
			server = "nats://" + server
		}
		if len(servers) > 0 && strings.HasPrefix(server, "ws") != strings.HasPrefix(servers[0], "ws") {
			return nil, errors.New("--nats: WebSocket URLs cannot be mixed with others")
		}
		if torn || !validURL(server) {
			return nil, fmt.Errorf("--nats: URL %d is not of the form nats://[USER:PASSWORD@]HOST[:PORT]"+
				" (percent-encode punctuation in a password)", len(servers)+1)
		}
		servers = append(servers, server)
	}
	if len(servers) == 0 {
		return []string{nats.DefaultURL}, nil
	}
	return servers, nil
}

func validURL(server string) bool {
	u, err := url.Parse(server)
	if err != nil || u.Hostname() == "" || !slices.Contains([]string{"nats", "tls", "ws", "wss"}, u.Scheme) {
		return false
	}
	if _, err := strconv.ParseUint(u.Port(), 10, 16); err != nil && u.Port() != "" {
		return false
	}
	// An @ past the host means that a password has spilled out of its place.
	return !strings.Contains(u.Path+u.RawQuery+u.Fragment, "@")
}

// tlsConfig returns nil if no flag asks for TLS.
func (f Flags) tlsConfig() (*tls.Config, error) {
	if f.TLSCA == "" && f.TLSCert == "" && f.TLSKey == "" {
		return nil, nil
	}
	config := &tls.Config{MinVersion: tls.VersionTLS12}
	if f.TLSCA != "" {
		authorities, err := readFile(f.TLSCA)
		if err != nil {
			return nil, fmt.Errorf("--tlsca: %w", err)
		}
		config.RootCAs = x509.NewCertPool()
		if !config.RootCAs.AppendCertsFromPEM(authorities) {
			return nil, fmt.Errorf("--tlsca: %s holds no PEM certificate", f.TLSCA)
		}
	}
	if (f.TLSCert == "") != (f.TLSKey == "") {
		return nil, errors.New("--tlscert and --tlskey go together")
	}
	if f.TLSCert != "" {
		certificate, certErr := readFile(f.TLSCert)
		key, keyErr := readFile(f.TLSKey)
		pair, err := tls.X509KeyPair(certificate, key)
		if err = cmp.Or(certErr, keyErr, err); err != nil {
			return nil, fmt.Errorf("--tlscert and --tlskey: %w", err)
		}
		config.Certificates = []tls.Certificate{pair}
	}
	return config, nil
}

// readFile is os.ReadFile for a flag that is easily given a secret itself in
// place of its path, which the error would then repeat.
func readFile(path string) ([]byte, error) {
	if strings.Contains(path, "-----BEGIN") {
		return nil, errors.New("give the file's path, not its contents")
	}
	return os.ReadFile(path)
}

var userInfo = regexp.MustCompile(`://(\S*|[^"\n/]*)@`)

// Redact hides the user, password or token of every URL in text.
func Redact(text string) string {
	return userInfo.ReplaceAllLiteralString(text, "://[redacted]@")
}
