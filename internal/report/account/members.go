package account

import (
	"math"
	"slices"

	"publicgood/internal/numeric"
	"publicgood/internal/report/display"
	"publicgood/internal/report/tabular"
	"publicgood/internal/result"
	"publicgood/internal/stringlist"
)

// A Selection is the members that a table for people lists.
type Selection struct {
	names stringlist.List // of all members
	shown []int           // the indices of those that are listed
	// Abridged is set if the selection holds only the largest and the smallest contributions. A table
	// then has one row for all the members in between. Otherwise it lists everyone, in roster order.
	Abridged bool
}

// Select takes all agents if there are at most limit. Of a longer roster it takes the five who
// contribute most and the five who contribute least.
func Select(agents *result.Agents, limit int) Selection {
	const fromEachEnd = 5
	if agents.Len() > limit {
		return Selection{names: agents.Names, shown: extremes(agents.Contributions, fromEachEnd), Abridged: true}
	}
	return Selection{names: agents.Names, shown: slices.Collect(tabular.Indices(agents.Len()))}
}

// extremes returns the indices of the n largest and the n smallest contributions, of which there must be
// at least 2n. They are in falling order, with ties in roster order. It takes one pass, and sorts no copy
// of a long roster.
func extremes(contributions []float64, n int) []int {
	kept := make([]int, 0, 2*n+1)
	for i, c := range contributions {
		liesBetween := len(kept) == 2*n && c <= contributions[kept[n-1]] && c > contributions[kept[n]]
		if liesBetween {
			continue
		}
		at := len(kept)
		for at > 0 && contributions[kept[at-1]] < c {
			at--
		}
		kept = slices.Insert(kept, at, i)
		if len(kept) > 2*n {
			kept = slices.Delete(kept, n, n+1) // the middle one belongs to neither end
		}
	}
	return kept
}

// A memberColumn is one figure of every member.
type memberColumn struct {
	heading  string
	legend   string
	of       func(member int) float64 // NaN if the member lacks the figure
	notation func(typical float64) display.Notation
	suffix   string // follows each number, as "%" does
	noTotal  bool   // a sum of this figure would mean nothing
}

// dash stands for a figure that has no finite value, or that is not known, as an absent member's gain is not.
const dash = "-"

// table returns a row for each selected member, a row for the others if there are any, and the total.
// It leaves out a column in which no member has a figure. bar gives the length of a member's bar on a
// page, and may be nil.
func (s Selection) table(bar func(member int) float64, columns ...memberColumn) *tabular.Table {
	t := &tabular.Table{Columns: []tabular.Column{{Heading: "Member", Type: tabular.Labels}}}
	rows := make([]tabular.Row, len(s.shown))
	for row, member := range s.shown {
		rows[row].Cells = []tabular.Cell{tabular.Name(s.names.At(member))}
		if bar != nil {
			rows[row].Bar = bar(member)
		}
	}
	unlisted := display.Counted(s.names.Len()-len(s.shown), "other")
	others := tabular.Row{Role: tabular.Omitted, Cells: []tabular.Cell{tabular.Text(unlisted)}}
	total := tabular.Row{Role: tabular.Total, Cells: []tabular.Cell{tabular.Text("Total")}}

	hasDash := false
	for _, c := range columns {
		sum, typical, known := c.measure(s.names.Len())
		if known == 0 {
			continue
		}
		if c.noTotal || known < s.names.Len() {
			sum = math.NaN()
		}
		hasDash = hasDash || (math.IsNaN(sum) && !c.noTotal)
		rest := sum
		for row, member := range s.shown {
			rows[row].Cells = append(rows[row].Cells, tabular.Number(c.of(member)))
			rest -= c.of(member)
		}
		others.Cells = append(others.Cells, tabular.Number(rest))
		total.Cells = append(total.Cells, tabular.Number(sum))
		t.Columns = append(t.Columns, c.describe(typical))
		if c.legend != "" {
			t.Legend = append(t.Legend, c.legend)
		}
	}
	if hasDash {
		t.Legend = append(t.Legend, "A dash stands for a figure that is not known, or has no finite value.")
	}
	if s.Abridged {
		rows = slices.Insert(rows, len(rows)/2, others)
	}
	t.Rows = slices.Values(append(rows, total))
	return t
}

// hasFigures reports whether a table of members has any column beside their names.
func hasFigures(t *tabular.Table) bool { return len(t.Columns) > 1 }

// describe returns the table's column for figures of about the typical size.
func (c memberColumn) describe(typical float64) tabular.Column {
	notation := c.notation(typical)
	column := tabular.Column{Heading: c.heading, Format: func(v float64) string { return notation.Format(v) + c.suffix }}
	if !c.noTotal {
		column.Missing = dash
	}
	return column
}

// measure returns the sum and the mean absolute value of the figures that are known, and how many those are.
func (c memberColumn) measure(members int) (total, typical float64, known int) {
	var sum numeric.Sum
	for i := range members {
		if v := c.of(i); !math.IsNaN(v) {
			sum.Add(v)
			typical += math.Abs(v)
			known++
		}
	}
	return sum.Value(), typical / float64(max(known, 1)), known
}

// significantDigits returns the notation of a column whose typical figure is to have n significant digits.
func significantDigits(n int) func(float64) display.Notation {
	return func(typical float64) display.Notation { return display.NotationFor(typical, n) }
}
