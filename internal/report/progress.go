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
	quietStart    = time.Second
	redrawEvery   = 100 * time.Millisecond
	plainEvery    = 2 * time.Second
	eraseLine     = "\r\x1b[K"
	usualTerminal = 80 // columns
)

// Progress shows how far a run has come. Joining, Round and Runs only note the news,
// and a goroutine prints it, so they may be called at any rate. All methods
// are safe for concurrent use.
type Progress struct {
	width   func() int // of the terminal; nil if the output is not one
	started time.Time
	stop    func()

	// The news has a lock of its own, so that a blocked output never stalls the run.
	newsMu sync.Mutex
	news   news

	outMu   sync.Mutex
	out     io.Writer
	drawn   bool // the terminal's last line is ours
	midLine bool // a Write left its line unfinished
}

// news is the latest that is known of a run.
type news struct {
	joined, roster int
	round          result.Round // the zero value until a round has ended
	done, runs     int          // of a sweep
	left           time.Duration
}

// StartProgress reports to w until Stop. It says nothing for the first second.
// After that it redraws one line if w is a terminal, and otherwise adds a plain
// line every two seconds in which there was news.
func StartProgress(w io.Writer) *Progress {
	return startProgress(w, terminalWidth(w))
}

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

// terminalWidth returns nil unless w is a terminal that can redraw a line.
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
	p.news = news{round: r}
}

// Runs notes that done of a sweep's runs have finished, and reckons the time left from the pace so far.
func (p *Progress) Runs(done, total int) {
	p.newsMu.Lock()
	defer p.newsMu.Unlock()
	p.news = news{done: done, runs: total, left: time.Since(p.started) / time.Duration(max(done, 1)) * time.Duration(total-done)}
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

// print reports whether the output was free to take the news. Progress is a
// courtesy, so a failure to write it is not the run's.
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

// erase needs outMu.
func (p *Progress) erase() {
	if p.drawn {
		_, _ = io.WriteString(p.out, eraseLine)
		p.drawn = false
	}
}

func (n news) String() string {
	r := n.round
	switch {
	case n.done > 0:
		return fmt.Sprintf("%s of %s, about %s left", display.Integer(n.done), display.Counted(n.runs, "run"), n.left.Round(time.Second))
	case n.runs > 0:
		return "starting " + display.Counted(n.runs, "run")
	case r.Round > 0 && r.Gap != nil:
		return fmt.Sprintf("round %s: level %s, imbalance %s, gap %s", display.Integer(r.Round), display.Figure(r.Level), display.Ratio(r.Imbalance), display.Ratio(*r.Gap))
	case r.Round > 0:
		return fmt.Sprintf("round %s: level %s, imbalance %s", display.Integer(r.Round), display.Figure(r.Level), display.Ratio(r.Imbalance))
	case n.roster > 0:
		return fmt.Sprintf("%s of %s joined", display.Integer(n.joined), display.Counted(n.roster, "agent"))
	default:
		return "starting"
	}
}
