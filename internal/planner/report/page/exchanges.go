package page

import (
	"maps"
	"math"
	"slices"
	"strings"

	"publicgood/internal/economy"
	"publicgood/internal/planner/report/account"
	"publicgood/internal/planner/report/chart"
	"publicgood/internal/planner/report/display"
	"publicgood/internal/result"
)

// A course is one figure of every agent, round by round.
type course struct {
	lines  map[string][]chart.Point // by the agent's name
	differ bool                     // between the agents of some round
	moves  bool                     // from one round to another
}

// exchanges charts what each agent was quoted and what it answered, if the trace
// has that for a short roster. Where the agents answer with levels, the charts
// show those closing in on one, and the personal prices that bring them there.
func exchanges(r *result.Result, trace []result.Round) []figure {
	var names []string
	quoted, answered := map[string]*course{}, map[string]*course{}
	levels := chart.Series{Class: "sum", Label: "The planner's level"}
	for _, round := range trace {
		for _, e := range round.Agents {
			if !slices.Contains(names, e.Name) {
				names = append(names, e.Name)
			}
			if len(names) > listedAgents {
				return nil
			}
			record(quoted, round.Round, e.Name, e.Quoted, round.Agents[0].Quoted)
			record(answered, round.Round, e.Name, e.Answered, round.Agents[0].Answered)
		}
		levels.Line = append(levels.Line, chart.Point{X: float64(round.Round), Y: round.Level})
	}
	if len(names) == 0 {
		return nil
	}

	words := account.WordsOf(r)
	var figures []figure
	add := func(caption, title string, series []chart.Series) {
		figures = append(figures, figure{Caption: caption, Chart: byRound(caption, title, trace, series), Legend: thinned(len(trace))})
	}
	if demands := answered["level"]; demands != nil {
		add("The level that each member asked for", words.InUnits("Level"), append(demands.series(names), levels))
		clear(answered)
	} else {
		add("The level that the planner expected", words.InUnits("Level"), []chart.Series{dotted(levels)})
	}
	for _, side := range []struct {
		courses map[string]*course
		caption string
	}{{quoted, "What each member was quoted: "}, {answered, "What each member answered: "}} {
		for _, key := range slices.Sorted(maps.Keys(side.courses)) {
			if c := side.courses[key]; c.differ && c.moves {
				name := display.ShortName(strings.ReplaceAll(key, "_", " "))
				add(side.caption+name, name, c.series(names))
			}
		}
	}
	return figures
}

// record adds one agent's figures of one round. first are those of the round's first agent.
func record(courses map[string]*course, round int, name string, figures, first map[string]float64) {
	for key, v := range figures {
		if courses[key] == nil {
			courses[key] = &course{lines: map[string][]chart.Point{}}
		}
		c := courses[key]
		c.differ = c.differ || v != first[key]
		if economy.Saturated(v) {
			v = math.NaN()
		}
		c.moves = c.moves || len(c.lines[name]) > 0 && v != c.lines[name][0].Y
		c.lines[name] = append(c.lines[name], chart.Point{X: float64(round), Y: v})
	}
}

func (c *course) series(names []string) []chart.Series {
	var series []chart.Series
	for i, name := range names {
		series = append(series, dotted(chart.Series{Class: colour(i), Label: display.ShortName(name), Line: c.lines[name]}))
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
