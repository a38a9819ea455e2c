package crossing

import (
	"cmp"
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/search"
)

// LevelSearch looks for the least level of the good at which no more is wanted.
type LevelSearch struct {
	// Ask returns the balance of each step. Every step is the MarginalStep of some level.
	// A rule that asks through search.Try reports false if Try did.
	Ask func(steps []economy.Step, purpose search.Purpose) (_ []Balance, answered bool)
	// GuessKink may be nil. It returns the level between two at which the balance jumps, if it does.
	GuessKink func(lo, hi Point) float64

	From, Top      float64 // the range of levels; From is 0 unless levels are whole
	Start          float64 // where to look first; 0 for the problem's LevelScale
	StartError     float64 // the relative error that is expected of Start; 0 if unknown
	PointsPerRound int     // 0 for the number that suits the roster
	Noise          float64 // as in Range; 0 for numeric.Resolution
	WhoWants       string  // begins the advice if there is no last level, as "the group wants" does
}

// Found is the outcome of a LevelSearch, with the bracket that led to it.
type Found struct {
	*Bracket
	Level  float64
	Proven bool // false if the rounds ran out, and then only the Bracket is set
	Tied   bool // a slightly higher level is just as good
	AtTop  bool // more is wanted even at the top of the range
}

// TieDistance is how much higher than a smooth level, relative to it, another must be to count as
// tied with it. It is far above the default tolerance, so that a strict peak shows a clear loss there.
const TieDistance = 1e-4

// MarginalStep returns the step that shows whether more than a level is
// wanted: one more unit if levels are whole, and otherwise the margin at that level.
func MarginalStep(terms economy.Terms, level float64) economy.Step {
	if terms.Whole() {
		return economy.Step{From: level, To: level + 1}
	}
	return economy.Step{From: level, To: level}
}

// TieStep returns the step that is in balance if a higher level is just as good as this one.
// That is the next unit if levels are whole, and otherwise the margin at TieDistance above the level.
func TieStep(d *search.Dialogue, level float64) economy.Step {
	switch {
	case d.Terms.Whole():
	case level == 0:
		level = TieDistance * d.LevelScale()
	default:
		level *= 1 + TieDistance
	}
	return MarginalStep(d.Terms, min(level, d.Terms.Top()))
}

// Find asks round after round until it has the level, and then checks whether a higher level ties with
// it. If there is no cap and more is wanted at every level, Find ends the script as failed.
func (l LevelSearch) Find(d *search.Dialogue) Found {
	f := Found{Bracket: l.newBracket(d)}
	pointsPerRound := cmp.Or(l.PointsPerRound, PointsPerRound(len(d.Weights)))
	for !f.Done() {
		points, answered := l.askAt(d, f.NextWith(pointsPerRound, l.aroundKink(f.Bracket)), search.Round)
		if !answered {
			return f
		}
		f.Learn(points)
		f.show(d)
	}
	f.Level, f.Proven, f.AtTop = f.Root(), true, f.Hi == nil
	if f.Lo == nil {
		f.Level = l.From
	}
	if f.Hi != nil && f.Level < l.Top && f.Sign(*f.Hi) == 0 {
		f.Tied = f.Whole || l.askIfTied(d, f)
	}
	uncapped := !d.Terms.Capped() && l.Top == d.Terms.Top()
	if uncapped && (f.AtTop || f.Tied && l.askIfAsymptotic(d, f)) {
		d.StopUnbounded(l.WhoWants)
	}
	return f
}

// aroundKink returns a level on each side of the guess at a kink, if the balance seems to jump: it changes across
// the bracket by far more than the level does. The guess's error shrinks with the square of the bracket's width.
func (l LevelSearch) aroundKink(b *Bracket) []float64 {
	const steep = 4
	if l.GuessKink == nil || b.Whole || b.Lo == nil || b.Hi == nil {
		return nil
	}
	width := b.width()
	if change := search.Imbalance(b.Lo.For, b.Lo.Against) + search.Imbalance(b.Hi.For, b.Hi.Against); change < steep*width {
		return nil
	}
	kink, likelyError := l.GuessKink(*b.Lo, *b.Hi), max(width*width, b.Tolerance/8)
	return []float64{b.valueAt(kink, -likelyError), b.valueAt(kink, likelyError)}
}

