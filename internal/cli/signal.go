package cli

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	"publicgood/internal/disk"
)

// A command has this long to stop by itself. It may be unable to: reading a large
// file or writing to a full pipe cannot be cancelled.
const (
	timeToStop   = 2 * time.Second
	timePerAgent = 10 * time.Microsecond
)

// A command that is cut short gets these times for its last two steps. Each is usually over at once.
const (
	timeToTell = 100 * time.Millisecond // standard error may be a full pipe
	timeToTidy = 10 * time.Second       // a split may have 100,000 drafts
)

// stopOnSignal returns a context that ends at the first SIGINT or SIGTERM. If the process
// then gets another, or does not exit in time, stopOnSignal removes its drafts and ends it.
func (e *Env) stopOnSignal(name string) context.Context {
	ctx, stop := context.WithCancel(context.Background())
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	within := func(limit time.Duration, step func()) {
		done := make(chan struct{})
		go func() {
			defer close(done)
			step()
		}()
		select {
		case <-done:
		case <-signals:
		case <-time.After(limit):
		}
	}
	go func() {
		<-signals
		stop()
		select {
		case <-signals:
		case <-time.After(timeToStop + time.Duration(e.resultSize.Load())*timePerAgent):
		}
		e.exiting.Lock()
		within(timeToTidy, disk.Abandon)
		within(timeToTell, func() {
			_, _ = fmt.Fprintf(e.Stderr, "%s: interrupted and cut short, so its output may be incomplete\n", name)
		})
		os.Exit(codeInterrupted)
	}()
	return ctx
}
