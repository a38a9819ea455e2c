package busserver

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"net/netip"
	"slices"

	"github.com/nats-io/nats-server/v2/server"
)

// ErrOpen means that strangers could reach the bus without logging in.
var ErrOpen = errors.New("refusing to listen beyond loopback without authentication")

// refuseOpen checks every port that opts would open.
func refuseOpen(opts *server.Options) error {
	clients := clientsLogIn(opts)
	cluster, gateway, leaf, socket, mqtt := &opts.Cluster, &opts.Gateway, &opts.LeafNode, &opts.Websocket, &opts.MQTT
	for _, listener := range []struct {
		purpose string
		host    string
		on      bool
		guarded bool
	}{
		{"clients", opts.Host, !opts.DontListen, clients || verifies(opts.TLSConfig) && !opts.AllowNonTLS},
		{"routes", cluster.Host, cluster.Port != 0, login(cluster.Username, cluster.Password) || verifies(cluster.TLSConfig)},
		{"gateways", gateway.Host, gateway.Port != 0, login(gateway.Username, gateway.Password) || verifies(gateway.TLSConfig)},
		{"leaf nodes", leaf.Host, leaf.Port != 0,
			clients || login(leaf.Username, leaf.Password) || len(leaf.Users) > 0 || leaf.Nkey != "" || verifies(leaf.TLSConfig)},
		{"WebSocket", socket.Host, socket.Port != 0,
			socket.NoAuthUser == "" && (clients || login(socket.Username, socket.Password) || socket.Token != "") || verifies(socket.TLSConfig)},
		{"MQTT", mqtt.Host, mqtt.Port != 0,
			mqtt.NoAuthUser == "" && (clients || login(mqtt.Username, mqtt.Password) || mqtt.Token != "") || verifies(mqtt.TLSConfig)},
		// These two have no authentication to turn on.
		{"monitoring", cmp.Or(opts.HTTPHost, opts.Host), opts.HTTPPort != 0 || opts.HTTPSPort != 0, false},
		{"profiling", opts.Host, opts.ProfPort != 0, false},
	} {
		if listener.on && !listener.guarded && !isLoopback(listener.host) {
			return fmt.Errorf("%w (%s on %s): use a configuration from \"planner enroll\", or pass --allow-open",
				ErrOpen, listener.purpose, cmp.Or(listener.host, server.DEFAULT_HOST))
		}
	}
	return nil
}

// clientsLogIn reports whether a client with no secret is turned away.
func clientsLogIn(opts *server.Options) bool {
	if opts.NoAuthUser != "" || opts.DefaultSentinel != "" {
		return false
	}
	if len(opts.TrustedOperators) > 0 || len(opts.TrustedKeys) > 0 {
		return true
	}
	// The server lets everyone in when only its system account has users.
	ordinary := func(account *server.Account) bool {
		return account == nil || account.Name != cmp.Or(opts.SystemAccount, server.DEFAULT_SYSTEM_ACCOUNT)
	}
	if slices.ContainsFunc(opts.Users, func(u *server.User) bool { return u.Password == "" }) {
		return false
	}
	return login(opts.Username, opts.Password) || opts.Authorization != "" ||
		slices.ContainsFunc(opts.Users, func(u *server.User) bool { return ordinary(u.Account) }) ||
		slices.ContainsFunc(opts.Nkeys, func(u *server.NkeyUser) bool { return ordinary(u.Account) })
}

func login(user, password string) bool { return user != "" && password != "" }

// verifies reports whether peers need a certificate from a named authority.
// Without one, any public certificate would do.
func verifies(config *tls.Config) bool {
	return config != nil && config.ClientAuth == tls.RequireAndVerifyClientCert && config.ClientCAs != nil
}

// isLoopback trusts no name but localhost, since what a name resolves to can change.
func isLoopback(host string) bool {
	address, err := netip.ParseAddr(host)
	return host == "localhost" || err == nil && address.IsLoopback()
}
