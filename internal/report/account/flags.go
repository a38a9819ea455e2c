package account

import (
	"regexp"
	"strings"

	"publicgood/internal/report/tabular"
)

// WithoutFlags leaves out each bracket or clause that names a command-line flag,
// for readers who never saw the command.
func WithoutFlags(s string) string {
	if !strings.Contains(s, "--") {
		return s
	}
	const inClause = `(?:[^.;:]|[.;:]\S)*`
	s = regexp.MustCompile(` \((?:[^()]* )?--[a-z][^()]*\)`).ReplaceAllString(s, "")
	s = regexp.MustCompile(`(?:^|[.;:] )(?:`+inClause+"[ `])?--[a-z]"+inClause).ReplaceAllString(s, "")
	return strings.TrimLeft(s, ".;: ")
}

// ForOthers returns the remarks WithoutFlags.
func ForOthers(remarks []Remark) []Remark {
	var all []Remark
	for _, r := range remarks {
		kept := Remark{Label: r.Label}
		for _, sentence := range r.Sentences {
			if sentence := WithoutFlags(sentence); sentence != "" {
				kept.Sentences = append(kept.Sentences, sentence)
			}
		}
		if len(kept.Sentences) > 0 {
			all = append(all, kept)
		}
	}
	return all
}

// TableForOthers returns the table with its rows' messages WithoutFlags.
func TableForOthers(t *tabular.Table) *tabular.Table {
	reworded := *t
	reworded.Rows = func(yield func(tabular.Row) bool) {
		for row := range t.Rows {
			row.Message = WithoutFlags(row.Message)
			if !yield(row) {
				return
			}
		}
	}
	return &reworded
}
