package enroll

import (
	"bytes"
	"encoding/json"
	"fmt"
	"time"

	"github.com/nats-io/jwt/v2"

	"publicgood/internal/bus"
	"publicgood/internal/messages"
)

// hostSubscriptions bounds what one connection can make the server remember. A host needs three.
const hostSubscriptions = 16

// A revocation covers what was issued before its date, by whichever clock.
var endOfTime = time.Date(9999, time.January, 1, 0, 0, 0, 0, time.UTC)

// authority signs for an enrolment. Permissions belong to the two role keys,
// not to the users they sign, so bus.conf has one size for any roster and need
// not change when an agent joins.
type authority struct {
	enrolment *enrolment

	operator              key
	system, main, witness key // accounts
	plannerRole, hostRole key // signing keys of the main account

	operatorJWT string
	accountJWTs map[string]string // by public key
	witnessJWT  string
}

func newAuthority(e *enrolment) *authority {
	a := &authority{
		enrolment:   e,
		operator:    e.Secret.operator(),
		system:      e.Secret.account("system"),
		main:        e.Secret.account("main"),
		witness:     e.Secret.account("witness"),
		plannerRole: e.Secret.account("planner role"),
		hostRole:    e.Secret.account("host role"),
	}

	operator := jwt.NewOperatorClaims(a.operator.public)
	operator.SystemAccount = a.system.public
	a.operatorJWT = a.sign("operator", operator, a.operator)

	// See bus.WitnessPrefix.
	closed := jwt.NewAccountClaims(a.witness.public)
	closed.Limits.Conn, closed.Limits.LeafNodeConn = 0, 0
	witness := jwt.NewUserClaims(e.Secret.user("witness").public)
	witness.BearerToken = true
	witness.Pub.Deny.Add(">")
	witness.Sub.Deny.Add(">")
	a.witnessJWT = a.sign("witness user", witness, a.witness)

	a.accountJWTs = map[string]string{
		a.system.public:  a.sign("system", jwt.NewAccountClaims(a.system.public), a.operator),
		a.main.public:    a.sign("publicgood", a.mainAccount(), a.operator),
		a.witness.public: a.sign("witness", closed, a.operator),
	}
	return a
}

func (a *authority) mainAccount() *jwt.AccountClaims {
	subjects := messages.SubjectsOf(a.enrolment.Scenario)

	planner := newRole("planner", a.plannerRole)
	planner.Template.Pub.Allow.Add(subjects.All(), subjects.To("*"), bus.LogSubjects(a.enrolment.Scenario), "$JS.API.>")
	planner.Template.Sub.Allow.Add(subjects.From("*"), "_INBOX.>")

	const self = "{{name()}}" // the server puts in the user's name, which is its identity
	host := newRole("host", a.hostRole)
	host.Template.Pub.Allow.Add(subjects.From(self), subjects.Twin(self))
	host.Template.Sub.Allow.Add(subjects.All(), subjects.To(self), subjects.Twin(self))
	host.Template.Subs = hostSubscriptions

	account := jwt.NewAccountClaims(a.main.public)
	account.SigningKeys.AddScopedSigner(planner)
	account.SigningKeys.AddScopedSigner(host)
	account.Limits.LeafNodeConn = 0
	account.Limits.DisallowBearer = true
	account.Limits.JetStreamLimits = jwt.JetStreamLimits{DiskStorage: jwt.NoLimit, Streams: jwt.NoLimit, Consumer: jwt.NoLimit}
	for _, public := range a.enrolment.RevokedKeys {
		account.RevokeAt(public, endOfTime)
	}
	return account
}

func newRole(name string, signer key) *jwt.UserScope {
	role := jwt.NewUserScope()
	role.Role, role.Key = name, signer.public
	// Leaf nodes and MQTT have subjects and storage of their own.
	role.Template.AllowedConnectionTypes.Add(jwt.ConnectionTypeStandard, jwt.ConnectionTypeWebsocket, jwt.ConnectionTypeInProcess)
	return role
}

// sign returns a JWT of the claims: the enrolment's, if that says the same.
func (a *authority) sign(name string, claims jwt.Claims, signer key) string {
	claims.Claims().Name = name
	token := must(claims.Encode(signer))
	if !bytes.Equal(meaning(token), meaning(a.enrolment.Tokens[name])) {
		a.enrolment.Tokens[name] = token
	}
	return a.enrolment.Tokens[name]
}

// meaning is a token's claims without the time of signing, or nil if it has none.
func meaning(token string) []byte {
	claims, err := jwt.DecodeGeneric(token)
	if err != nil {
		return nil
	}
	claims.ID, claims.IssuedAt = "", 0
	return must(json.Marshal(claims))
}

// credentials returns the contents of h's file, in the usual NATS format.
func (a *authority) credentials(h *holder) []byte {
	user := jwt.NewUserClaims(a.enrolment.Secret.user(h.Serial).public)
	user.IssuerAccount = a.main.public
	user.SetScoped(true)
	user.Name = "planner"
	role := a.plannerRole
	if h != a.enrolment.Planner {
		user.Name, role = string(h.Identity), a.hostRole
		user.Tags.Add(bus.HostTag)
	}
	contents := must(jwt.FormatUserConfig(must(user.Encode(role)), a.enrolment.Secret.userSeed(h.Serial)))
	return fmt.Appendf(contents, "\n%s%s\n", bus.WitnessPrefix, a.witnessJWT)
}
