package scenario

import (
	"strings"
	"testing"
)

func TestTheSummaryShowsWhatApplies(t *testing.T) {
	const yaml = "currency: EUR\n" + roof + "- {name: \"m\\e\", cost_share: 2, benefit: {patch: 1, slate: 2}, claims: {benefit: 0}}\n"
	summary := func(o Options) []string {
		var out strings.Builder
		mustLoad(t, yaml, "", o).WriteSummary(&out, false)
		var lines []string
		for line := range strings.Lines(out.String()) {
			lines = append(lines, strings.Join(strings.Fields(line), " "))
		}
		return lines
	}
	head := []string{"name s", "currency EUR", `options 1: "patch" costs 4`, `options 2: "slate" costs 9`}
	wantEqual(t, summary(Options{View: Private}), append(head, "agents 1", "",
		"name weight cost_share preference claims", `m\x1b 1 2 benefit {patch: 1, slate: 2} benefit {patch: 0, slate: 0}`))
	wantEqual(t, summary(Options{View: Public, Procedures: procedures}), append(head,
		"min_contribution none: agents may be paid", "outcome welfare", "method bracket", "tolerance 1e-09", "max_rounds 500", "seed 1",
		"barrier join_timeout 1m0s, timeout 5s, on_timeout stop, quorum 0.5, max_stale 10", "agents 1", "",
		"name weight cost_share", `m\x1b 1 2`))
}
