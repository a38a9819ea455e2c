package report

import (
	"cmp"
	"html"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"publicgood/internal/report/account"
	"publicgood/internal/report/page"
	"publicgood/internal/result"
)

// brokenMarkup finds what a failed escape or a coordinate gone astray leaves behind.
var brokenMarkup = regexp.MustCompile(`<script|<img|id="injected"|ZgotmplZ|NaN|Inf|\x1b|\x{202e}|%!|[ML]-?\d{4}|[ML][-\d.]+ -?\d{4}`)

var flagInText = regexp.MustCompile(`[\s>]--[a-z]`)

func pageOf(t *testing.T, r *result.Result, trace []result.Round) string {
	t.Helper()
	var out strings.Builder
	must(t, page.WriteResult(&out, r, trace))
	checkPage(t, out.String())
	return out.String()
}

// checkPage checks that the markup is sound and holds the wanted pieces.
func checkPage(t *testing.T, markup string, wanted ...string) {
	t.Helper()
	_, body, _ := strings.Cut(markup, "</style>")
	if found := cmp.Or(brokenMarkup.FindString(markup), flagInText.FindString(body)); found != "" {
		t.Errorf("the page holds %q", found)
	}
	for _, want := range wanted {
		if !strings.Contains(html.UnescapeString(body), want) {
			t.Errorf("the page lacks %q", want)
		}
	}
}

func TestTextbookPicture(t *testing.T) {
	// The axes run to 25 lamps and from -20 to 100 EUR, so the sum meets the cost of 42 at (48, 48.33).
	checkPage(t, pageOf(t, lights(), nil), `"line cost" d="M0 48.33L`, "L48 48.33L50 50", `"line guide" d="M48 100L48 0"`, ">bookshop</li>", "Bought: 12 lamps")

	whole := lights()
	whole.Settings.Terms.Levels, whole.Level = "whole", 2
	whole.Curves = &result.Curves{Levels: []float64{1, 2, 3, 4}, Sum: []float64{90, 50, 30, math.NaN()}}
	checkPage(t, pageOf(t, whole, nil), `"line sum" d="M0 10L25 10L25 50L50 50L50 70L75 70"`)

	apart := lights()
	apart.Curves = nil
	got := pageOf(t, apart, nil)
	checkPage(t, got, "only what the planner learned", `"sum large" cx="48%" cy="16%"`)
	if strings.Contains(got, `"line sum"`) || strings.Contains(pageOf(t, town(), nil), "Marginal cost") {
		t.Error("the page draws what the result does not know")
	}
	checkPage(t, pageOf(t, roof(), nil), "Benefit and cost of each option", "tiles (bought)", "<td>9,000.00</td><td>14,000.00</td><td>5,000.00</td>")
}

func TestThePictureExplainsALevelAwayFromTheCrossing(t *testing.T) {
	for _, c := range []struct {
		level   float64
		levels  string
		binding []string
		want    string
	}{
		{12, "any", nil, ""},
		{12, "whole", nil, ""},
		{5, "any", nil, "This rule need not pick"},
		{13, "whole", nil, "This rule need not pick"},
		{5, "whole", []string{"max_level"}, "because a limit binds"},
	} {
		r := lights()
		r.Level, r.Binding, r.Settings.Terms.Levels = c.level, c.binding, c.levels
		if got := pageOf(t, r, nil); !strings.Contains(got, c.want) || strings.Contains(got, "where the lines cross") != (c.want != "") {
			t.Errorf("%+v: the page says otherwise", c)
		}
	}
}

func TestAgentsAreDrawnClosingIn(t *testing.T) {
	got := pageOf(t, town(), closingIn(town(), 30))
	checkPage(t, got, "The level that each member asked for", "The price that each member was quoted", ">di</li>")

	trace := closingIn(town(), 30)
	for _, round := range trace {
		for _, e := range round.Agents {
			delete(e.Answered, "level")
			e.Answered["marginal"] = 1
		}
	}
	checkPage(t, pageOf(t, town(), trace), "The level that the planner expected", "What each member offered to pay")
	if strings.Contains(pageOf(t, town(), closingIn(town(), 1)), "closed in") {
		t.Error("one round has no course to draw")
	}

	many := crowd(26, lognormal(1, 1))
	if strings.Contains(pageOf(t, many, closingIn(many, 3)), "closed in") {
		t.Error("26 lines are too many to read")
	}
}

