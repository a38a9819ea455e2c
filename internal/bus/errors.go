package bus

import (
	"crypto/tls"
	"errors"
	"fmt"
	"net"

	"github.com/nats-io/nats.go"
)

// The reasons for which Connect and Conn.Fatal give up.
var (
	ErrBadFlags           = errors.New("cannot use the bus settings")
	ErrUnreachable        = errors.New("the bus is unreachable")
	ErrMissingCredentials = errors.New("the bus requires credentials")
	ErrWrongCredentials   = errors.New("the bus does not accept these credentials")
	ErrRevoked            = errors.New("these credentials have been revoked")
	ErrForbidden          = errors.New("these credentials are for another role, agent or scenario")
	ErrUntrusted          = errors.New("the bus's certificate is not trusted")
	ErrTLS                = errors.New("cannot agree on TLS with the bus")
)

// refusal explains an error of logging in that trying again cannot cure, and
// returns nil for any other.
func (d *dialer) refusal(err error) error {
	var untrusted *tls.CertificateVerificationError
	var alert *net.OpError
	var notTLS tls.RecordHeaderError
	switch {
	case errors.Is(err, nats.ErrAuthRevoked):
		return fmt.Errorf("%s: %w", d.login(), ErrRevoked)
	case errors.Is(err, nats.ErrAuthExpired), errors.Is(err, nats.ErrAccountAuthExpired):
		return fmt.Errorf("%s: %w: they have expired", d.login(), ErrWrongCredentials)
	case errors.Is(err, nats.ErrAuthorization):
		return d.whyUnauthorized()
	case errors.As(err, &untrusted):
		return fmt.Errorf("%w: %w (--tlsca names the authority to trust)", ErrUntrusted, untrusted.Err)
	case errors.As(err, &alert) && alert.Op == "remote error":
		return fmt.Errorf("%w: it refused our side: %w (see --tlscert and --tlskey)", ErrTLS, alert.Err)
	case errors.Is(err, nats.ErrSecureConnWanted):
		return fmt.Errorf("%w: it does not offer TLS", ErrTLS)
	case errors.As(err, &notTLS):
		return fmt.Errorf("%w: it answered without TLS (leave out --tlsfirst)", ErrTLS)
	}
	return nil
}

// whyUnauthorized tells apart the cases that a server answers alike.
func (d *dialer) whyUnauthorized() error {
	switch {
	case d.login() == "":
		return fmt.Errorf("%w: pass --creds", ErrMissingCredentials)
	case d.credentials.expired():
		return fmt.Errorf("%s: %w: they have expired", d.login(), ErrWrongCredentials)
	}
	if d.credentials.witness != "" {
		switch answer := d.presentWitness(); {
		case errors.Is(answer, nats.ErrMaxAccountConnectionsExceeded):
			return fmt.Errorf("%s: %w", d.login(), ErrRevoked)
		case errors.Is(answer, nats.ErrAuthorization):
			return fmt.Errorf("%s: %w: it was not set up from the same enrolment", d.login(), ErrWrongCredentials)
		}
	}
	return fmt.Errorf("%s: %w: they are wrong or revoked", d.login(), ErrWrongCredentials)
}
