package page

import (
	"html/template"
	"math"
	"slices"

	"publicgood/internal/report/account"
	"publicgood/internal/report/chart"
	"publicgood/internal/report/display"
	"publicgood/internal/result"
)

// showGame adds the course of a game. The trace has nothing that the periods lack.
func (p *resultPage) showGame(r *result.Result, _ []result.Round) {
	p.opening = "Played under the %s rule."
	p.BillsTitle, p.ProofTitle = "Who pays what in the last period", "What the game shows"
	p.Assumption = "The result is what these members did, and says nothing of how others would play."
	p.Sections = illustrated(account.Sections(r, listedRows), levelFigure(r))
	p.Figures = movesFigures(r)
	if p.Decided {
		p.Headlines = headlines(r)
	}
}

// compareGames adds the course of each game to one plot, with the level that they are measured against.
func (p *comparisonPage) compareGames(c *account.Comparison) {
	p.Title, p.When = "How play went under each rule", " in the last period"
	p.Lead = []string{"The same members, with the same behaviour, play each game in turn. A move means something else in each."}
	var series []chart.Series
	var longest *result.Result
	for i, t := range c.Trials {
		if t.Result != nil && len(account.Periods(t.Result)) > 0 {
			series = append(series, levelSeries(t.Result, chart.Series{Class: colour(i), Label: string(t.Outcome)}))
			if longest == nil || len(t.Result.Periods) > len(longest.Periods) {
				longest = t.Result
			}
		}
	}
	if longest == nil {
		return
	}
	if solved := c.Solved(); solved != nil {
		label := "Solved for by the rule " + string(solved.Outcome)
		series = slices.Insert(series, 0, chart.Series{Class: "guide", Label: label, Curve: chart.Across(solved.Level)})
	}
	f := byPeriod(longest, "Level", series...)
	f.Caption = "What was bought in each period"
	p.Figures = append(p.Figures, *f)
}

// Course returns the plot of a game's level by period, as the public page has it, or nothing if no period was played.
// It holds no private figure, no script and no style attribute. The page that shows it needs ChartStyle.
func Course(r *result.Result) template.HTML {
	if f := publicCourse(r); f != nil {
		return f.Chart.HTML()
	}
	return ""
}

// publicCourse plots what a game bought in each period. It returns nil if no period was played.
func publicCourse(r *result.Result) *figure {
	if len(account.Periods(r)) == 0 {
		return nil
	}
	return byPeriod(r, "Amount bought", levelSeries(r, chart.Series{Class: "first"}))
}

// levelFigure plots a game's level by period, beside the levels that a simulation solved for.
// It returns nil if no period was played.
func levelFigure(r *result.Result) *figure {
	if len(account.Periods(r)) == 0 {
		return nil
	}
	played := levelSeries(r, chart.Series{Class: "first", Label: "The level that was played"})
	solved, legend := benchmarks(r)
	f := byPeriod(r, "Level", append(solved, played)...)
	f.Legend = append(legend, f.Legend...)
	return f
}

// benchmarks returns a line across the plot for each level that a simulation solved for, and a legend for them.
func benchmarks(r *result.Result) (lines []chart.Series, legend []string) {
	add := func(level *float64, class, name string) {
		if level != nil {
			shown := display.Figure(*level)
			if names := optionNames(r); names != nil {
				shown = names[int(*level)]
			}
			lines = append(lines, chart.Series{Class: class, Label: name + ": " + shown, Curve: chart.Across(*level)})
			legend = []string{"A dashed or dotted line is solved for from the members' preferences, and is no part of the game."}
		}
	}
	add(r.EfficientLevel, "colour2 dash1", "The efficient level")
	add(r.EquilibriumLevel, "second dash2", "The equilibrium of one period")
	return lines, legend
}

// levelSeries gives a series the level of each period of a game.
func levelSeries(r *result.Result, s chart.Series) chart.Series {
	for _, p := range account.Periods(r) {
		s.Curve = append(s.Curve, chart.Point{X: float64(p.Period), Y: p.Level})
	}
	return dotted(s)
}

// byPeriod plots series of levels over the periods of a game. With options, the vertical axis names them.
func byPeriod(r *result.Result, title string, series ...chart.Series) *figure {
	c := &chart.Chart{Description: "Line chart of what was bought in each period", X: periodAxis(r), Series: series}
	low, high := span(series)
	switch title = account.WordsOf(r).InUnits(title); {
	case optionNames(r) != nil:
		c.Y = chart.Names("Option", optionNames(r))
	case r.Settings.Terms.Whole():
		c.Y = chart.Whole(title, low, high)
	default:
		c.Y = chart.Linear(title, low, high)
	}
	return &figure{Chart: c, Legend: thinningLegend(len(account.Periods(r)), "periods")}
}

// periodAxis spans the periods that a game was to have, so that one that ended early looks so.
func periodAxis(r *result.Result) chart.Axis {
	return chart.Whole("Period", 1, float64(max(r.Settings.Terms.Periods, len(account.Periods(r)), 2)))
}

// optionNames returns the name of each level from 0 upwards, or nil if the good has no options.
func optionNames(r *result.Result) []string {
	options := r.Settings.Terms.Options
	if len(options) == 0 {
		return nil
	}
	names := []string{"none"}
	for _, option := range options {
		names = append(names, display.ShortName(option.Name))
	}
	return names
}

// span returns the range of the heights of some curves, which includes 0.
func span(series []chart.Series) (low, high float64) {
	for _, s := range series {
		for _, p := range s.Curve {
			if !math.IsNaN(p.Y) {
				low, high = min(low, p.Y), max(high, p.Y)
			}
		}
	}
	return low, high
}

// movesFigures plots each member's moves, if the game kept them and has at most listedAgents members.
// A dropped member's curve ends with its last move.
func movesFigures(r *result.Result) []figure {
	var series []chart.Series
	curveOf := map[string]int{}
	for _, p := range account.Periods(r) {
		for _, m := range p.Moves {
			i, seen := curveOf[m.Name]
			if !seen {
				i, curveOf[m.Name] = len(series), len(series)
				series = append(series, chart.Series{Class: colour(i), Label: display.ShortName(m.Name)})
			}
			if len(series) > listedAgents {
				return nil
			}
			series[i].Curve = append(series[i].Curve, chart.Point{X: float64(p.Period), Y: m.Move})
		}
	}
	if len(series) == 0 {
		return nil
	}
	for i := range series {
		series[i] = dotted(series[i])
	}
	low, high := span(series)
	const caption = "Each member's moves"
	return []figure{{
		Caption: caption, Legend: thinningLegend(len(r.Periods), "periods"),
		Chart: &chart.Chart{
			Description: caption + ", by period", Series: series,
			X: periodAxis(r), Y: chart.Linear(account.MoveHeading(r, "%s"), low, high),
		},
	}}
}
