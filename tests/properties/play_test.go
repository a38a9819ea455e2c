package properties_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

// game is an economy whose members play, with the rules of the game as plain functions.
type game struct {
	*economy
	outcome string
	penalty float64
}

// drawGame draws an economy that suits an outcome. A smooth one has neither whole levels nor a fixed cost.
func (g generator) drawGame(outcome string, smooth bool) game {
	for {
		*g.economy = economy{floor: math.Inf(-1), money: g.money}
		g.anyEconomy(0.5)
		isSmooth := !g.whole && g.fixed == 0
		switch {
		case smooth && !isSmooth:
		case outcome == "vote" && g.options > 1:
		case outcome == "groves_ledyard" && (!isSmooth || len(g.members) < 3 || !math.IsInf(g.floor, -1)):
		default:
			drawn := game{economy: g.economy, outcome: outcome, penalty: g.amount(1, 20)}
			g.set("method: play\npenalty: %v", drawn.penalty)
			return drawn
		}
	}
}

// outcomeOf returns the level and member i's bill after these moves.
func (g game) outcomeOf(moves []float64, i int) (level, bill float64) {
	total := g.sum(func(j int, _ member) float64 { return moves[j] })
	switch g.outcome {
	case "vote":
		level = slices.Sorted(slices.Values(moves))[(len(moves)-1)/2]
		return level, g.part(g.members[i]) * g.cost(level)
	case "voluntary":
		if level = g.boughtBy(total); moves[i] > 0 {
			bill = g.cost(level) * moves[i] / total
		}
		return level, bill
	}
	n := float64(len(moves))
	mean, variance := (total-moves[i])/(n-1), 0.0
	for j, move := range moves {
		if j != i {
			variance += (move - mean) * (move - mean) / (n - 2)
		}
	}
	level = min(max(total, 0), g.top())
	return level, g.part(g.members[i])*g.cost(level) + g.penalty/2*((n-1)/n*(moves[i]-mean)*(moves[i]-mean)-variance)
}

func (g game) boughtBy(gifts float64) (level float64) {
	if g.options == 0 && (g.whole || g.cost(g.top()) <= gifts*(1+1e-12)) {
		return g.affordable(1, gifts*(1+1e-12))
	} else if g.options == 0 && gifts > g.fixed*(1+1e-12) {
		return g.affordable(1, gifts)
	}
	for k := 1.0; k <= float64(g.options); k++ {
		if g.cost(k) <= gifts*(1+1e-12) && (level == 0 || g.cost(k) > g.cost(level)) {
			level = k
		}
	}
	return level
}

// prospect returns what member i expects of a move if the others repeat theirs. A voter expects to get its way.
func (g game) prospect(last []float64, i int, move float64) (level, bill float64) {
	moves := slices.Clone(last)
	for j := range moves {
		if j == i || g.outcome == "vote" {
			moves[j] = move
		}
	}
	return g.outcomeOf(moves, i)
}

// alternatives returns allowed moves of member i: some near the one that it chose, and one for each of many levels.
func (g game) alternatives(last []float64, i int, chosen float64) (moves []float64) {
	others := g.sum(func(j int, _ member) float64 { return last[j] }) - last[i]
	for _, change := range []float64{-1, -0.5, -0.1, -0.01, -1e-3, 1e-3, 0.01, 0.1, 0.5, 1} {
		moves = append(moves, chosen*(1+change), chosen+change)
	}
	for _, x := range g.levels(0, min(g.top(), 1e6)) {
		moves = append(moves, map[string]float64{"vote": x, "voluntary": g.cost(x) - others, "groves_ledyard": x - others}[g.outcome])
	}
	switch g.outcome {
	case "groves_ledyard":
		return append(moves, others/float64(len(last)-1))
	case "voluntary":
		for k := range 9 {
			moves = append(moves, min(g.members[i].endowment, 200*g.money)*float64(k)/8)
		}
	}
	for k, move := range moves {
		if moves[k] = min(max(move, 0), g.members[i].endowment); g.outcome == "vote" {
			moves[k] = g.down(min(max(move, 0), g.top()))
		}
	}
	return moves
}

