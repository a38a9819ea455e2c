package bus_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nkeys"
	"golang.org/x/text/encoding/unicode"

	"publicgood/internal/bus"
	"publicgood/internal/bus/bustest"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// These are credentials as NATS's own tools make them, with no enrolment.
func TestStockCredentials(t *testing.T) {
	operator, account := must(nkeys.CreateOperator()), must(nkeys.CreateAccount())
	config := fmt.Sprintf("operator: %q\nresolver: MEMORY\nresolver_preload { %s: %q }",
		must(jwt.NewOperatorClaims(must(operator.PublicKey())).Encode(operator)),
		must(account.PublicKey()), must(jwt.NewAccountClaims(must(account.PublicKey())).Encode(operator)))
	server := bustest.StartConfig(t, bustest.WriteFile(t, "bus.conf", config))

	user := must(nkeys.CreateUser())
	seed := string(must(user.Seed()))
	issue := func(signer nkeys.KeyPair, expires int64) string {
		claims := jwt.NewUserClaims(must(user.PublicKey()))
		claims.Name, claims.Expires = strings.Repeat("a", 32), expires
		return string(must(jwt.FormatUserConfig(must(claims.Encode(signer)), []byte(seed))))
	}
	good := issue(account, 0)

	for name, c := range map[string]struct {
		contents, says string
		want           error
	}{
		"good":             {good, "", nil},
		"Windows newlines": {strings.ReplaceAll(good, "\n", "\r\n"), "", nil},
		"pasted in a mail": {"\ufeff" + strings.ReplaceAll(good, "\n", " \r  "), "", nil},
		"UTF-16":           {must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(good)), "", nil},
		"expired":          {issue(account, 1), "expired", bus.ErrWrongCredentials},
		"other account":    {issue(must(nkeys.CreateAccount()), 0), "wrong or revoked", bus.ErrWrongCredentials},
		"seed alone":       {seed, "JWT is missing", bus.ErrBadFlags},
		"cut short":        {good[:strings.Index(good, seed)+20], "seed is missing", bus.ErrBadFlags},
		"another's seed":   {strings.Replace(good, seed, string(must(must(nkeys.CreateUser()).Seed())), 1), "belong", bus.ErrBadFlags},
	} {
		t.Run(name, func(t *testing.T) {
			flags := bus.Flags{NATS: server.URL(), Creds: bustest.WriteFile(t, "user.creds", c.contents)}
			conn, err := bus.Connect(t.Context(), bus.Options{Flags: flags, Wait: bustest.Patience})
			if err == nil {
				conn.Close()
			}
			if said := fmt.Sprint(err); !errors.Is(err, c.want) || !strings.Contains(said, c.says) || strings.Contains(said, seed[:20]) {
				t.Errorf("got %v, want %v that says %q", err, c.want, c.says)
			}
		})
	}

	credentials := must(bus.ReadCredentials(bustest.WriteFile(t, "user.creds", good)))
	if credentials.Identity != "" || string(credentials.Secret) != seed {
		t.Errorf("identity %q, or another secret than the seed", credentials.Identity)
	}
}
