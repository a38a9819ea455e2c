// Package cause tells a context that a fatal error ended from one that a signal did.
package cause

import (
	"context"
	"errors"
)

// Until returns a context that also ends when fatal delivers, with that error as its cause.
func Until(ctx context.Context, fatal <-chan error) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(ctx)
	go func() {
		select {
		case err := <-fatal:
			cancel(err)
		case <-ctx.Done():
		}
	}()
	return ctx, func() { cancel(nil) }
}

// Explain replaces a cancellation by its cause, such as the error that ended Until's context.
func Explain(ctx context.Context, err error) error {
	if errors.Is(err, context.Canceled) && ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return err
}
