//go:build linux

package e2e_test

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"publicgood/internal/bus/bustest"
)

// typedForms are preferences as people type them. Each agent draws its own a, b, c, k and r.
var typedForms = []struct{ name, key, formula string }{
	{"logarithms", "utility", "a*ln(x) + b*ln(y)"},
	{"saturating", "utility", "500*a*x/(x + 3000) + b*y"},
	{"saturating-log", "utility", "a*x/(x + k) + b*ln(y)"},
	{"saturating-both", "utility", "a*x/(x + k) + b*y/(y + 20000)"},
	{"roots", "utility", "a*sqrt(x) + 100*b*sqrt(y)"},
	{"powers", "utility", "a*x^c + b*y^(1 - c)"},
	{"isoelastic", "utility", "a*x^r/r + 100*b*y^r/r"},
	{"exponentials", "utility", "-a*exp(-x/k) - b*exp(-y/50000)"},
	{"cobb-douglas", "utility", "x^a*y^(1 - a)"},
	{"ces", "utility", "(a*x^r + b*y^r)^(1/r)"},
	{"stone-geary", "utility", "a*ln(x - 10) + b*ln(y - 100*c)"},
	{"quadratic", "utility", "a*x - a*x^2/k - t - c*t^2/w"},
	{"capped", "utility", "a*min(x, k)/1000 + b*ln(y)"},
	{"complements", "utility", "min(a*x, b*y)"},
	{"income-effect", "utility", "ln(y + 100*a*sqrt(x))"},
	{"product", "utility", "(1 - exp(-x/k))^a*y^c"},
	{"saturating-product", "utility", "sqrt(y*x/(x + k))"},
	{"two-terms-in-y", "utility", "a*ln(1 + x) + b*ln(y) + c*y/50000"},
	{"unproven", "utility", "a*x/sqrt(k^2 + x^2) + b*ln(y)"},
	{"benefit-log", "benefit", "500*a*ln(1 + x/k)"},
	{"benefit-power", "benefit", "a*x^c"},
	{"benefit-saturating", "benefit", "500*a*x/(x + k)"},
	{"benefit-exponential", "benefit", "500*a*(1 - exp(-x/k))"},
	{"benefit-hill", "benefit", "500*a*x^c/(k^c + x^c)"},
	{"benefit-capped", "benefit", "a*min(x, k)"},
	{"marginal-straight", "marginal_benefit", "a - a*x/k"},
	{"marginal-kinked", "marginal_benefit", "max(0, a - a*x/k)"},
	{"marginal-hyperbola", "marginal_benefit", "500*a/(x + k)"},
	{"marginal-power", "marginal_benefit", "a*x^-c"},
	{"marginal-exponential", "marginal_benefit", "a*exp(-x/k)"},
	{"marginal-logistic", "marginal_benefit", "a/(1 + exp((x - k)/500))"},
	{"demand-straight", "demand", "k - 1000*b*p"},
	{"demand-isoelastic", "demand", "k*p^(-1 - c)"},
	{"demand-exponential", "demand", "k*exp(-b*p)"},
	{"demand-hyperbola", "demand", "k/(p + a) - 100"},
	{"demand-quadratic", "demand", "k - 1000*b*p - 100*p^2"},
}

var drawn = map[string]string{"a": "[0.1, 0.3]", "b": "[0.7, 1.3]", "c": "[0.3, 0.6]", "k": "[2000, 4000]", "r": "[-1.5, -0.5]"}

// crowdOf writes a scenario of 100,000 agents that draw the parameters named in uses.
func crowdOf(b *testing.B, terms, key, preference, uses string) string {
	params := map[string]string{}
	for _, name := range regexp.MustCompile(`\b[abckr]\b`).FindAllString(uses, -1) {
		params[name] = fmt.Sprintf("      %s: {uniform: %s}\n", name, drawn[name])
	}
	var file strings.Builder
	_, _ = fmt.Fprintf(&file, `%s
unit_cost: 1000
barrier: {timeout: 1m}
agents:
  - name: resident
    count: 100000
    endowment: {lognormal: {median: 50000, sigma: 0.6}}
    %s: %q
    params:
`, terms, key, preference)
	for _, line := range params {
		file.WriteString(line)
	}
	return bustest.WriteFile(b, "crowd.yaml", file.String())
}

// timeSummary returns the seconds that a simulation takes, by the clock and on all cores together.
func timeSummary(b *testing.B, file string) (wall, cpu float64) {
	cmd := exec.Command(filepath.Join(binaries, "planner"), "simulate", file, "--summary")
	began := time.Now()
	if out, err := cmd.CombinedOutput(); err != nil {
		b.Fatalf("%v\n%s", err, out)
	}
	return time.Since(began).Seconds(), (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()
}

// BenchmarkFormulas times each typed form against the log family on the same terms. Run it with -benchtime 1x.
func BenchmarkFormulas(b *testing.B) {
	for _, rule := range []struct{ name, terms string }{
		{"welfare", "min_contribution: 0"}, {"transfers", "outcome: welfare"}, {"lindahl", "outcome: lindahl"},
	} {
		b.Run(rule.name, func(b *testing.B) {
			family := samples{}
			for range 3 {
				wall, cpu := timeSummary(b, crowdOf(b, rule.terms, "utility", "log", "a b"))
				family.add("wall", wall)
				family.add("cpu", cpu)
			}
			for _, form := range typedForms {
				if rule.name == "transfers" && form.key != "utility" { // members in money get none
					continue
				}
				b.Run(form.name, func(b *testing.B) {
					file, s := crowdOf(b, rule.terms, form.key, form.formula, form.formula), samples{}
					for b.Loop() {
						wall, cpu := timeSummary(b, file)
						s.add("s", wall)
						s.add("times-log", wall/median(family["wall"]))
						s.add("cpu-times-log", cpu/median(family["cpu"]))
					}
					s.report(b)
				})
			}
		})
	}
}