func TestPageShowsWhatTheRunHas(t *testing.T) {
	for _, s := range samples() {
		t.Run(s.name, func(t *testing.T) {
			got, solved := pageOf(t, s.result, s.trace), s.result.Status.Solved()
			for part, want := range map[string]bool{
				"<h1>" + html.EscapeString(account.Of(s.result).Verdict): true,
				"Who pays what":          solved,
				`<dl class="headlines">`: solved,
				"(not billed)":           !solved && s.result.Allocation != nil,
				"Line chart":             len(s.trace) > 0 && s.name != "nothing", // which has no distance to draw
				">Gap:":                  slices.ContainsFunc(s.trace, func(r result.Round) bool { return r.Gap != nil }),
				"Histogram":              s.name == "crowd",
				"resident-235<":          s.name == "crowd",
			} {
				if strings.Contains(got, part) != want {
					t.Errorf("has %q: %t, want %t", part, !want, want)
				}
			}
		})
	}
}

func TestPageStaysSmall(t *testing.T) {
	if got := pageOf(t, crowd(200_000, lognormal(9000, 0.6)), descent(100_000)); len(got) > 40_000 {
		t.Errorf("the page has %d bytes", len(got))
	}
}

func TestDistributionOfAnyShapeAndScale(t *testing.T) {
	shapes := map[string]func(*rand.Rand) float64{
		"bell":      lognormal(1, 0.3),
		"skewed":    lognormal(1, 4),
		"narrow":    lognormal(1, 1e-6),
		"equal":     lognormal(1, 1e-15),
		"zero":      lognormal(0, 0),
		"transfers": (*rand.Rand).NormFloat64,
		"two sizes": func(random *rand.Rand) float64 { return float64(random.IntN(2)) },
		"few pay":   func(random *rand.Rand) float64 { return float64(random.IntN(400) / 399) },
	}
	for name, shape := range shapes {
		t.Run(name, func(t *testing.T) {
			for _, scale := range []float64{1e-200, 1e-7, 0.3, 1, 7e5, 1e13, 1e200} {
				r := crowd(1200, func(random *rand.Rand) float64 { return scale * shape(random) })
				if drawn := strings.Contains(pageOf(t, r, nil), "Histogram"); drawn == slices.Contains([]string{"equal", "zero", "two sizes", "few pay"}, name) {
					t.Errorf("at a scale of %g, drawn is %t", scale, drawn)
				}
			}
		})
	}
}

func TestThoseWhoPayNothingAreCountedApart(t *testing.T) {
	r := crowd(1000, lognormal(0, 0))
	for i := range 11 {
		r.Agents.Contributions[i] = float64(10 + i)
	}
	checkPage(t, pageOf(t, r, nil), "989 of 1,000 pay nothing. Among the others, the median payment is 15, and eight in ten lie between 11 and 19.", "Histogram")
	r.Agents = result.AgentsOf(r.Agents.Rows()[10:]...)
	checkPage(t, pageOf(t, r, nil), "989 of 990 pay nothing. Everyone else pays 20.")
}

func TestOutlierDoesNotFlattenTheHistogram(t *testing.T) {
	r := crowd(1000, (*rand.Rand).Float64)
	r.Agents.Contributions[7] = 1e9
	if got := pageOf(t, r, nil); !strings.Contains(got, "leaves out 1 member ") || strings.Count(got, "ZM") < 20 {
		t.Errorf("want the bulk in many bins and the outlier mentioned:\n%s", got)
	}
}

func TestConvergenceOfAnyRatio(t *testing.T) {
	for _, v := range []float64{0, -1e-16, 5e-324, 1e-17, 1, 1e250, math.Inf(1), math.NaN()} {
		for _, first := range []int{1, 5000} { // the trace of a resumed run may start late
			got := pageOf(t, town(), []result.Round{{Round: first, Imbalance: v, Gap: &v}})
			if want := v <= 1e250; strings.Contains(got, "<circle") != want {
				t.Errorf("a ratio of %g has a point: %t, want %t", v, !want, want)
			}
		}
	}
}
