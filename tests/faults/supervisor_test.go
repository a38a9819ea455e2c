package faults_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing/synctest"
	"time"

	"publicgood/internal/agent"
	"publicgood/internal/bus"
	"publicgood/internal/economy"
	"publicgood/internal/messages"
	"publicgood/internal/planner/journal"
	"publicgood/internal/result"
)

// supervisor injects random faults, and restarts the planner and the hosts until a run is over.
type supervisor struct {
	*world
	*trial
	random   *rand.Rand
	hosts    []*hostProcess
	planners []*plannerProcess
	version  int // of ada's preferences

	faulty    bool          // faults are still being injected
	pace      time.Duration // of the planners' rounds
	storing   journal.Options
	repeat    time.Duration // of every planner, or 0
	latecomer int           // the index of a host that stays away for the first seconds, or -1
	began     time.Time
	backup    disk
	undone    int // the results that came before the last restore
}

const faultyTime = 12 * time.Second

var reviewKind = messages.QuestionOf(economy.Review{}).Kind

func (s *supervisor) run() {
	s.faultRates = faultRates{
		loss: s.sometimes(0.3), doubling: s.sometimes(0.3), straggling: s.sometimes(0.1), storeFailure: s.sometimes(0.3),
		outputFailure: s.sometimes(0.4),
	}
	s.hosts = make([]*hostProcess, len(s.grouping))
	s.faulty, s.pace, s.storing.Keep = true, time.Duration(s.sometimes(float64(time.Second))), s.random.IntN(4)/3
	s.began, s.latecomer = time.Now(), -1
	if s.random.IntN(5) == 0 {
		s.latecomer = s.random.IntN(len(s.hosts))
	}
	if s.random.IntN(5) == 0 {
		s.repeat = 2*time.Second + s.upTo(10*time.Second)
	}
	for end := time.Now().Add(faultyTime); time.Now().Before(end) && !s.finished(); {
		s.restart()
		time.Sleep(s.upTo(time.Second))
		s.injectFault()
	}

	s.faulty, s.pace = false, 0
	s.locked(func() {
		s.faultRates, s.disk.refusal = faultRates{}, nil
		for _, p := range s.processes {
			p.cutOff, p.noticed, p.crashAfter, p.crashAt = false, false, 0, ""
		}
	})
	for end := time.Now().Add(2 * time.Minute); !s.finished(); time.Sleep(500 * time.Millisecond) {
		if time.Now().After(end) {
			s.Fatal("no result two minutes after the last fault")
		}
		s.restart()
	}
	s.restartHosts()
	for _, p := range s.planners {
		if s.repeat > 0 {
			p.stop()
		}
	}
	for _, p := range s.planners {
		err := s.wait(p.process)
		excused := (errors.Is(err, context.Canceled) || errors.Is(err, bus.ErrFull)) && hadNoRun(err)
		if err != nil && !excused {
			s.Error(err)
		}
	}
	s.wantOnlyDueRuns()
}

// wantOnlyDueRuns checks that no run began before it was due, unless a restore made the store forget.
// Under --repeat, a run is due that long after the last one was closed. Otherwise a run that follows a decided
// one must be the wish of a planner that was started after that one was closed.
func (s *supervisor) wantOnlyDueRuns() {
	s.locked(func() {
		for i := 1; i < len(s.disk.history) && !s.disk.restored; i++ {
			last, next := s.disk.history[i-1], s.disk.history[i]
			asked := slices.ContainsFunc(s.planners, func(p *plannerProcess) bool {
				return !p.job.Began.Before(last.Ended) && !p.job.Began.After(next.Started)
			})
			due := last.Closed && next.Started.Sub(last.Ended) >= s.repeat && (s.repeat > 0 || asked)
			if last.Decided() && !due {
				s.Errorf("run %+v was not due after %+v, with --repeat %v", next, last, s.repeat)
			}
		}
	})
}

func (s *supervisor) sometimes(most float64) float64 {
	return float64(s.random.IntN(2)) * most * s.random.Float64()
}

func (s *supervisor) upTo(most time.Duration) time.Duration {
	return time.Duration(s.random.Int64N(int64(most)))
}

// lifespan returns after how many operations a new process crashes, or 0 if it does not.
func (s *supervisor) lifespan(most int) int {
	if s.faulty && s.random.IntN(3) == 0 {
		return 1 + s.random.IntN(most)
	}
	return 0
}

func (s *supervisor) restart() {
	s.restartHosts()
	if !slices.ContainsFunc(s.planners, (*plannerProcess).running) {
		s.startPlanner()
	}
}

