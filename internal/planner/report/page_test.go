package report

import (
	"html"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"publicgood/internal/planner/report/account"
	"publicgood/internal/planner/report/page"
	"publicgood/internal/result"
)

// brokenMarkup finds what a failed escape or a coordinate gone astray leaves behind.
var brokenMarkup = regexp.MustCompile(`<script|<img|id="injected"|ZgotmplZ|NaN|Inf|\x1b|\x{202e}|%!|[ML]-?\d{4}|[ML][-\d.]+ -?\d{4}|\s--[a-z]+[\s.,<]`)

func pageOf(t *testing.T, r *result.Result, trace []result.Round) string {
	t.Helper()
	var out strings.Builder
	must(t, page.WriteResult(&out, r, trace))
	if found := brokenMarkup.FindString(out.String()); found != "" {
		t.Errorf("the page holds %q", found)
	}
	return out.String()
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
				"Line chart":             len(s.trace) > 0,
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
				if drawn := strings.Contains(pageOf(t, r, nil), "Histogram"); drawn == (name == "equal" || name == "zero") {
					t.Errorf("at a scale of %g, drawn is %t", scale, drawn)
				}
			}
		})
	}
}

func TestOutlierDoesNotFlattenTheHistogram(t *testing.T) {
	r := crowd(1000, (*rand.Rand).Float64)
	r.Agents[7].Contribution = 1e9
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
