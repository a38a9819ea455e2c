package page

import (
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/report/account"
	"publicgood/internal/report/chart"
	"publicgood/internal/report/display"
	"publicgood/internal/result"
)

// exchanges charts how a short roster's answers settled, if the trace has them. Where the
// agents answer with levels, it shows those closing in on one, and the personal prices
// that bring them there. Other answers change their meaning with the question, and are not drawn.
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
		planned.Line = append(planned.Line, chart.Point{X: float64(round.Round), Y: round.Level})
	}

	words := account.WordsOf(r)
	var figures []figure
	add := func(caption, title string, series []chart.Series) {
		figures = append(figures, figure{Caption: caption, Chart: byRound(caption, title, trace, series), Legend: thinned(len(trace))})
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

func quoted(e result.Exchange) map[string]float64   { return e.Quoted }
func answered(e result.Exchange) map[string]float64 { return e.Answered }

// offered leaves out the answers about gifts, which have no marginal and only bound the payment.
func offered(e result.Exchange) map[string]float64 {
	if _, has := e.Answered["marginal"]; !has {
		return nil
	}
	return e.Answered
}

// courses returns each agent's line of one figure by round, or nil if none has it twice.
func courses(trace []result.Round, names []string, key string, side func(result.Exchange) map[string]float64) []chart.Series {
	series := make([]chart.Series, len(names))
	for _, round := range trace {
		for _, e := range round.Agents {
			if v, has := side(e)[key]; has {
				if economy.Saturated(v) {
					v = math.NaN()
				}
				s := &series[slices.Index(names, e.Name)]
				s.Line = append(s.Line, chart.Point{X: float64(round.Round), Y: v})
			}
		}
	}
	if !slices.ContainsFunc(series, func(s chart.Series) bool { return len(s.Line) > 1 }) {
		return nil
	}
	for i, name := range names {
		series[i] = dotted(chart.Series{Class: colour(i), Label: display.ShortName(name), Line: series[i].Line})
	}
	return series
}

// byRound cuts off first guesses that are far from where the lines end.
func byRound(description, title string, trace []result.Round, series []chart.Series) *chart.Chart {
	var low, high, final float64
	for _, s := range series {
		last := 0.0
		for _, p := range s.Line {
			if !math.IsNaN(p.Y) {
				low, high, last = min(low, p.Y), max(high, p.Y), p.Y
			}
		}
		final = max(final, math.Abs(last))
	}
	if final > 1e-6*(high-low) {
		low, high = max(low, -4*final), min(high, 4*final)
	}
	first, last := float64(trace[0].Round), float64(trace[len(trace)-1].Round)
	x := chart.Whole("Round", first, last)
	if last > 200*max(first, 1) { // most of the movement is early
		x = chart.Log("Round, logarithmic scale", max(first, 1), last)
	}
	return &chart.Chart{Description: description + ", by round", X: x, Y: chart.Linear(title, low, high), Series: series}
}
