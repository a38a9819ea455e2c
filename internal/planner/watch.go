package planner

import "time"

const (
	// glance is the longest that the planner sleeps before it looks at its state.
	glance = 250 * time.Millisecond
	// leastPause keeps a busy machine's hiccups from causing re-sends.
	leastPause = 25 * time.Millisecond
	// pingPatience is how long the bus may take to answer before it counts as away.
	pingPatience = 750 * time.Millisecond
	// homecoming is how much longer than the planner a host may take to reconnect.
	homecoming = 2 * time.Second

	firstLog = 2 * time.Second
	logEvery = 5 * time.Second
)

// watch keeps a barrier's time: when to send again, to log, and to give up.
// Hosts are not blamed for time in which the bus or the planner was away.
type watch struct {
	link      Link
	timeout   time.Duration
	roundTime time.Duration

	now     time.Time
	spent   time.Duration // of the timeout
	outage  time.Duration // how long the bus has been away
	stalled bool          // the bus is connected, but did not answer the last ping

	pause      time.Duration // between re-sends
	nextResend time.Time
	nextLook   time.Time
	nextLog    time.Time
}

// newWatch starts the clock for a barrier that is expected to take roundTime.
func newWatch(link Link, timeout, roundTime time.Duration) *watch {
	now := time.Now()
	w := &watch{
		link: link, timeout: timeout, roundTime: min(roundTime, timeout),
		now: now, nextLook: now.Add(glance), nextLog: now.Add(min(timeout/4, firstLog)),
	}
	w.pause = w.firstPause()
	w.nextResend = now.Add(w.pause)
	return w
}

// firstPause allows twice the usual time, but leaves room for several more tries.
func (w *watch) firstPause() time.Duration {
	slack := w.timeout - w.roundTime
	return max(min(2*w.roundTime+leastPause, w.roundTime+slack/4, w.timeout-w.timeout/4), time.Millisecond)
}

// update moves the clock. stirred says that a reply has been taken since the last time.
func (w *watch) update(stirred bool) {
	w.stalled = w.stalled && !w.busAnswers()
	// If much more time has passed than the barrier meant to sleep, the planner was suspended.
	meant := max(w.untilNext(), 0) + min(w.timeout/8, pingPatience)
	now := time.Now()
	elapsed := now.Sub(w.now)
	w.now = now
	switch {
	case w.stalled || !w.link.IsConnected():
		w.spent, w.outage = 0, w.outage+min(elapsed, 2*pingPatience+glance)
		w.nextResend = now.Add(glance)
	case w.outage > 0:
		w.outage, w.nextResend = 0, now
	case now.Sub(w.link.Reconnected()) < homecoming:
		w.spent = 0
	default:
		w.spent += min(elapsed, meant)
	}

	// While replies keep coming, more are likely on their way. But one host's
	// replies must not use up the time in which another could be asked again.
	if stirred && w.spent < w.timeout/2 {
		w.pause = w.firstPause()
		if later := now.Add(min(w.pause, w.timeout/4)); later.After(w.nextResend) {
			w.nextResend = later
		}
	}
}

func (w *watch) busAnswers() bool { return w.link.FlushTimeout(pingPatience) == nil }

func (w *watch) expired() bool { return w.spent >= w.timeout }

// resendDue reports whether to send again now, and if so backs off.
func (w *watch) resendDue() bool {
	if w.now.Before(w.nextResend) {
		return false
	}
	// The client takes seconds to notice a frozen bus, which may be more than the timeout.
	if w.stalled = !w.busAnswers(); w.stalled {
		return false
	}
	longest := max(min(w.timeout/16, time.Second), min(w.roundTime/2, (w.timeout-w.spent)/4), time.Millisecond)
	w.pause = min(2*w.pause, longest)
	w.nextResend = w.now.Add(w.pause)
	return true
}

// hurry brings the next re-send forward to within d.
func (w *watch) hurry(d time.Duration) {
	if soon := w.now.Add(d); soon.Before(w.nextResend) {
		w.nextResend = soon
	}
}

func (w *watch) lookDue() bool { return w.due(&w.nextLook, glance) }

func (w *watch) logDue() bool { return w.due(&w.nextLog, logEvery) }

func (w *watch) due(next *time.Time, every time.Duration) bool {
	if w.now.Before(*next) {
		return false
	}
	*next = w.now.Add(every)
	return true
}

// untilNext returns how long the barrier may sleep.
func (w *watch) untilNext() time.Duration {
	return min(w.nextResend.Sub(w.now), w.nextLook.Sub(w.now), w.timeout-w.spent)
}

// learn returns the expected round time after a round whose slowest first reply
// took sample. It rises at once and falls gradually. Replies to re-sends are no
// sample, or each loss would make the next one dearer.
func learn(expected, sample time.Duration) time.Duration {
	if sample == 0 {
		return expected
	}
	return max(sample, (expected+sample)/2)
}
