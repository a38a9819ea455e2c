package page

import (
	"fmt"
	"io"
	"math"

	"publicgood/internal/report/account"
	"publicgood/internal/report/chart"
	"publicgood/internal/report/display"
	"publicgood/internal/report/tabular"
	"publicgood/internal/result"
	"publicgood/internal/rule"
)

// comparisonPage is what comparison.html shows.
type comparisonPage struct {
	heading
	Rules, Bills, Gains *tabular.Table
	Everyone            *tabular.Table // set when Bills is abridged and the roster is not huge
	Figures             []figure
	Promises            []rule.Rule
}

// WriteComparison writes the page that sets several rules side by side.
func WriteComparison(w io.Writer, c *account.Comparison) error {
	words := account.WordsOf(c.Any())
	p := comparisonPage{
		heading: heading{
			Class: "study", Badge: "comparison", Scenario: c.Any().Scenario, Title: comparisonTitle(c),
			Lead:    []string{"The same members, with the same preferences, decide by each rule in turn."},
			Remarks: account.ForOthers(c.Remarks()),
		},
		Rules: account.TableForOthers(c.Rules()), Bills: c.Bills(listedAgents), Gains: c.Gains(listedAgents),
	}
	if members := c.Roster().Len(); members > listedAgents && members <= foldedAgents {
		p.Everyone = c.Bills(foldedAgents)
	}
	for _, t := range c.Trials {
		for _, procedure := range rule.Procedures() {
			if procedure.Outcome == t.Outcome {
				described, _ := rule.Find(procedure.Outcome, procedure.Method)
				p.Promises = append(p.Promises, described)
				break
			}
		}
	}
	p.addColumns(c, "What the members gain together", words.InMoney("Surplus"), func(r *result.Result) *float64 { return r.Surplus })
	if terms := c.Any().Settings.Terms; len(terms.Options) > 0 {
		p.addColumns(c, "What is spent", words.InMoney("Cost"), func(r *result.Result) *float64 { return &r.Cost })
	} else {
		p.addColumns(c, "How much is bought", words.InUnits("Level"), func(r *result.Result) *float64 { return &r.Level })
	}
	return write(w, "comparison.html", p)
}

func comparisonTitle(c *account.Comparison) string {
	var best []string
	for _, r := range c.Decided() {
		if part := c.PartOfBest(r); part != nil && *part >= 0.9995 {
			best = append(best, string(r.Outcome))
		}
	}
	if len(best) == 0 || len(best) == len(c.Decided()) || c.LacksASurplus() {
		return "What each rule would buy, and who would pay"
	}
	return fmt.Sprintf("The group gains most under %s.", display.Series(best))
}

// addColumns charts one figure of each rule that has it.
func (p *comparisonPage) addColumns(c *account.Comparison, caption, title string, of func(*result.Result) *float64) {
	var names []string
	var series []chart.Series
	low, high, whole := 0.0, 0.0, true
	for i, r := range c.Decided() {
		if v := of(r); v != nil {
			at := float64(len(names))
			names, low, high = append(names, string(r.Outcome)), min(low, *v), max(high, *v)
			whole = whole && *v == math.Round(*v)
			series = append(series, chart.Series{Class: colour(i), Shapes: [][]chart.Point{chart.Box(at-0.3, at+0.3, *v)}})
		}
	}
	axis := chart.Linear
	if whole {
		axis = chart.Whole
	}
	if len(names) > 0 {
		p.Figures = append(p.Figures, figure{Caption: caption, Chart: &chart.Chart{
			Description: caption + ", by rule", X: chart.Names("", names), Y: axis(title, low, high), Series: series,
		}})
	}
}