func movesIn(r *trial, period int) (moves []float64) {
	for _, move := range r.Periods[period].Moves {
		moves = append(moves, move.Move)
	}
	return moves
}

// checkPeriods holds every period's level and bills to the rules of the game, and the bills to the cost.
func (g game) checkPeriods(r *trial) {
	for k, period := range r.Periods {
		moves, paid, turnover := movesIn(r, k), 0.0, g.money
		for i, move := range period.Moves {
			level, bill := g.outcomeOf(moves, i)
			paid, turnover = paid+move.Contribution, turnover+math.Abs(bill)
			if math.Abs(level-period.Level) > accuracy*(1+level) || math.Abs(bill-move.Contribution) > accuracy*(turnover+period.Cost) {
				r.faultf("period %d gives %s level %v for %v, want %v for %v", k+1, move.Name, period.Level, move.Contribution, level, bill)
			}
		}
		if math.Abs(paid-g.cost(period.Level)) > 1e-9*turnover {
			r.faultf("in period %d the bills add up to %v, and the cost is %v", k+1, paid, g.cost(period.Level))
		}
	}
}

// checkBestReplies checks that nobody had a better move in period 2, or a lesser one that is as good.
func (g game) checkBestReplies(r *trial) {
	last, chosen := movesIn(r, 0), movesIn(r, 1)
	for i, m := range g.members {
		means := m.endowment
		if g.outcome == "vote" && m.inMoney {
			means = math.Inf(1)
		}
		level, bill := g.prospect(last, i, chosen[i])
		got := m.utility(level, min(bill, means))
		for _, move := range g.alternatives(last, i, chosen[i]) {
			x, t := g.prospect(last, i, move)
			margin := accuracy * (g.money + math.Abs(t) + math.Abs(bill))
			if t+margin > means {
				continue
			}
			isBetter := m.utility(x, t+margin) > got+rounding*math.Abs(got) && (!m.glows || m.utility(x, max(t-margin, 0)) > got)
			isAsGood := m.benefit != nil && move < chosen[i]-0.05*(1+math.Abs(chosen[i])) && m.utility(x, t) >= got && x < 1e4 && !math.IsInf(got, -1)
			if isBetter || isAsGood || bill > means+margin {
				r.faultf("after %v, %s moves %v for level %v at %v, and not %v for level %v at %v", last, m.name, chosen[i], level, bill, move, x, t)
				break
			}
		}
	}
}

// excused reports whether a game may end early: because someone wants more without end, or the good is free and has no cap.
func (g game) excused(r *trial) bool {
	if r.refusal != nil {
		return g.has(func(m member) bool { return m.glows }) && warmGlowExcused(r)
	}
	wantsAll := func(m member) bool {
		part := g.part(m)
		if g.outcome == "voluntary" {
			part = 1
		}
		return g.endless(func(x float64) float64 { return m.utility(x, part*g.cost(x)) })
	}
	isFree := g.top() == horizon && g.cost(1e6) == g.fixed
	return strings.Contains(r.Reason, "max_level") && (isFree || g.has(wantsAll)) || strings.Contains(r.Reason, "diverged") && g.outcome == "groves_ledyard"
}

// playMany judges a game for each seed. A game whose last bills exceed an endowment is judged like any other.
func playMany(t *testing.T, draw func(generator) game, check func(game, *trial) (applies bool)) {
	t.Parallel()
	run, applied := newRun(t), 0
	for _, seed := range seedsFor(t.Name()) {
		g := draw(newGenerator(seed, t.Name()))
		r := run(g.economy, g.outcome)
		switch {
		case r.refusal == nil && r.Game != nil && len(r.Periods) == r.Settings.Terms.Periods:
			if check(g, r) {
				applied++
			}
		case !g.excused(r):
			r.faultf("the game ended early")
		}
		if len(r.faults) > 0 {
			t.Errorf("seed %d: %s\n%s\noutcome: %s\n%s", seed, strings.Join(r.faults, "; "), r.ending(), g.outcome, g.economy)
		}
	}
	t.Logf("the check applied to %d of %d games", applied, len(seedsFor(t.Name())))
	if *seeds >= 100 && applied < int(*seeds)/10 {
		t.Error("that is too few to show anything")
	}
}

