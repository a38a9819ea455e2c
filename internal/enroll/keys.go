package enroll

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"

	"github.com/nats-io/nkeys"
)

const secretBytes = 32

// secret is the root of all keys. Deriving them means that the enrolment can be
// saved first and the files written after it, again and again if need be.
// The labels are part of the enrolment's format.
type secret []byte

func newSecret() secret {
	s := make(secret, secretBytes)
	rand.Read(s)
	return s
}

func (s secret) derive(label string) []byte {
	mac := hmac.New(sha256.New, s)
	mac.Write([]byte(label))
	return mac.Sum(nil)
}

// key is a key pair that remembers its public half, which is costly to work out.
type key struct {
	nkeys.KeyPair
	public string
}

func (k key) PublicKey() (string, error) { return k.public, nil }

func (s secret) operator() key           { return s.key(nkeys.PrefixByteOperator, "operator") }
func (s secret) account(name string) key { return s.key(nkeys.PrefixByteAccount, "account/"+name) }
func (s secret) user(serial string) key  { return s.key(nkeys.PrefixByteUser, "user/"+serial) }

func (s secret) key(role nkeys.PrefixByte, label string) key {
	pair := must(nkeys.FromRawSeed(role, s.derive(label)))
	return key{pair, must(pair.PublicKey())}
}

// userSeed is the seed of s.user(serial), at a small part of the cost.
func (s secret) userSeed(serial string) []byte {
	return must(nkeys.EncodeSeed(nkeys.PrefixByteUser, s.derive("user/"+serial)))
}

// must is for encoding our own keys and claims, which only a bug can make fail.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
