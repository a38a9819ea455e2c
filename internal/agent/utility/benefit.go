package utility

import (
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/formula"
	"publicgood/internal/numeric"
	"publicgood/internal/text"
)

// benefit is a formula for B(x).
type benefit struct{}

func (b benefit) check(w *worker, a agent) *Error {
	if !w.kind.formula.Varies() && w.evaluator.Value(1) != 0 {
		return refuse(w.kind.statement, "%s does not depend on the level x, so the good would add nothing. Write what each unit is worth under "+
			"marginal_benefit, or for a good that is bought once or not at all, list it under options and give its value by name", text.Quote(w.kind.text))
	}
	return checkCurve(w, a, b, "is not concave")
}

func (benefit) marginal(w *worker, _ agent, x float64) float64 { return w.evaluator.Slope(x) }

func (benefit) worth(w *worker, _ agent, from, to float64) float64 {
	return w.evaluator.Change(from, to)
}

// marginalBenefit is a formula for B′(x).
type marginalBenefit struct{}

func (m marginalBenefit) check(w *worker, a agent) *Error { return checkCurve(w, a, m, "rises") }

func (marginalBenefit) marginal(w *worker, _ agent, x float64) float64 { return w.evaluator.Value(x) }

func (marginalBenefit) worth(w *worker, _ agent, from, to float64) float64 {
	return w.evaluator.Integral(from, to)
}

// inspect looks for a flaw in the loaded curve.
func (w *worker) inspect(top float64) formula.Flaw {
	if w.evaluator.Proven(top) {
		return formula.Flaw{}
	}
	w.surveyedBriefly = w.brief && !w.comparesAllLevels() // there a flaw changes the answers
	return w.evaluator.Survey(top, w.surveyedBriefly)
}

func (s *setting) comparesAllLevels() bool { return s.whole && s.top <= economy.MaxRisesUntil }

// checkCurve refuses a formula that is undefined, or whose marginal benefit rises
// where the levels are too many to compare them all.
func checkCurve(w *worker, a agent, c curve, rises string) *Error {
	flaw := w.inspect(w.top)
	if at := min(1, w.top) / math.E; flaw.Cause == formula.NoFlaw && !numeric.Finite(c.marginal(w, a, at)) {
		flaw = formula.Flaw{At: at, Cause: formula.Undefined}
	}
	switch {
	case flaw.Cause == formula.NoFlaw:
		return nil
	case flaw.Cause == formula.Undefined:
		return refuse(w.kind.statement, "%s is undefined or infinite at x = %.6g: it needs a value at every level from 0 up to max_level",
			text.Quote(w.kind.text), flaw.At)
	case w.comparesAllLevels():
		return findRises(w, a, c, w.top)
	}
	return refuse(w.kind.statement, "%s %s near x = %.6g: a further unit may be worth more than the one before only with "+
		"levels: whole and a max_level of at most %d", text.Quote(w.kind.text), rises, flaw.At, economy.MaxRisesUntil)
}
