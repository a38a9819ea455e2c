package welfare

import (
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/best"
	"publicgood/internal/rule/solve/crossing"
)

// valuation is V(x), the greatest welfare that pays for level x. Given the price of
// money q at which the contributions T meet the cost, and the sums W and P there,
//
//	V = W + q·(T − C)    V′ = P − q·C′
//
// V is concave wherever the cost is convex, so package best can maximise it.
type valuation struct {
	*search.Dialogue
	floor  float64
	budget float64              // all that the members can pay
	funded map[float64]*funding // by level
	latest *funding
}

// levelsAtOnce is how many levels look for their price in the same rounds.
const levelsAtOnce = 4

// byLevel takes any good and any members, in several times the rounds of package
// bracket. start is where to look first, or 0.
func byLevel(d *search.Dialogue, floor, start float64) search.Solution {
	v := &valuation{Dialogue: d, floor: floor, budget: math.Inf(1), funded: map[float64]*funding{}}
	dearest := economy.WelfareQuote{Level: min(d.Terms.Top(), 1), Price: search.MostPrice}
	if d.Traits.Budgeted == d.Traits.InMoney && d.Terms.Top() > 0 {
		v.budget = answerTo(d, floor, dearest).Contribution
	}
	level := best.Objective{Rise: v.rise, Width: levelsAtOnce, Noise: 8 * 0x1p-52, Budget: v.budget, Start: start}.Find(d)
	return v.settle(level)
}

func (v *valuation) rise(steps []economy.Step, _ search.Purpose) []search.Balance {
	var levels []float64
	steps = slices.Clone(steps)
	for k, step := range steps {
		// A unit out of reach has no price to judge it by, so the one before it stands in.
		if step.From > 0 && step.From != step.To && (step.To > v.Terms.Top() || v.Cost.At(step.To) > v.budget*(1+numeric.Resolution)) {
			steps[k] = economy.Step{From: step.From - 1, To: step.From}
		}
		levels = append(levels, steps[k].From, steps[k].To)
	}
	v.fund(levels)
	rises := make([]search.Balance, len(steps))
	for k, step := range steps {
		from, to := v.funded[step.From], v.funded[step.To]
		switch {
		case step.From == step.To:
			rises[k] = best.Less(search.Balance{For: max(to.marginal, 0), Against: max(-to.marginal, 0)}, economy.Saturate(to.price*v.StepCost(step)))
		case to.Hi == nil:
			rises[k].Against = 1
		case from.isTooLittle(to.size):
			rises[k].For = economy.Huge
		default:
			size, rise := max(from.size, to.size), to.welfare-from.welfare
			rises[k] = search.Balance{For: size + max(rise, 0), Against: size + max(-rise, 0)}
		}
	}
	return rises
}

// settle splits the cost of the best level.
func (v *valuation) settle(level best.Level) search.Solution {
	v.fund([]float64{level.At})
	f := v.funded[level.At]
	if economy.Saturated(f.welfare) && v.Traits.InMoney == 0 || f.Hi == nil {
		return search.Solution{Advice: "no level that the agents can pay for gives them a finite welfare; check their subsistence levels, and the scale of the weights"}
	}
	if f.doubtful {
		return search.Solution{Advice: "rounding hides how the money should be divided between agents to whom it is worth almost exactly the same; set `min_contribution`"}
	}
	lo, hi := f.ends()
	least, most := stakes(v.Dialogue, v.floor, f.quoted, lo.At, search.Round), stakes(v.Dialogue, v.floor, f.quoted, hi.At, search.Round)
	ofLo, ofHi := f.weights()
	count := least.Len()
	lower, upper, mixed, personal := make([]float64, count), make([]float64, count), make([]float64, count), make([]float64, count)
	for i := range count {
		a, b := least.At(i), most.At(i)
		lower[i], upper[i] = min(a.Contribution, b.Contribution), max(a.Contribution, b.Contribution)
		mixed[i], personal[i] = ofLo*a.Contribution+ofHi*b.Contribution, ofLo*a.PersonalPrice+ofHi*b.PersonalPrice
	}
	switch smooth := !v.Terms.Whole() && level.At > 0 && !level.AtTop; {
	case f.personal != nil:
		personal = f.personal
	case smooth && !numeric.Within(f.marginal, f.price*v.Cost.Marginal(level.At), 1e-6):
		personal = v.personalAtKink(f)
	}

	s := search.Solution{Converged: true, Feasible: true, Level: level.At, Cost: f.cost, Contributions: search.Nearest(mixed, lower, upper, f.cost)}
	if paid, received := search.Sides(s.Contributions); s.Cost+received-paid > 1e3*float64(count)*notable(v.Dialogue, s.Cost, s.Contributions) {
		return search.Solution{Advice: "the agents' own contributions fall short of their sums at the same prices; check that they answer alike each time"}
	}
	search.ScaleToCost(s.Contributions, s.Cost) // money that is worth nothing may be left over
	if !numeric.Finite(v.Terms.Floor) && slices.Min(s.Contributions) < v.floor/2 {
		return search.Solution{Advice: search.FloorAdvice(v.floor)}
	}
	price, marginalCost := f.price, v.Cost.Marginal(level.At)
	switch short := level.AtTop && level.At < v.Terms.Top(); {
	case short && v.Terms.Whole() && level.At > 0:
		v.reviewNextUnit(&s, price)
	case short, f.isTooLittle(f.size):
		s.Bind(search.Endowment)
		if short && !v.Terms.Whole() && marginalCost > 0 {
			price = max(price, f.marginal/marginalCost)
		}
	}
	level.Mark(v.Dialogue, &s)
	s.Certificate = certify(price, economy.Saturate(f.welfare), level.Gap, s.Cost)
	if v.Terms.Whole() {
		s.Shares = search.Shares(s.Contributions, s.Cost) // no price need support a whole level
		s.Charge()
	} else {
		s.Apportion(personal, marginalCost)
	}
	if f.personal == nil && price > 0 && anyJumps(lower, upper, notable(v.Dialogue, s.Cost, s.Contributions)*100) {
		for i := range personal {
			personal[i] /= f.price
		}
		resplit(v.Dialogue, &s, personal, v.floor, f.price)
	}
	if economy.Saturated(f.welfare) || f.isTooLittle(f.size) {
		s.Certificate = nil
	}
	v.ShowSettled(s)
	return s
}

// reviewNextUnit notes that endowments bind if the unit that they cannot pay for is worth its cost.
func (v *valuation) reviewNextUnit(s *search.Solution, price float64) {
	next := crossing.Step(v.Terms, s.Level)
	worth := 0.0
	review := economy.Review{Floor: v.floor, Level: next.To, Payments: s.Contributions, Criterion: economy.WelfareOptimum{Price: price}}
	for _, opinion := range search.Ask(v.Dialogue, search.Check, review).All() {
		worth += opinion.UnitPrice
	}
	if worth > v.StepCost(next) {
		s.Bind(search.Endowment)
	}
}

// personalAtKink returns the personal prices at a level where some of them jump.
func (v *valuation) personalAtKink(f *funding) []float64 {
	below, above := v.Beside(f.level)
	at := func(level float64) []float64 {
		return search.PersonalPrices(search.Ask(v.Dialogue, search.Round, f.settlement(v.floor, level)))
	}
	return crossing.Mix(at(below), at(above), f.price*v.Cost.Marginal(above))
}

func anyJumps(lower, upper []float64, small float64) bool {
	for i := range lower {
		if upper[i]-lower[i] > small {
			return true
		}
	}
	return false
}
