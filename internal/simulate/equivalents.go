package simulate

import (
	"math"
	"slices"

	"publicgood/internal/agent"
	"publicgood/internal/numeric"
	"publicgood/internal/result"
)

// A yardstick gives the runs of a study their equivalent gains, which must all have one reference level. Only a
// study with a member who has a utility needs one, because for members in money the gains themselves can be compared.
type yardstick interface {
	// add takes each solved run, in order, before the run is passed on.
	add(p *Parties, r *result.Result)
	// finish is called after the last run.
	finish()
}

// atFirstLevel is the yardstick of a sweep. A sweep prints each row at once, so the reference is the first level
// above 0 that a run buys.
type atFirstLevel struct{ reference float64 }

// add measures the run. While no run has bought anything the reference is still open. Having no good and no bill
// counts as 0 at any reference, so such a run is measured, and one that moves money between members is not.
func (y *atFirstLevel) add(p *Parties, r *result.Result) {
	if y.reference == 0 {
		y.reference = r.Level
	}
	movesMoney := slices.ContainsFunc(r.Agents.Contributions, func(paid float64) bool { return paid != 0 })
	if y.reference == 0 && movesMoney {
		r.ReferenceLevel = new(0.0) // it says that the surplus is not the figure to compare
		return
	}
	p.addEquivalentGains(r, y.reference)
}

func (*atFirstLevel) finish() {}

// atHighestLevel is the yardstick of a comparison, whose runs all have the same members. The reference is the highest
// level of any run, or else the highest at which every member has an equivalent gain in every run. A high reference
// suits most utilities: no sum may make up for a much lower level, as with min(x, y).
type atHighestLevel struct {
	parties *Parties
	runs    []*result.Result // with the honest runs, where members lie
}

// add keeps the run until the reference is known.
func (y *atHighestLevel) add(p *Parties, r *result.Result) {
	y.parties, y.runs = p, append(y.runs, r)
	if r.Lie != nil {
		y.runs = append(y.runs, r.Lie.Honest)
	}
}

// finish chooses the reference, and measures all the runs at it.
func (y *atHighestLevel) finish() {
	var levels []float64
	for _, r := range y.runs {
		levels = append(levels, r.Level)
	}
	slices.Sort(levels)
	for _, level := range slices.Backward(slices.Compact(slices.Clone(levels))) {
		if y.measureAt(level) {
			return
		}
	}
	if len(levels) > 1 {
		y.measureAt(slices.Max(levels))
	}
}

// measureAt measures all the runs at a reference level, and reports whether each has an equivalent surplus.
func (y *atHighestLevel) measureAt(reference float64) (complete bool) {
	for _, r := range y.runs {
		y.parties.addEquivalentGains(r, reference)
	}
	return !slices.ContainsFunc(y.runs, func(r *result.Result) bool { return r.EquivalentSurplus == nil })
}

// addEquivalentGains stores in r the reference level, each member's equivalent gain at that level, and their sum.
func (p *Parties) addEquivalentGains(r *result.Result, reference float64) {
	gains := p.measureEach(p.billsOf(r), func(truth *agent.Preferences, position, row int) float64 {
		return truth.EquivalentGain(position, p.Problem.Terms, reference, r.Level, r.Agents.Paid(row))
	})
	var surplus numeric.Sum
	for _, gain := range gains {
		surplus.Add(gain)
	}
	r.ReferenceLevel, r.EquivalentSurplus, r.Agents.EquivalentGains = &reference, finite(surplus.Value()), gains
}

// measureEach returns a figure for each row of the bills, and works on all cores. measure is given the preferences of
// a member's group, the member's position in that group, and its row.
func (p *Parties) measureEach(bills bills, measure func(truth *agent.Preferences, position, row int) float64) []float64 {
	figures := slices.Repeat([]float64{math.NaN()}, bills.Len())
	_ = inParallel(len(p.groups), func(i int) error {
		group := p.groups[i]
		for position := range group.Len() {
			if row, billed := bills.rowOf(group.Member(position)); billed {
				figures[row] = measure(group.Preferences, position, row)
			}
		}
		return nil
	})
	return figures
}
