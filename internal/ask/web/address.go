package web

import (
	"fmt"
	"net"
	"net/url"
	"strconv"
	"strings"

	"publicgood/internal/ask"
	"publicgood/internal/text"
)

// Address is the URL at which people reach the server, without a slash at its end.
type Address struct{ url.URL }

// Member returns the link of the member who has this token.
func (a Address) Member(token string) string { return a.String() + "/m/" + token }

// Organiser returns the link to the organiser's page.
func (a Address) Organiser(m *ask.Meeting) string { return a.String() + "/o/" + m.Keys.Organiser }

// Projector returns the link to the projector's page.
func (a Address) Projector(m *ask.Meeting) string { return a.String() + "/p/" + m.Keys.Projector }

// Room returns the link at which people join.
func (a Address) Room(m *ask.Meeting) string { return a.String() + "/r/" + m.Keys.Room }

// ParseAddress reads an address that the organiser gave. An error completes a sentence that begins with the flag's name.
func ParseAddress(given string) (Address, error) {
	u, err := url.Parse(strings.TrimRight(given, "/"))
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Hostname() == "" ||
		u.User != nil || strings.ContainsAny(given, "?#") || u.EscapedPath() != u.Path {
		return Address{}, fmt.Errorf("must be a plain address such as https://roof.example.org (got %s)", text.Quote(given))
	}
	return Address{*u}, nil
}

// AddressOf returns the address of a server that listens at bound. If that is every
// interface, it chooses the address by which phones on the same network are likely to reach it.
func AddressOf(bound *net.TCPAddr, hasTLS bool) Address {
	ip := bound.IP
	if ip.IsUnspecified() {
		own, _ := net.InterfaceAddrs() // Without them, loopback is all that is known to work.
		ip = mostReachable(own)
	}
	address := Address{url.URL{Scheme: "http", Host: net.JoinHostPort(ip.String(), strconv.Itoa(bound.Port))}}
	if hasTLS {
		address.Scheme = "https"
	}
	return address
}

// mostReachable returns the first IPv4 address that others can use, or else loopback.
func mostReachable(own []net.Addr) net.IP {
	for _, address := range own {
		if network, isIP := address.(*net.IPNet); isIP && network.IP.To4() != nil && network.IP.IsGlobalUnicast() {
			return network.IP
		}
	}
	return net.IPv4(127, 0, 0, 1)
}
