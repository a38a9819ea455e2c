package bus

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nkeys"

	"publicgood/internal/messages"
	"publicgood/internal/textfile"
)

const (
	// HostTag marks a user JWT whose name is the identity of a host.
	HostTag = "publicgood:host"

	// WitnessPrefix starts the line of a credentials file that holds its witness:
	// a bearer JWT for an account that admits no connection. A server gives a
	// revoked user and a stranger the same answer, but it answers the witness
	// with "too many connections" exactly when it belongs to the same enrolment.
	WitnessPrefix = "# publicgood witness 1: "
)

// Credentials are the contents of a NATS credentials file.
type Credentials struct {
	Identity messages.Identity // empty for the planner's file, or one that enrolment did not write
	Secret   []byte            // the private seed, which never leaves this process

	token   string
	witness string
	expires int64 // Unix time; 0 for never
}

// ReadCredentials reads a credentials file. Its errors are ErrBadFlags.
func ReadCredentials(path string) (Credentials, error) {
	contents, err := readFile(path)
	if err != nil {
		return Credentials{}, fmt.Errorf("%w: --creds: %w", ErrBadFlags, err)
	}
	credentials, err := parseCredentials(tidy(contents))
	if err != nil {
		return Credentials{}, fmt.Errorf("%w: --creds: %s is not a NATS credentials file: %w", ErrBadFlags, path, err)
	}
	return credentials, nil
}

// tidy undoes what mail and editors do to a file that is handed to its owner.
func tidy(contents []byte) []byte {
	decoded, _ := textfile.Decode(string(contents), "") // what is not text fails to parse
	var tidied []byte
	for line := range strings.Lines(decoded.Text) {
		tidied = append(append(tidied, strings.TrimSpace(line)...), '\n')
	}
	return tidied
}

// parseCredentials drops the parsers' own errors, which may quote the file.
func parseCredentials(contents []byte) (Credentials, error) {
	token, tokenErr := jwt.ParseDecoratedJWT(contents)
	claims, err := jwt.DecodeUserClaims(token)
	if tokenErr != nil || err != nil {
		return Credentials{}, errors.New("its user JWT is missing or damaged")
	}
	key, err := jwt.ParseDecoratedUserNKey(contents)
	if err != nil {
		return Credentials{}, errors.New("its seed is missing or damaged")
	}
	public, publicErr := key.PublicKey()
	seed, err := key.Seed()
	if publicErr != nil || err != nil || public != claims.Subject {
		return Credentials{}, errors.New("its seed does not belong to its JWT")
	}

	credentials := Credentials{Secret: seed, token: token, expires: claims.Expires}
	if id := messages.Identity(claims.Name); claims.Tags.Contains(HostTag) && id.Valid() {
		credentials.Identity = id
	}
	for line := range strings.Lines(string(contents)) {
		if witness, found := strings.CutPrefix(line, WitnessPrefix); found {
			credentials.witness = strings.TrimSpace(witness)
		}
	}
	return credentials, nil
}

// String keeps the secret out of anything that prints the credentials.
func (c Credentials) String() string { return "credentials " + string(c.Identity) }

func (c Credentials) expired() bool { return c.expires != 0 && c.expires < time.Now().Unix() }

func (c Credentials) sign(nonce []byte) ([]byte, error) {
	key, err := nkeys.FromSeed(c.Secret)
	if err != nil {
		return nil, err
	}
	return key.Sign(nonce)
}