// newBracket returns the bracket with which the search starts, with the defaults filled in.
func (l LevelSearch) newBracket(d *search.Dialogue) *Bracket {
	r := Range{
		Least: l.From, Top: l.Top, Whole: d.Terms.Whole(), Start: d.LevelScale(),
		Tolerance: d.Tolerance, Noise: max(l.Noise, numeric.Resolution),
	}
	if !r.Whole {
		r.Least = min(d.LeastLevel(), l.Top)
	}
	if l.Start > 0 {
		r.Start = l.Start
	}
	b := New(r)
	if l.StartError > 0 {
		b.Hints = []float64{b.valueAt(b.Start, -l.StartError), b.valueAt(b.Start, l.StartError)}
	}
	return b
}

// askAt asks whether more is wanted at each of the levels, and returns each level with its balance.
func (l LevelSearch) askAt(d *search.Dialogue, levels []float64, purpose search.Purpose) (_ []Point, answered bool) {
	steps := make([]economy.Step, len(levels))
	for k, level := range levels {
		steps[k] = MarginalStep(d.Terms, level)
	}
	balances, answered := l.Ask(steps, purpose)
	points := make([]Point, len(balances))
	for k, balance := range balances {
		points[k] = Point{At: levels[k], Balance: balance}
	}
	return points, answered
}

// checkAt asks for the balance at one more level once the root is found, without
// using a round. It stops the script if the planner has cut the search short.
func (l LevelSearch) checkAt(d *search.Dialogue, level float64) Point {
	points, answered := l.askAt(d, []float64{level}, search.Check)
	if !answered {
		d.Stop(d.UnfinishedAdvice())
	}
	return points[0]
}

// askIfTied reports whether a smooth level at which the balance is even is one of many equally
// good levels, and not a single root that the search hit exactly. The level is tied if the balance
// is still even at TieDistance above it. The agents are asked only if the known points do not tell.
func (l LevelSearch) askIfTied(d *search.Dialogue, f Found) bool {
	higher := min(TieStep(d, f.Level).To, l.Top)
	for _, p := range f.points {
		switch {
		case p.At >= f.Hi.At && p.At <= higher && f.Sign(p) < 0:
			return false
		case p.At >= higher && f.Sign(p) == 0:
			return true
		}
	}
	return f.Sign(l.checkAt(d, higher)) == 0
}

// askIfAsymptotic reports whether an apparent tie is really a wish for more that never ends, and has only become
// smaller than rounding. A marginal benefit of 1 + 1/x against a cost of 1 is an example. The sign of such a wish is
// a balance that is already almost even, or has underflowed, a little below the level. If no level is known at which
// more is wanted, the tie is real.
func (l LevelSearch) askIfAsymptotic(d *search.Dialogue, f Found) bool {
	const littleBelow = 0.99 // of the level; before a real tie, more is clearly wanted 1% lower
	if f.Lo == nil {
		return false
	}
	level := littleBelow * f.Level
	if f.Whole {
		level = max(math.Floor(level), l.From)
	}
	below := *f.Lo
	if level != below.At {
		below = l.checkAt(d, level)
	}
	return below.IsEven(numeric.Magnification*f.Noise) || below.For < numeric.NearUnderflow
}

// show makes the trace record the current estimate of the level, with
// the balance at whichever end of the bracket is nearer to being even.
func (f Found) show(d *search.Dialogue) {
	imbalance := func(p *Point) float64 { return search.Imbalance(p.For, p.Against) }
	nearer := f.Lo
	if f.Lo == nil || f.Hi != nil && imbalance(f.Hi) < imbalance(f.Lo) {
		nearer = f.Hi
	}
	level := f.Root()
	if level == f.Least && !f.Whole {
		level = 0 // the least smooth level stands for 0
	}
	ShowLevel(d, level, nearer.Balance)
}