func testBestIsABestReply(t *testing.T, outcome string, withWarmGlow bool) {
	draw := func(g generator) game {
		drawn := g.drawGame(outcome, false)
		g.set("periods: 2")
		for i := range g.members {
			m := &g.members[i]
			if withWarmGlow && g.options == 0 {
				m.endowment = g.amount(20, 200)
				m.preference = g.warmGlow(m.endowment)
			}
			m.text += fmt.Sprint(", starts: ", map[string]float64{
				"voluntary": g.amount(-5, 15), "vote": g.number(0, 9), "groves_ledyard": g.number(-3, 4),
			}[outcome])
		}
		return drawn
	}
	playMany(t, draw, func(g game, r *trial) bool {
		g.checkPeriods(r)
		g.checkBestReplies(r)
		return true
	})
}

func TestBestGift(t *testing.T)              { testBestIsABestReply(t, "voluntary", false) }
func TestBestGiftWithAWarmGlow(t *testing.T) { testBestIsABestReply(t, "voluntary", true) }
func TestBestVote(t *testing.T)              { testBestIsABestReply(t, "vote", false) }
func TestBestAddition(t *testing.T)          { testBestIsABestReply(t, "groves_ledyard", false) }

// learners draws a smooth game whose members move part of the way to their best reply, so that most games settle.
func learners(outcome string) func(generator) game {
	return func(g generator) game {
		drawn := g.drawGame(outcome, true)
		g.set("periods: 40\ntolerance: 1e-6")
		for i := range g.members {
			g.members[i].text += ", plays: own + 0.6*(best - own)"
		}
		return drawn
	}
}

// settledWithin is how far from its limit a game may be, relative to its largest level, once it counts as settled.
const settledWithin = 1e-4

func highestLevel(r *trial) (highest float64) {
	for _, period := range r.Periods {
		highest = max(highest, period.Level)
	}
	return highest
}

func TestGiftsThatSettleAreTheSolvedEquilibrium(t *testing.T) {
	playMany(t, learners("voluntary"), func(g game, r *trial) bool {
		if !r.Settled || g.cost(g.top()) == 0 { // any gifts at all buy the whole of a free good
			return false
		}
		oneShot := *g.economy
		oneShot.settings = slices.DeleteFunc(slices.Clone(g.settings), func(s string) bool { return strings.Contains(s, "\n") })
		solved := r.run(&oneShot, "voluntary")
		if !solved.converged() || math.Abs(solved.Level-r.Level) > settledWithin*highestLevel(r) {
			r.faultf("play settles at %v, and the equilibrium is %s", r.Level, solved.ending())
		}
		return true
	})
}

func TestAGrovesLedyardGameThatSettlesIsEfficient(t *testing.T) {
	playMany(t, learners("groves_ledyard"), func(g game, r *trial) bool {
		if !r.Settled || r.Allocation == nil || r.Level < 0.01 || r.Level > 0.99*g.top() {
			return false
		}
		for i, m := range g.members { // The theorem needs members who can pay a little more, and would like to pay less.
			if paid := r.paid(i); paid > 0.999*m.endowment || m.utility(r.Level, paid-0.01*g.money) <= m.utility(r.Level, paid) {
				return false
			}
		}
		for _, x := range []float64{0.99 * r.Level, 1.01 * r.Level} {
			// The level is efficient if the members could not pay for another, and all be as well off.
			offered := g.sum(func(i int, m member) float64 {
				isAsGood := func(paid float64) bool { return m.utility(x, paid) >= m.utility(r.Level, r.paid(i)) }
				return last(isAsGood, r.paid(i)-r.stakes(), min(r.paid(i)+r.stakes(), m.endowment))
			})
			if offered > g.cost(x)+settledWithin*0.01*r.stakes() {
				r.faultf("the members would pay %v for level %v, which costs %v", offered, x, g.cost(x))
			}
		}
		return true
	})
}
