package crossing

import (
	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/search"
)

// Levels is a search along the levels of the good.
type Levels struct {
	// Ask returns the balance of each step, which goes a little or one unit beyond its level.
	// It reports false if the dialogue's Try did.
	Ask func(steps []economy.Step, purpose search.Purpose) ([]Point, bool)

	From, Top float64 // From is 0 unless levels are whole
	Start     float64 // where to look first; 0 for the problem's own scale
	Near      float64 // how far off Start is expected to be, relative; 0 if unknown
	Width     int     // 0 for the roster's
	Noise     float64 // 0 for numeric.Resolution
	Who       string  // begins a sentence, as "the group wants" does
}

// Found is the least level at which no more is wanted.
type Found struct {
	*Bracket
	Level  float64
	Proven bool // false if the rounds ran out
	Open   bool // no less is wanted a little higher either
	AtTop  bool // more is wanted even at the top
}

// Find runs the search. It ends the script if more is wanted without end.
func (l Levels) Find(d *search.Dialogue) Found {
	r := Range{Least: l.From, Top: l.Top, Whole: d.Terms.Whole(), Start: d.Scale(), Tolerance: d.Tolerance, Noise: max(l.Noise, numeric.Resolution)}
	if !r.Whole {
		r.Least = min(d.LeastLevel(), l.Top)
	}
	if l.Start > 0 {
		r.Start = l.Start
	}
	if l.Width == 0 {
		l.Width = Width(len(d.Weights))
	}
	f := Found{Bracket: New(r)}
	if l.Near > 0 {
		f.Hints = []float64{r.beyond(f.Start, -l.Near), r.beyond(f.Start, l.Near)}
	}
	for !f.Done() {
		points, answered := l.ask(d, f.Next(l.Width), search.Round)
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
	endless := !d.Terms.Capped() && l.Top == d.Terms.Top()
	if f.Hi != nil && f.Level < l.Top && f.Sign(*f.Hi) == 0 {
		f.Open = r.Whole
		if !r.Whole {
			f.Open = l.askIfTied(d, f)
		}
	}
	unsated := f.AtTop
	if endless && f.Open {
		unsated = l.askIfUnsated(d, f)
	}
	if endless && unsated {
		d.StopWithoutEnd(l.Who)
	}
	return f
}

// Step returns the step that shows whether more than a level is wanted.
func Step(terms economy.Terms, level float64) economy.Step {
	if terms.Whole() {
		return economy.Step{From: level, To: level + 1}
	}
	return economy.Step{From: level, To: level}
}

func (l Levels) ask(d *search.Dialogue, levels []float64, purpose search.Purpose) ([]Point, bool) {
	steps := make([]economy.Step, len(levels))
	for k, level := range levels {
		steps[k] = Step(d.Terms, level)
	}
	points, answered := l.Ask(steps, purpose)
	for k := range points {
		points[k].At = levels[k]
	}
	return points, answered
}

// at returns the balance at one more level, once the search is over.
func (l Levels) at(d *search.Dialogue, level float64) Point {
	points, answered := l.ask(d, []float64{level}, search.Check)
	if !answered {
		d.Stop(d.Unfinished())
	}
	return points[0]
}

// Apart is how much higher, relative to a level, another must be to count as a tie with it.
const Apart = 1e-4

// Next returns the step that shows whether a higher level ties with this one.
func Next(d *search.Dialogue, level float64) economy.Step {
	switch {
	case d.Terms.Whole():
	case level == 0:
		level = Apart * d.Scale()
	default:
		level *= 1 + Apart
	}
	return Step(d.Terms, min(level, d.Terms.Top()))
}

// askIfTied tells a tie from a search that hit the root by luck.
func (l Levels) askIfTied(d *search.Dialogue, f Found) bool {
	higher := min(Next(d, f.Level).To, l.Top)
	for _, p := range f.points {
		switch {
		case p.At >= f.Hi.At && p.At <= higher && f.Sign(p) < 0:
			return false
		case p.At >= higher && f.Sign(p) == 0:
			return true
		}
	}
	return f.Sign(l.at(d, higher)) == 0
}

// askIfUnsated reports whether the wish for more did not end at the level, but only sank
// below rounding, as that of 1 + 1/x against a cost of 1 does.
func (l Levels) askIfUnsated(d *search.Dialogue, f Found) bool {
	if f.Lo == nil {
		return false
	}
	p := *f.Lo
	if !f.Whole {
		p = l.at(d, 0.99*f.Level)
	}
	return numeric.Within(p.For, p.Against, 1e3*f.Noise) || p.For < 1e-290
}

// show traces the end of the bracket that is nearer to balance.
func (f Found) show(d *search.Dialogue) {
	p := f.Lo
	if p == nil || f.Hi != nil && search.Imbalance(f.Hi.For, f.Hi.Against) < search.Imbalance(p.For, p.Against) {
		p = f.Hi
	}
	level := f.Root()
	if level == f.Least && !f.Whole {
		level = 0
	}
	d.ShowLevel(level, p.Balance)
}
