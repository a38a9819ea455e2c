package report

import (
	"fmt"
	"io"
	"os"
	"reflect"
	"sync"
	"time"

	"golang.org/x/term"

	"publicgood/internal/report/display"
	"publicgood/internal/result"
)

const (
	quietStart    = time.Second            // a run shorter than this shows no progress
	redrawEvery   = 100 * time.Millisecond // on a terminal
	plainEvery    = 2 * time.Second        // in a log or a pipe
	eraseLine     = "\r\x1b[K"
	usualTerminal = 80 // columns, for a terminal that does not tell its width
)

// Progress shows how far a run has come. Joining, Round and Runs only note the news,
// and a goroutine prints it, so they may be called at any rate. All methods
// are safe for concurrent use.
type Progress struct {
	width   func() int // of the terminal; nil if the output is not one
	started time.Time
	stop    func()

	// The news has a lock of its own, so that a blocked output never stalls the run.
	newsMu  sync.Mutex
	news    news
	periods int // of the game that is expected, or 0 if the run is no game

	outMu   sync.Mutex
	out     io.Writer
	drawn   bool // the terminal's last line is ours
	midLine bool // a Write left its line unfinished
}

// news is the latest that is known of a run.
type news struct {
	joined, roster int
	round          result.Round // the zero value until a round has ended
	periods        int          // of the whole game, or 0 if the run is no game
	done, runs     int          // of a sweep
	left           time.Duration
}

// StartProgress reports to w until Stop. It says nothing for the first second.
// After that it redraws one line if w is a terminal, and otherwise adds a plain
// line every two seconds in which there was news.
func StartProgress(w io.Writer) *Progress {
	return startProgress(w, terminalWidth(w))
}

// startProgress is StartProgress with a given way to measure the terminal. width is nil if w is not a
// terminal.
func startProgress(w io.Writer, width func() int) *Progress {
	p := &Progress{out: w, width: width, started: time.Now()}
	quit, done := make(chan struct{}), make(chan struct{})
	p.stop = sync.OnceFunc(func() {
		close(quit)
		<-done
	})
	go func() {
		defer close(done)
		p.show(quit)
	}()
	return p
}

// terminalWidth returns a function that measures w's present width, or nil if w is not a terminal that can
// redraw a line.
func terminalWidth(w io.Writer) func() int {
	f, ok := w.(*os.File)
	if !ok || !term.IsTerminal(int(f.Fd())) || os.Getenv("TERM") == "dumb" {
		return nil
	}
	return func() int {
		if width, _, err := term.GetSize(int(f.Fd())); err == nil && width > 0 {
			return width
		}
		return usualTerminal
	}
}

// ExpectPeriods says that the run is a game of so many periods, each of which is a round. With 0 it is no game.
func (p *Progress) ExpectPeriods(periods int) {
	p.newsMu.Lock()
	defer p.newsMu.Unlock()
	p.periods = periods
}

// Joining notes that joined agents of the roster have arrived.
func (p *Progress) Joining(joined, roster int) {
	p.newsMu.Lock()
	defer p.newsMu.Unlock()
	p.news = news{joined: joined, roster: roster}
}

// Round notes a finished round.
func (p *Progress) Round(r result.Round) {
	p.newsMu.Lock()
	defer p.newsMu.Unlock()
	p.news = news{round: r, periods: p.periods}
}

// Runs notes that done of a study's runs have finished, and estimates the time left from the pace so far.
func (p *Progress) Runs(done, total int) {
	p.newsMu.Lock()
	defer p.newsMu.Unlock()
	perRun := time.Since(p.started) / time.Duration(max(done, 1))
	p.news = news{done: done, runs: total, left: perRun * time.Duration(total-done)}
}

// Stop ends the reporting and erases the terminal's line. A second Stop does
// nothing, and Write keeps working.
func (p *Progress) Stop() {
	p.stop()
}

