package page

import (
	"fmt"
	"io"
	"math"

	"publicgood/internal/economy"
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
	Projects            *tabular.Table
	Figures             []figure
	Promises            []rule.Rule
	When                string // follows the titles of Bills and Gains
	Files               string // says what was written with the page
}

// WriteComparison writes the page that sets several rules side by side.
func WriteComparison(w io.Writer, c *account.Comparison) error {
	p := comparisonPage{
		heading: heading{
			Class: "study", Badge: "comparison", Scenario: c.Any().Scenario,
			Private: []string{privateWarning}, Remarks: account.ForOthers(c.Remarks()),
		},
		Rules: account.TableForOthers(c.Rules()), Bills: c.Bills(listedAgents), Gains: c.Gains(listedAgents),
		Projects: c.Projects(), Files: "compare.csv has each rule's figures, and bills.csv every member's.",
	}
	if members := c.Roster().Len(); members > listedAgents && members <= foldedAgents {
		p.Everyone = c.Bills(foldedAgents)
	}
	for _, t := range c.Trials {
		if described, found := defaultRule(c.Subject, t.Outcome); found {
			p.Promises = append(p.Promises, described.WithMajority(c.Any().Settings.Majority))
		}
	}
	layouts[c.Subject].comparison(&p, c)
	return write(w, "comparison.html", p)
}

// compareGoods adds the words and the charts of rules that solve for one good.
func (p *comparisonPage) compareGoods(c *account.Comparison) {
	p.Title = comparisonTitle(c)
	p.Lead = []string{"The same members, with the same preferences, decide by each rule in turn."}
	words := account.WordsOf(c.Any())
	surplus := account.SurplusHeading(words, c.Reference())
	p.addBarChart(c, "What the members gain together", surplus, account.ComparableSurplus)
	if len(c.Any().Settings.Terms.Options) > 0 {
		p.addBarChart(c, "What is spent", words.InMoney("Cost"), func(r *result.Result) *float64 { return &r.Cost })
	} else {
		p.addBarChart(c, "How much is bought", words.InUnits("Level"), func(r *result.Result) *float64 { return &r.Level })
	}
}

// defaultRule returns the first rule for a subject that has this outcome.
func defaultRule(subject account.Subject, outcome economy.Outcome) (rule.Rule, bool) {
	for _, procedure := range rule.Procedures() {
		if procedure.Outcome == outcome && account.SubjectOf(procedure.Method) == subject {
			return rule.Find(outcome, procedure.Method)
		}
	}
	return rule.Rule{}, false
}

// comparisonTitle names the rules that reach the best surplus. It names none if all do, or if some
// rule's surplus is not known.
func comparisonTitle(c *account.Comparison) string {
	var best []string
	for _, r := range c.Decided() {
		if c.IsBest(r) {
			best = append(best, string(r.Outcome))
		}
	}
	someStandOut := len(best) > 0 && len(best) < len(c.Decided())
	if !someStandOut {
		return "What each rule would buy, and who would pay"
	}
	return fmt.Sprintf("The group gains most under %s.", display.Series(best))
}

// addBarChart adds a chart with a bar for each decided rule that has the figure. It adds none if no rule has
// it.
func (p *comparisonPage) addBarChart(c *account.Comparison, caption, title string, of func(*result.Result) *float64) {
	var names []string
	var series []chart.Series
	low, high, whole := 0.0, 0.0, true
	for i, r := range c.Decided() {
		if v := of(r); v != nil {
			at := float64(len(names))
			names, low, high = append(names, string(r.Outcome)), min(low, *v), max(high, *v)
			whole = whole && *v == math.Round(*v)
			bar := chart.Box(at-slotWidth/2, at+slotWidth/2, *v)
			series = append(series, chart.Series{Class: colour(i), Shapes: [][]chart.Point{bar}})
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
