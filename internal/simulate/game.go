package simulate

import (
	"context"
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/result"
	"publicgood/internal/rule"
	"publicgood/internal/rule/search"
)

// periodGains is what the members of a game truly gained in one period.
type periodGains struct {
	surplus float64   // NaN unless every gain is known
	each    []float64 // in the order of the period's moves; nil if the game has too many moves to keep
}

// watchPeriod works out the gains of a period while its bills are at hand, since a large game does not keep them.
func (p *Parties) watchPeriod(period search.Period) {
	rows := slices.Repeat([]int32{-1}, p.Problem.Roster.Names.Len())
	for row, member := range period.Agents {
		rows[member] = int32(row)
	}
	paid := bills{Agents: &result.Agents{Contributions: period.Bills}, rows: rows}
	isKept := len(period.Bills)*p.Problem.Terms.Periods <= result.MaxMoves
	detail := Surplus
	if isKept {
		detail = Gains
	}
	gains := periodGains{surplus: math.NaN()}
	each := p.gainsAt(period.Level, paid, detail)
	if each != nil && !p.absentPay() {
		gains.surplus = sum(each)
	}
	if isKept {
		gains.each = each
	}
	p.periodGains = append(p.periodGains[:period.Number-1], gains)
}

// absentPay reports whether some of the cost falls on absent members, whose gains nobody knows.
func (p *Parties) absentPay() bool {
	chosen, _ := rule.Find(p.Problem.Terms.Outcome, p.Problem.Method)
	return chosen.AbsentPay && p.Problem.Roster.Present() < p.Problem.Roster.Names.Len()
}

// addPeriodGains writes into a game what watchPeriod found. The last period is measured again
// from its moves, because its bills change if a member is dropped before it has reviewed its own.
func (p *Parties) addPeriodGains(ended *result.Result) {
	periods := ended.Periods
	if last := periods[len(periods)-1]; ended.Allocation != nil && len(ended.Dropped) > 0 {
		again := search.Period{Number: last.Period, Level: last.Level}
		for row, name := range ended.Agents.Names.All() {
			if member, _ := p.Problem.Roster.Index(name); !p.Problem.Roster.IsAbsent(member) {
				again.Agents, again.Bills = append(again.Agents, int32(member)), append(again.Bills, ended.Agents.Paid(row))
			}
		}
		p.watchPeriod(again)
	}
	for k := range periods {
		gains := p.periodGains[k]
		periods[k].Surplus = finite(gains.surplus)
		for i := range min(len(periods[k].Moves), len(gains.each)) {
			periods[k].Moves[i].Gain = finite(gains.each[i])
		}
	}
}

// addBenchmarks solves the one-shot problem of a game's members, for the page to draw beside the course.
// The equilibrium of Groves-Ledyard is left out: it is the efficient level, but only where every bill can be paid.
func (r *Runner) addBenchmarks(ctx context.Context, p *Parties, game *result.Game) {
	// Where members have utilities, many levels are efficient. This is the one that the default rule picks.
	game.EfficientLevel = r.solvedLevel(ctx, p, economy.Welfare)
	if game.EfficientLevel == nil {
		game.EfficientLevel = r.solvedLevel(ctx, p, economy.Lindahl)
	}
	if outcome := p.Problem.Terms.Outcome; outcome != economy.GrovesLedyard {
		game.EquilibriumLevel = r.solvedLevel(ctx, p, outcome)
	}
}

// solvedLevel returns the level that the default method finds under an outcome, if all members answer truly and at once.
// It is nil if the outcome cannot take the members, or finds no answer.
func (r *Runner) solvedLevel(ctx context.Context, p *Parties, outcome economy.Outcome) *float64 {
	solver, _ := rule.Find(outcome, economy.Bracket)
	oneShot := *p.scenario
	oneShot.Terms.Outcome, oneShot.Terms.Game = outcome, economy.Game{}
	oneShot.Method, oneShot.Tolerance, oneShot.MaxRounds = solver.Method, solver.Tolerance, solver.MaxRounds
	oneShot.Barrier = oneShot.PatientBarrier()
	parties, err := deal(&oneShot, p.catalog, p.members, gatherIdeal)
	if err != nil {
		return nil
	}
	if ended := r.decide(ctx, parties); ended.Status == result.Converged {
		return &ended.Level
	}
	return nil
}

// sum adds up figures accurately. It is NaN if one of them is.
func sum(figures []float64) float64 {
	var total numeric.Sum
	for _, v := range figures {
		total.Add(v)
	}
	return total.Value()
}
