// Package program takes an agent's utility, or its moves in a game, from the user's own program.
// It asks for one point or one move at a time, in JSON lines on standard input and output.
package program

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"publicgood/internal/text"
)

const (
	defaultTimeout = 30 * time.Second
	grace          = time.Second // for a program to exit by itself
	maxLine        = 1 << 16     // bytes
)

// Options adjust how a program is run.
type Options struct {
	Timeout time.Duration // for one reply, the first with the program's start; 0 means 30 s
	Stderr  io.Writer     // receives the program's standard error; nil discards it
}

// Program is a running program, a utility.Model and an agent.Mover. It is safe for concurrent
// use. Its first failure stops it, and every later call returns that error.
type Program struct {
	command string
	timeout time.Duration

	stop   context.CancelCauseFunc // kills the processes, and records why
	ctx    context.Context
	exited chan struct{}
	status error // of the exit; set before exited is closed

	fatal chan error

	input, output *os.File

	mu      sync.Mutex
	replies *bufio.Reader
}

// Start runs a command line in the system's shell. The program, and whatever it
// starts, is killed when ctx ends. The caller must call Close.
func Start(ctx context.Context, command string, options Options) (*Program, error) {
	if strings.TrimSpace(command) == "" {
		return nil, errors.New("the program's command is empty")
	}
	p := &Program{command: command, timeout: cmp.Or(options.Timeout, defaultTimeout), exited: make(chan struct{}), fatal: make(chan error, 1)}
	p.ctx, p.stop = context.WithCancelCause(ctx)
	if err := p.start(options.Stderr); err != nil {
		p.stop(err)
		return nil, p.describe(fmt.Errorf("could not be started: %w", err))
	}
	return p, nil
}

// start makes its own pipes, as those of os/exec close when the program exits
// and would lose its last words.
func (p *Program) start(stderr io.Writer) error {
	stdin, input, err := os.Pipe()
	if err != nil {
		return err
	}
	defer stdin.Close()
	output, stdout, err := os.Pipe()
	if err != nil {
		return errors.Join(err, input.Close())
	}
	defer stdout.Close()

	cmd := shell(p.ctx, p.command)
	cmd.Stdin, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = stdin, stdout, stderr, grace
	if err := cmd.Start(); err != nil {
		return errors.Join(err, input.Close(), output.Close())
	}
	p.input, p.output, p.replies = input, output, bufio.NewReaderSize(output, maxLine)
	go func() {
		p.status = cmd.Wait()
		_ = cmd.Cancel() // for what it left running; usually there is nothing
		close(p.exited)
		p.fatal <- p.describe(cmp.Or(context.Cause(p.ctx), p.explainEnd()))
	}()
	// A process that escaped the kill may hold the pipes, and must not block us.
	context.AfterFunc(p.ctx, p.closePipes)
	return nil
}

// Fatal delivers an error once the program has ended, even if nothing was being asked of it.
func (p *Program) Fatal() <-chan error { return p.fatal }

func (p *Program) closePipes() { _, _ = p.input.Close(), p.output.Close() }

// At asks for the utility and its slopes in x and t, where y = w − t.
func (p *Program) At(x, t, y float64) (u, dx, dt float64, err error) {
	r, err := p.ask(request{version, x, t, y}, utilityReply)
	if err != nil {
		return 0, 0, 0, err
	}
	return float64(*r.U), float64(*r.Dx), float64(*r.Dt), nil
}

// ask sends one request, and waits for a reply that has what is expected. Any failure stops the program.
func (p *Program) ask(request any, expected expectation) (reply, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	defer afterRunning(p.timeout, func() {
		p.stop(fmt.Errorf("did not answer within %v: it must print one line for each line that it reads, and flush its output", p.timeout))
	})()

	r, err := p.exchange(request, expected)
	if err != nil {
		p.stop(err)
		return reply{}, p.describe(context.Cause(p.ctx))
	}
	return r, nil
}

// afterRunning is time.AfterFunc for time during which this process ran. It waits
// in slices, so that a suspension of any length uses up only one.
func afterRunning(d time.Duration, expire func()) (stop func()) {
	const slices = 10
	var stopped atomic.Bool
	var wait func(left int) *time.Timer
	wait = func(left int) *time.Timer {
		return time.AfterFunc(d/slices, func() {
			switch {
			case stopped.Load():
			case left > 1:
				wait(left - 1)
			default:
				expire()
			}
		})
	}
	first := wait(slices)
	return func() {
		stopped.Store(true)
		first.Stop()
	}
}

func (p *Program) exchange(request any, expected expectation) (reply, error) {
	if err := p.ctx.Err(); err != nil {
		return reply{}, err
	}
	line, err := json.Marshal(request)
	if err != nil {
		return reply{}, fmt.Errorf("cannot be asked: %w", err)
	}
	// If the program has gone, reading tells more about why.
	_, _ = p.input.Write(append(line, '\n'))

	line, err = p.replies.ReadSlice('\n')
	switch {
	case errors.Is(err, bufio.ErrBufferFull):
		return reply{}, fmt.Errorf("printed a line of more than %d bytes", maxLine)
	case err != nil:
		return reply{}, p.explainEnd()
	}
	r, err := parseReply(line[:len(line)-1], expected)
	if err == nil && p.replies.Buffered() > 0 {
		// Later replies would be taken for the answers to other points.
		return reply{}, errors.New("printed more than one line for one request")
	}
	return r, err
}

// explainEnd explains the end of the program's output.
func (p *Program) explainEnd() error {
	select {
	case <-p.exited:
		return fmt.Errorf("ended without answering (%w)", cmp.Or(p.status, errors.New("exit status 0")))
	case <-time.After(2 * grace):
		return errors.New("closed its standard output")
	}
}

func (p *Program) describe(err error) error {
	return fmt.Errorf("program %s: %w", text.Quote(p.command), err)
}

// Close ends the program's input, gives it a moment to exit, and kills what is
// left. How the program ends is no longer an error. A second call does nothing.
func (p *Program) Close() error {
	_ = p.input.Close()
	select {
	case <-p.exited:
	case <-time.After(grace):
	}
	p.stop(context.Canceled)
	<-p.exited
	return nil
}
