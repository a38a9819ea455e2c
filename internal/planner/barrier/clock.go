package barrier

import (
	"time"

	"publicgood/internal/planner/transport"
)

const (
	// PollEvery is the longest that the planner sleeps before it looks at its state.
	PollEvery = 250 * time.Millisecond
	// leastPause keeps a busy machine's hiccups from causing re-sends.
	leastPause = 25 * time.Millisecond
	// PingTimeout is how long the bus may take to answer before it counts as away.
	PingTimeout = 750 * time.Millisecond
	// reconnectLag is how much longer than the planner a host may take to reconnect.
	reconnectLag = 2 * time.Second

	firstLog = 2 * time.Second
	logEvery = 5 * time.Second
)

// clock keeps a barrier's time: when to send again, to log, and to give up.
// Hosts are not blamed for time in which the bus or the planner was away.
type clock struct {
	link      transport.Link
	timeout   time.Duration
	roundTime time.Duration

	now     time.Time
	spent   time.Duration // of the timeout and its extension
	extra   time.Duration // the extension, for hosts that are making progress
	outage  time.Duration // how long the bus has been away
	stalled bool          // the bus is connected, but did not answer the last ping

	pause      time.Duration // between re-sends
	nextResend time.Time
	nextPoll   time.Time
	nextLog    time.Time
}

// newClock starts the clock for a barrier that is expected to take roundTime.
func newClock(link transport.Link, timeout, roundTime time.Duration) *clock {
	now := time.Now()
	c := &clock{
		link: link, timeout: timeout, roundTime: min(roundTime, timeout),
		now: now, nextPoll: now.Add(PollEvery), nextLog: now.Add(min(timeout/4, firstLog)),
	}
	c.pause = c.firstPause()
	c.nextResend = now.Add(c.pause)
	return c
}

// firstPause allows twice the usual time, but leaves room for several more tries.
func (c *clock) firstPause() time.Duration {
	slack := c.timeout - c.roundTime
	return max(min(2*c.roundTime+leastPause, c.roundTime+slack/4, c.timeout-c.timeout/4), time.Millisecond)
}

// advance moves the clock. replied says that a reply has been taken since the last time.
func (c *clock) advance(replied bool) {
	c.stalled = c.stalled && !c.busAnswers()
	// If much more time has passed than the barrier meant to sleep, the planner was suspended.
	meant := max(c.untilNext(), 0) + min(c.timeout/8, PingTimeout)
	now := time.Now()
	elapsed := now.Sub(c.now)
	c.now = now
	switch {
	case c.stalled || !c.link.IsConnected():
		c.spent, c.outage = 0, c.outage+min(elapsed, 2*PingTimeout+PollEvery)
		c.nextResend = now.Add(PollEvery)
	case c.outage > 0:
		c.outage, c.nextResend = 0, now
	case now.Sub(c.link.Reconnected()) < reconnectLag:
		c.spent = 0
	default:
		c.spent += min(elapsed, meant)
	}

	// While replies keep coming, more are likely on their way. But one host's
	// replies must not use up the time in which another could be asked again.
	if replied && c.spent < c.timeout/2 {
		c.pause = c.firstPause()
		if later := now.Add(min(c.pause, c.timeout/4)); later.After(c.nextResend) {
			c.nextResend = later
		}
	}
}

func (c *clock) busAnswers() bool { return c.link.FlushTimeout(PingTimeout) == nil }

func (c *clock) expired() bool { return c.spent >= c.timeout+c.extra }

// takeResend reports whether to send again now, and if so sets a later time for the next.
func (c *clock) takeResend() bool {
	if c.now.Before(c.nextResend) {
		return false
	}
	// The client takes seconds to notice a frozen bus, which may be more than the timeout.
	c.stalled = !c.busAnswers()
	if c.stalled {
		return false
	}
	longest := max(min(c.timeout/16, time.Second), min(c.roundTime/2, (c.timeout-c.spent)/4), time.Millisecond)
	c.pause = min(2*c.pause, longest)
	c.nextResend = c.now.Add(c.pause)
	return true
}

// hurry brings the next re-send forward to within d.
func (c *clock) hurry(d time.Duration) {
	if soon := c.now.Add(d); soon.Before(c.nextResend) {
		c.nextResend = soon
	}
}

func (c *clock) takePoll() bool { return c.take(&c.nextPoll, PollEvery) }

func (c *clock) takeLog() bool { return c.take(&c.nextLog, logEvery) }

func (c *clock) take(next *time.Time, every time.Duration) bool {
	if c.now.Before(*next) {
		return false
	}
	*next = c.now.Add(every)
	return true
}

// untilNext returns how long the barrier may sleep.
func (c *clock) untilNext() time.Duration {
	return min(c.nextResend.Sub(c.now), c.nextPoll.Sub(c.now), c.timeout+c.extra-c.spent)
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
