package enroll

import (
	"bytes"
	"cmp"
	"encoding/hex"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"text/template"
	"unicode"
	"unicode/utf8"
)

const defaultRoutePort = "6222"

var hostName = regexp.MustCompile(`^\w[\w.-]*$`)

// busSettings are the parts of bus.conf that the operator chooses.
type busSettings struct {
	Routes    []string `json:"routes,omitempty"` // HOST:PORT
	TLSCert   string   `json:"tls_cert,omitempty"`
	TLSKey    string   `json:"tls_key,omitempty"`
	TLSCA     string   `json:"tls_ca,omitempty"`
	TLSVerify bool     `json:"tls_verify,omitempty"`
}

// update changes only what f mentions: a run that revokes an agent must not turn TLS off.
func (b *busSettings) update(f Flags) error {
	if f.ResetBus {
		*b = busSettings{}
	}
	if len(f.Cluster) > 0 {
		b.Routes = nil
	}
	for i, node := range f.Cluster {
		route, ok := routeAddress(strings.TrimSpace(node))
		if !ok || slices.Contains(b.Routes, route) {
			return fmt.Errorf("--cluster: node %d must be a HOST or HOST:PORT that is not listed before", i+1)
		}
		b.Routes = append(b.Routes, route)
	}
	b.TLSCert, b.TLSKey, b.TLSCA = cmp.Or(f.TLSCert, b.TLSCert), cmp.Or(f.TLSKey, b.TLSKey), cmp.Or(f.TLSCA, b.TLSCA)
	b.TLSVerify = b.TLSVerify || f.TLSVerify

	paths := b.TLSCert + b.TLSKey + b.TLSCA
	switch {
	case len(b.Routes) == 1:
		return errors.New("--cluster needs the addresses of all nodes; three can lose one")
	case paths != "" && (b.TLSCert == "" || b.TLSKey == ""):
		return errors.New("TLS needs both --tlscert and --tlskey")
	case b.TLSVerify && b.TLSCA == "":
		return errors.New("--tlsverify needs --tlsca")
	case strings.ContainsFunc(paths, unicode.IsControl) || !utf8.ValidString(paths):
		return errors.New("--tlscert, --tlskey and --tlsca take paths without control characters")
	}
	return nil
}

func routeAddress(node string) (string, bool) {
	host, port, err := net.SplitHostPort(node)
	if err != nil {
		host, port = strings.Trim(node, "[]"), defaultRoutePort
	}
	number, err := strconv.ParseUint(port, 10, 16)
	return net.JoinHostPort(host, port), err == nil && number > 0 && (hostName.MatchString(host) || net.ParseIP(host) != nil)
}

// routeListen is where a node takes routes: on loopback, if the whole cluster is there.
func (b *busSettings) routeListen() string {
	for _, route := range b.Routes {
		address, err := netip.ParseAddrPort(route)
		if !strings.HasPrefix(route, "localhost:") && (err != nil || !address.Addr().IsLoopback()) {
			_, port, _ := net.SplitHostPort(b.Routes[0])
			return net.JoinHostPort("0.0.0.0", port)
		}
	}
	return b.Routes[0]
}

// All nodes share the file, so a node's client address and store are left to its
// command line. Its name comes from the environment: nats-server forgets a name
// given by flag when it reloads, fails, and so would never apply a revocation.
var configTemplate = template.Must(template.New(configFile).Funcs(template.FuncMap{
	"escape": strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace,
}).Parse(`# The bus of one publicgood enrolment, format 1.
# "planner enroll" overwrites this file: put additions in another that includes it.

operator: "{{.Operator}}"
system_account: "{{.System}}"
resolver: MEMORY
resolver_preload {
{{- range $key, $token := .Accounts}}
  {{$key}}: "{{$token}}"
{{- end}}
}

# Seconds to log in: a whole fleet may reconnect at once.
authorization { timeout: 10 }
ping_interval: "20s"
jetstream { sync_interval: always }
{{- define "certificates"}}cert_file: "{{escape .TLSCert}}", key_file: "{{escape .TLSKey}}"
{{- if .TLSCA}}, ca_file: "{{escape .TLSCA}}"{{end}}, timeout: 10
{{- end}}
{{- if .Bus.TLSCert}}

tls { {{template "certificates" .Bus}}, verify: {{.Bus.TLSVerify}} }
{{- end}}
{{- if .Bus.Routes}}

server_name: $SERVER_NAME
cluster {
  name: publicgood
  listen: "{{.RouteListen}}"
  ping_interval: "2s"
  authorization { user: route, password: "{{.RoutePassword}}", timeout: 10 }
{{- if .Bus.TLSCert}}
  tls { {{template "certificates" .Bus}} }
{{- end}}
  routes: [
{{- range .Bus.Routes}}
    "nats://route:{{$.RoutePassword}}@{{.}}"
{{- end}}
  ]
}
{{- end}}
`))

// config returns the contents of bus.conf. Its only secret is the routes' password.
func (a *authority) config() ([]byte, error) {
	settings := &a.enrolment.Bus
	values := map[string]any{"Operator": a.operatorJWT, "System": a.system.public, "Accounts": a.accountJWTs, "Bus": settings}
	if len(settings.Routes) > 0 {
		values["RouteListen"] = settings.routeListen()
		values["RoutePassword"] = hex.EncodeToString(a.enrolment.Secret.derive("routes"))
	}
	var config bytes.Buffer
	err := configTemplate.Execute(&config, values)
	return config.Bytes(), err
}
