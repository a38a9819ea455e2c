// Package messagestest turns messages into bytes and back, for tests.
package messagestest

import (
	"bytes"

	"publicgood/internal/messages"
)

type capture struct{ data []byte }

func (c *capture) Publish(_ string, data []byte) error {
	c.data = bytes.Clone(data)
	return nil
}

// Encode returns m as it goes on the wire. It panics if m cannot be sent.
func Encode(m messages.Message) []byte {
	var c capture
	if _, err := messages.Send(&c, "", m); err != nil {
		panic(err)
	}
	return c.data
}

// Decode returns as much of a message as can be read.
func Decode(data []byte) *messages.Message {
	m := new(messages.Message)
	_ = m.Decode(data)
	return m
}
