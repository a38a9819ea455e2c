// Package messages is the wire protocol between a planner and its hosts:
// subjects, payloads and error codes. docs/protocol.md is its specification.
package messages

// MaxSize is the largest message in bytes, half of NATS's default payload limit.
const MaxSize = 512 << 10