// Write passes b to the output, in place of the line of progress. That line
// comes back below it at the next redraw.
func (p *Progress) Write(b []byte) (int, error) {
	p.outMu.Lock()
	defer p.outMu.Unlock()
	p.erase()
	if len(b) > 0 {
		p.midLine = b[len(b)-1] != '\n'
	}
	return p.out.Write(b)
}

// show prints the latest news until quit is closed. It redraws a terminal at every tick, since the line has a
// clock. To any other output it prints only news that has changed.
func (p *Progress) show(quit <-chan struct{}) {
	timer := time.NewTimer(quietStart)
	defer timer.Stop()
	var last news
	for {
		select {
		case <-quit:
			p.outMu.Lock()
			p.erase()
			p.outMu.Unlock()
			return
		case <-timer.C:
		}
		p.newsMu.Lock()
		latest := p.news
		p.newsMu.Unlock()

		wait := redrawEvery
		if p.width != nil {
			p.print(latest)
		} else if !reflect.DeepEqual(latest, last) {
			printed := p.print(latest)
			if printed {
				last, wait = latest, plainEvery
			}
		}
		timer.Reset(wait)
	}
}

// print writes the line of progress, and reports whether it did. It does not if a Write has left a line
// unfinished. It ignores an error of the output, which must not fail the run.
func (p *Progress) print(n news) bool {
	p.outMu.Lock()
	defer p.outMu.Unlock()
	if p.midLine {
		return false
	}
	line := fmt.Sprintf("[%s] %s", time.Since(p.started).Truncate(time.Second), n)
	if p.width == nil {
		_, _ = io.WriteString(p.out, line+"\n")
		return true
	}
	line, _ = display.Cut(line, p.width()-1) // a line that wraps cannot be erased
	_, _ = io.WriteString(p.out, eraseLine+line)
	p.drawn = true
	return true
}

// erase clears the line of progress from the terminal, if it is there. The caller must hold outMu.
func (p *Progress) erase() {
	if p.drawn {
		_, _ = io.WriteString(p.out, eraseLine)
		p.drawn = false
	}
}

// String words the news for the stage that the command is at: a study's runs, a search's rounds, or the
// joining of agents.
func (n news) String() string {
	r := n.round
	switch {
	case n.done > 0:
		return fmt.Sprintf("%s of %s, about %s left",
			display.Integer(n.done), display.Counted(n.runs, "run"), n.left.Round(time.Second))
	case n.runs > 0:
		return "starting " + display.Counted(n.runs, "run")
	case r.Count != nil:
		return describeCount(r)
	case r.Round > 0 && n.periods > 0:
		return fmt.Sprintf("period %s of %s: level %s", display.Integer(r.Round), display.Integer(n.periods), display.Figure(r.Level))
	case r.Round > 0:
		line := fmt.Sprintf("round %s: level %s, imbalance %s",
			display.Integer(r.Round), display.Figure(r.Level), display.Ratio(r.Imbalance))
		if r.Gap != nil {
			line += ", gap " + display.Ratio(*r.Gap)
		}
		return line
	case n.roster > 0:
		return fmt.Sprintf("%s of %s joined", display.Integer(n.joined), display.Counted(n.roster, "agent"))
	default:
		return "starting"
	}
}

// describeCount words a round of an election's count. Of a long completion it says what would shorten it.
func describeCount(r result.Round) string {
	const manySteps = 1000 // the real elections that need more count their money in a small unit, such as forints
	round, steps := display.Integer(r.Round), r.Count.CompletionSteps
	switch {
	case steps >= manySteps:
		return fmt.Sprintf("round %s: completion step %s; a larger increment takes fewer", round, display.Integer(steps))
	case steps > 0:
		return fmt.Sprintf("round %s: completion step %s, %s spent", round, display.Integer(steps), display.Figure(r.Count.Spent))
	}
	return fmt.Sprintf("round %s: %s spent", round, display.Figure(r.Count.Spent))
}