func (s *supervisor) restartHosts() {
	synctest.Wait() // for those who have just crashed to be gone
	for i, h := range s.hosts {
		if h != nil && !h.running() && h.err != nil && !errors.Is(h.err, errOutput) {
			s.Fatalf("%s, which had no twin, gave up: %v", h.name, h.err)
		}
		late := i == s.latecomer && time.Since(s.began) < faultyTime/2
		if (h == nil || !h.running()) && (!s.faulty || !late && s.random.IntN(4) > 0) {
			lifespan, lag, crashAt := s.lifespan(20), time.Duration(0), messages.Kind("")
			if s.faulty && s.random.IntN(8) == 0 {
				lag = s.upTo(time.Second)
			}
			if s.faulty && s.random.IntN(10) == 0 {
				crashAt = reviewKind
			}
			s.hosts[i] = s.startGroup(s.scenarios[0], s.groups[s.version][i], func(p *process, o *agent.Options) {
				p.crashAfter, p.lag, p.crashAt, o.Bills = lifespan, lag, crashAt, s.unreliable(p, o.Bills)
			})
		}
	}
}

var errOutput = errors.New("no space left for the bills")

// unreliable makes a host's output stall now and then, or fail after some of the bills.
func (s *supervisor) unreliable(p *process, output func([]agent.Bill) error) func([]agent.Bill) error {
	return func(bills []agent.Bill) error {
		var stall time.Duration
		fitting := len(bills)
		s.locked(func() {
			if p.random.Float64() < s.outputFailure {
				stall = time.Duration(p.random.Int64N(int64(4 * time.Second)))
			} else if p.random.Float64() < s.outputFailure {
				fitting = p.random.IntN(len(bills))
			}
		})
		time.Sleep(stall)
		if err := output(bills[:fitting]); err != nil || fitting == len(bills) {
			return err
		}
		return errOutput
	}
}

// startPlanner starts a planner, now and then with --fresh or with other terms.
func (s *supervisor) startPlanner() {
	terms, storing := *s.scenarios[0], s.storing
	storing.Fresh = s.random.IntN(5) == 0
	if s.random.IntN(5) == 0 {
		terms.Tolerance = math.Nextafter(terms.Tolerance, 1) // another digest, but the same answer
	}
	p := s.newPlannerWith(&terms, storing)
	p.Pace, p.job.Fresh, p.job.Repeat = s.pace, storing.Fresh, s.repeat
	s.locked(func() { p.crashAfter = s.lifespan(80) })
	s.planners = append(s.planners, p.start())
}

func (s *supervisor) injectFault() {
	someone := s.planners[s.random.IntN(len(s.planners))].process
	if h := s.hosts[s.random.IntN(len(s.hosts))]; h != nil && s.random.IntN(2) == 0 {
		someone = h.process
	}
	switch s.random.IntN(10) {
	case 0:
		someone.crash()
	case 1, 2:
		someone.cut(true, s.random.IntN(2) == 0)
		time.AfterFunc(s.upTo(8*time.Second), func() { someone.cut(false, false) })
	case 3:
		s.startPlanner()
	case 4:
		s.planners[len(s.planners)-1].stop() // Ctrl-C
	case 5:
		if s.random.IntN(2) == 0 {
			s.changeAda()
		}
	case 6:
		s.refuseWrites([]error{errStore, bus.ErrFull}[s.random.IntN(2)], s.upTo(5*time.Second))
	case 7, 8:
		s.backup = s.backUp()
	}
	// A restore does most harm just after a run has billed.
	odds := 30
	if s.finished() {
		odds = 3
	}
	if s.backup.last > 0 && s.random.IntN(odds) == 0 {
		s.restore(s.backup)
		s.undone, s.backup = len(s.results()), disk{}
		if s.random.IntN(2) == 0 {
			s.changeAda()
		}
	}
}

// changeAda stops her host, which comes back with other preferences.
func (s *supervisor) changeAda() {
	if ada := s.hosts[0]; ada != nil {
		ada.crash()
		s.version = 1
	}
}

// results returns what planners have reported, in that order.
func (s *supervisor) results() (all []*result.Result) {
	s.locked(func() { all = s.reported })
	return all
}

func failedOnAFullStore(r *result.Result) bool {
	return r.Status == result.Failed && strings.Contains(r.Reason, bus.ErrFull.Error())
}

// finished reports whether a run has its final result since the last restore, or under --repeat two have.
func (s *supervisor) finished() bool {
	decided := map[string]bool{}
	for _, r := range s.results()[s.undone:] {
		if !r.Status.Resumable() && !failedOnAFullStore(r) {
			decided[r.Run] = true
		}
	}
	return len(decided) > 1 || len(decided) == 1 && s.repeat == 0
}
