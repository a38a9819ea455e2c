package account

import (
	"regexp"
	"strings"

	"publicgood/internal/report/tabular"
)

// WithoutFlags removes each parenthesis and each clause that names a command-line flag, for readers who never saw
// the command. For example, "row 9 may be a total; --set last_row=8 leaves it out" loses its second clause.
func WithoutFlags(s string) string {
	if !strings.Contains(s, "--") {
		return s
	}
	const (
		flag = `--[a-z]`
		// A clause ends at a full stop, semicolon or colon that a space follows, so "town.csv:9" does not end one.
		clauseStart  = `(?:^|[.;:] )`
		withinClause = `(?:[^.;:]|[.;:]\S)*`

		parenthesisWithFlag = ` \((?:[^()]* )?` + flag + `[^()]*\)`
		clauseWithFlag      = clauseStart + `(?:` + withinClause + "[ `])?" + flag + withinClause
	)
	s = regexp.MustCompile(parenthesisWithFlag).ReplaceAllString(s, "")
	s = regexp.MustCompile(clauseWithFlag).ReplaceAllString(s, "")
	return strings.TrimLeft(s, ".;: ")
}

// ForOthers applies WithoutFlags to remarks that go into a page or a workbook. It drops a remark of which
// nothing is left.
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

// TableForOthers applies WithoutFlags to the messages in a table's rows.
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
