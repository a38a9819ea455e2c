// Package messagestest turns messages into bytes and back, for tests.
package messagestest

import "publicgood/internal/messages"

// Encode returns m as it goes on the wire. It panics if m cannot be encoded.
func Encode(m messages.Message) []byte {
	data, err := messages.Encode(m)
	if err != nil {
		panic(err)
	}
	return data
}

// Decode returns as much of a message as can be read.
func Decode(data []byte) *messages.Message {
	m := new(messages.Message)
	_ = m.Decode(data)
	return m
}
