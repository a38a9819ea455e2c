package cli

import (
	"context"
	"errors"
	"strconv"
	"strings"

	"publicgood/internal/text"
)

const (
	codeFailed      = 1
	codeBadInput    = 2
	codeInterrupted = 130
)

// Exit is an error that ends the command with this code and no message, for a
// command that has already said what happened.
type Exit int

func (e Exit) Error() string { return "exit code " + strconv.Itoa(int(e)) }

type badInput struct{ error }

func (b badInput) Unwrap() error { return b.error }

// BadInput marks err as the user's to fix, which is exit code 2. It keeps nil.
func BadInput(err error) error {
	if err == nil {
		return nil
	}
	return badInput{err}
}

func exitCode(err error) int {
	var exit Exit
	switch {
	case err == nil:
		return 0
	case errors.As(err, &exit):
		return int(exit)
	case errors.As(err, &badInput{}):
		return codeBadInput
	case errors.Is(err, context.Canceled):
		return codeInterrupted
	default:
		return codeFailed
	}
}

// printable escapes control codes, since an error may quote a path or a peer.
func printable(message string) string {
	lines := strings.Split(message, "\n")
	for i, line := range lines {
		lines[i] = text.Printable(line)
	}
	return strings.Join(lines, "\n")
}
