// Package messages is the wire protocol between a planner and its hosts:
// subjects, payloads and error codes. docs/protocol.md is its specification.
package messages

const (
	// Version is the version of the protocol that this release speaks.
	Version = 1
	// MaxSize is the largest message in bytes, half of NATS's default payload limit.
	MaxSize = 512 << 10
	// PageSize is the most agents that one message has figures for.
	PageSize = 8192
)
