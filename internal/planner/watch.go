package planner

import "time"

const (
	// glance is the longest that the planner sleeps before it looks at its state.
	glance = 250 * time.Millisecond
	// leastPause keeps a busy machine's hiccups from causing re-sends.
	leastPause = 25 * time.Millisecond
	firstLog   = 2 * time.Second
	logEvery   = 5 * time.Second
)

// watch keeps a barrier's time: when to send again, to log, and to give up.
type watch struct {
	timeout   time.Duration
	roundTime time.Duration

	now    time.Time
	spent  time.Duration // of the timeout
	outage time.Duration // how long the bus has been away

	pause      time.Duration // between re-sends
	nextResend time.Time
	nextLook   time.Time
	nextLog    time.Time
}

// newWatch starts the clock for a barrier that is expected to take roundTime.
func newWatch(timeout, roundTime time.Duration) *watch {
	now := time.Now()
	w := &watch{timeout: timeout, roundTime: min(roundTime, timeout), now: now, nextLook: now.Add(glance), nextLog: now.Add(min(timeout/4, firstLog))}
	w.restartPause()
	return w
}

// restartPause allows twice the usual time, but leaves most of the slack for more tries.
func (w *watch) restartPause() {
	w.pause = max(min(2*w.roundTime+leastPause, w.roundTime+(w.timeout-w.roundTime)/4), time.Millisecond)
	w.nextResend = w.now.Add(w.pause)
}

// update moves the clock. Hosts are not blamed for time in which the planner
// was cut off or suspended, and nothing is sent again while replies keep coming.
func (w *watch) update(connected, stirred bool) {
	now := time.Now()
	elapsed := min(now.Sub(w.now), 4*glance)
	w.now = now
	switch {
	case !connected:
		w.spent, w.outage = 0, w.outage+elapsed
		w.nextResend = now.Add(glance)
	case w.outage > 0:
		w.outage, w.nextResend = 0, now
	default:
		w.spent += elapsed
	}
	if stirred {
		w.restartPause()
	}
}

func (w *watch) expired() bool { return w.spent >= w.timeout }

// resendDue reports whether to send again now, and if so backs off.
func (w *watch) resendDue() bool {
	if w.now.Before(w.nextResend) {
		return false
	}
	longest := max(min(w.timeout/16, time.Second), w.roundTime/2, time.Millisecond)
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
