package page

import (
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/report/account"
	"publicgood/internal/report/chart"
	"publicgood/internal/report/display"
	"publicgood/internal/result"
)

// exchanges charts each member's answers by round, if the trace has them and the roster is short. If the
// members answer with levels, it shows those levels converging, and the personal prices that lead them there.
// If the members answer with payments, it shows those. It draws no other answers, since their meaning changes
// from round to round.
func exchanges(r *result.Result, trace []result.Round) []figure {
	var names []string
	planned := chart.Series{Class: "sum", Label: "The planner's level"}
	for _, round := range trace {
		for _, e := range round.Agents {
			if !slices.Contains(names, e.Name) {
				names = append(names, e.Name)
			}
			if len(names) > listedAgents {
				return nil
			}
		}
		planned.Curve = append(planned.Curve, chart.Point{X: float64(round.Round), Y: round.Level})
	}

	words := account.WordsOf(r)
	var figures []figure
	add := func(caption, title string, series []chart.Series) {
		c := byRound(caption, title, trace, series)
		figures = append(figures, figure{Caption: caption, Chart: c, Legend: thinningLegend(len(trace), "rounds")})
	}
	if levels := courses(trace, names, "level", answered); levels != nil {
		add("The level that each member asked for", words.InUnits("Level"), append(levels, planned))
		if prices := courses(trace, names, "personal_price", quoted); prices != nil {
			add("The price that each member was quoted", "Personal price (in welfare)", prices)
		}
	} else if offers := courses(trace, names, "contribution", offered); offers != nil {
		add("The level that the planner expected", words.InUnits("Level"), []chart.Series{dotted(planned)})
		add("What each member offered to pay", words.InMoney("Offer"), offers)
	}
	return figures
}

// quoted and answered select one side of an exchange, for courses.
func quoted(e result.Exchange) map[string]float64   { return e.Quoted }
func answered(e result.Exchange) map[string]float64 { return e.Answered }

// offered selects the answer of an exchange if it offers a payment, which it does if it has a "marginal". An
// answer about a gift has none, and its contribution is only a bound on the payment.
func offered(e result.Exchange) map[string]float64 {
	if _, has := e.Answered["marginal"]; !has {
		return nil
	}
	return e.Answered
}

// courses returns a curve for each named agent, of the figure that has this key on one side of its exchanges.
// It returns nil if no agent has the figure in two or more rounds.
func courses(
	trace []result.Round, names []string, key string, side func(result.Exchange) map[string]float64,
) []chart.Series {
	series := make([]chart.Series, len(names))
	for _, round := range trace {
		for _, e := range round.Agents {
			if v, has := side(e)[key]; has {
				if economy.Saturated(v) {
					v = math.NaN()
				}
				s := &series[slices.Index(names, e.Name)]
				s.Curve = append(s.Curve, chart.Point{X: float64(round.Round), Y: v})
			}
		}
	}
	if !slices.ContainsFunc(series, func(s chart.Series) bool { return len(s.Curve) > 1 }) {
		return nil
	}
	for i, name := range names {
		series[i] = dotted(chart.Series{Class: colour(i), Label: display.ShortName(name), Curve: series[i].Curve})
	}
	return series
}

// byRound charts curves over the rounds of a trace. A search's first guesses can be far from its answer, so
// the vertical axis reaches at most four times as far as the curves' last values. It is not cut if those
// values are about 0.
func byRound(description, title string, trace []result.Round, series []chart.Series) *chart.Chart {
	const (
		reach      = 4
		manyRounds = 200 // a longer search moves mostly in its first rounds, which a logarithmic axis spreads out
	)
	var low, high, final float64
	for _, s := range series {
		last := 0.0
		for _, p := range s.Curve {
			if !math.IsNaN(p.Y) {
				low, high, last = min(low, p.Y), max(high, p.Y), p.Y
			}
		}
		final = max(final, math.Abs(last))
	}
	if endsAwayFromZero := final > numeric.SearchSlack*(high-low); endsAwayFromZero {
		low, high = max(low, -reach*final), min(high, reach*final)
	}
	first, last := float64(trace[0].Round), float64(trace[len(trace)-1].Round)
	x := chart.Whole("Round", first, last)
	if last > manyRounds*max(first, 1) {
		x = chart.Log("Round, logarithmic scale", max(first, 1), last)
	}
	return &chart.Chart{Description: description + ", by round", X: x, Y: chart.Linear(title, low, high), Series: series}
}
