package messages

import (
	"crypto/sha256"
	"encoding/hex"
	"hash"
	"slices"
	"strconv"
	"strings"
)

// Identity is the subject token of a host. It is a digest of the names that the
// host serves, so credentials for one identity can speak for no other agent, and
// the planner needs no table of who was issued what.
type Identity string

const identityLength = 32

// IdentityOf returns the identity of the host that serves exactly these agents.
func IdentityOf(names ...string) Identity {
	if !slices.IsSorted(names) {
		names = slices.Sorted(slices.Values(names))
	}
	digest := NewNameDigest()
	for _, name := range names {
		digest.Add(name)
	}
	return digest.Identity()
}

// Valid reports whether id has the form of an identity.
func (id Identity) Valid() bool {
	return len(id) == identityLength && strings.Trim(string(id), "0123456789abcdef") == ""
}

// NameDigest computes an identity from names that arrive in ascending byte order.
type NameDigest struct {
	hash    hash.Hash
	scratch []byte
}

// NewNameDigest returns the digest of no names.
func NewNameDigest() *NameDigest {
	return &NameDigest{hash: sha256.New()}
}

// Add takes in the next name.
func (d *NameDigest) Add(name string) {
	d.scratch = strconv.AppendInt(d.scratch[:0], int64(len(name)), 10)
	d.scratch = append(append(d.scratch, ':'), name...)
	d.hash.Write(d.scratch)
}

// Identity returns the identity of the names so far.
func (d *NameDigest) Identity() Identity {
	return Identity(hex.EncodeToString(d.hash.Sum(nil)[:identityLength/2]))
}

// Subjects names the subjects of one scenario. They carry no protocol version,
// so that credentials outlive an upgrade.
type Subjects struct {
	token string
}

// SubjectsOf returns the subjects of the scenario with this name.
func SubjectsOf(scenario string) Subjects {
	return Subjects{token: string(IdentityOf(scenario))}
}

// Token stands for the scenario in subjects and stream names.
func (s Subjects) Token() string { return s.token }

// All carries the planner's broadcasts.
func (s Subjects) All() string { return s.root() + "all" }

// To carries what the planner says to one host alone.
func (s Subjects) To(id Identity) string { return s.root() + "to." + string(id) }

// From carries what one host says to the planner.
func (s Subjects) From(id Identity) string { return s.root() + "from." + string(id) }

// Twin is where two daemons with one identity find out about each other.
func (s Subjects) Twin(id Identity) string { return s.root() + "twin." + string(id) }

// Sender returns the identity in a From subject.
func Sender(subject string) Identity {
	return Identity(subject[strings.LastIndexByte(subject, '.')+1:])
}

func (s Subjects) root() string { return "publicgood." + s.token + "." }
