package report

import (
	"fmt"
	"io"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"publicgood/internal/result"
)

// A screen collects output under synctest's clock.
type screen struct {
	mu  sync.Mutex
	out strings.Builder
}

func (s *screen) Write(b []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.out.Write(b)
}

// expect lets time pass, and checks what was written since the last call.
func (s *screen) expect(t *testing.T, after time.Duration, want string) {
	t.Helper()
	time.Sleep(after)
	synctest.Wait()
	s.mu.Lock()
	defer s.mu.Unlock()
	if got := s.out.String(); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	s.out.Reset()
}

func TestQuickRunShowsNoProgress(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var s screen
		p := startProgress(&s, func() int { return 80 })
		p.Round(result.Round{Round: 1})
		s.expect(t, 999*time.Millisecond, "")
		p.Stop()
		p.Stop()
		s.expect(t, time.Minute, "")
	})
}

func TestPlainProgressIsThrottled(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var s screen
		p := StartProgress(&s)
		defer p.Stop()
		for i := range 1200 {
			p.Joining(i+1, 5000)
		}
		s.expect(t, time.Second, "[1s] 1,200 of 5,000 agents joined\n")
		p.Round(result.Round{Round: 1, Level: 200, Imbalance: 0.5})
		s.expect(t, time.Second, "")
		p.Round(result.Round{Round: 2, Level: 133.5, Imbalance: 2e-5, Gap: new(1e-7)})
		s.expect(t, time.Second, "[3s] round 2: level 133.5, imbalance 2e-5, gap 1e-7\n")
		s.expect(t, time.Minute, "")
	})
}

func TestSweepShowsTheTimeLeft(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var s screen
		p := StartProgress(&s)
		defer p.Stop()
		p.Runs(0, 1000)
		s.expect(t, 2*time.Second, "[1s] starting 1,000 runs\n")
		p.Runs(100, 1000)
		s.expect(t, time.Second, "[3s] 100 of 1,000 runs, about 18s left\n")
	})
}

func TestTerminalProgressMakesWayForTheLog(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var s screen
		p := startProgress(&s, func() int { return 24 })
		s.expect(t, time.Second, eraseLine+"[1s] starting")
		p.Round(result.Round{Round: 1, Level: 200})
		const line = eraseLine + "[1s] round 1: level 200"
		s.expect(t, redrawEvery, line)
		fmt.Fprint(p, "half a ")
		s.expect(t, redrawEvery, eraseLine+"half a ")
		fmt.Fprint(p, "message\n")
		s.expect(t, redrawEvery, "message\n"+line)
		p.Stop()
		fmt.Fprint(p, "afterwards\n")
		s.expect(t, time.Minute, eraseLine+"afterwards\n")
	})
}

func TestBlockedOutputDoesNotStallTheRun(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		reader, w := io.Pipe()
		p := StartProgress(w)
		p.Joining(1, 2)
		time.Sleep(time.Minute)
		var callers sync.WaitGroup
		for i := range 4 {
			callers.Go(func() { p.Round(result.Round{Round: i + 1}) })
		}
		callers.Wait()
		line := make([]byte, 100)
		n, err := reader.Read(line)
		must(t, err)
		if got, want := string(line[:n]), "[1s] 1 of 2 agents joined\n"; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
		must(t, reader.Close())
		p.Stop()
	})
}

func TestProgressOfGamesAndElections(t *testing.T) {
	for want, n := range map[string]news{
		"period 7 of 1,000: level 12.5":                                   {round: result.Round{Round: 7, Level: 12.5}, periods: 1000},
		"round 3: 1,200 spent":                                            {round: result.Round{Round: 3, Count: &result.CountProgress{Spent: 1200}}},
		"round 9: completion step 32, 1,200 spent":                        {round: result.Round{Round: 9, Count: &result.CountProgress{Spent: 1200, CompletionSteps: 32}}},
		"round 90: completion step 4,000; a larger increment takes fewer": {round: result.Round{Round: 90, Count: &result.CountProgress{CompletionSteps: 4000}}},
	} {
		if got := n.String(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
