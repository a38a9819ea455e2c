package account

import (
	"math"
	"slices"

	"publicgood/internal/numeric"
	"publicgood/internal/report/display"
	"publicgood/internal/result"
	"publicgood/internal/stringlist"
)

// A Selection is the members that a table lists.
type Selection struct {
	names stringlist.List
	shown []int // indices of agents
	// Abridged is set when it holds the largest contributions and the smallest,
	// with one row for all those in between. Otherwise it is in roster order.
	Abridged bool
}

// Select takes a roster of up to limit agents whole, and of a longer one five from each end.
func Select(agents *result.Agents, limit int) Selection {
	const ends = 5
	if agents.Len() > limit {
		return Selection{agents.Names, extremes(agents.Contributions, ends), true}
	}
	s := Selection{names: agents.Names, shown: make([]int, agents.Len())}
	for i := range s.shown {
		s.shown[i] = i
	}
	return s
}

// extremes returns the indices of the n largest and the n smallest of at least
// 2n contributions, in falling order and with ties in roster order.
func extremes(contributions []float64, n int) []int {
	kept := make([]int, 0, 2*n+1)
	for i, c := range contributions {
		if len(kept) == 2*n && c <= contributions[kept[n-1]] && c > contributions[kept[n]] {
			continue
		}
		at := len(kept)
		for at > 0 && contributions[kept[at-1]] < c {
			at--
		}
		kept = slices.Insert(kept, at, i)
		if len(kept) > 2*n {
			kept = slices.Delete(kept, n, n+1)
		}
	}
	return kept
}

// A column is one figure of every member.
type column struct {
	heading  string
	legend   string
	of       func(agent int) float64 // NaN where the member has none
	notation func(typical float64) display.Notation
	suffix   string
	noTotal  bool
}

// table lists the columns that any member has a figure in. The first gives the rows their size.
func (s Selection) table(columns ...column) display.Table {
	t := display.Table{Head: []string{"Member"}, Total: &display.Row{Name: "Total"}}
	for _, i := range s.shown {
		t.Rows = append(t.Rows, display.Row{Name: s.names.At(i), Size: columns[0].of(i)})
	}
	others := display.Row{Name: display.Counted(s.names.Len()-len(s.shown), "other"), Several: true}
	for _, c := range columns {
		total, typical, known := c.measure(s.names.Len())
		if known == 0 {
			continue
		}
		notation := c.notation(typical)
		write := func(row *display.Row, v float64) {
			cell := "-"
			if c.noTotal {
				cell = ""
			}
			if !math.IsNaN(v) {
				cell = notation.Format(v) + c.suffix
			}
			row.Cells = append(row.Cells, cell)
		}
		if c.noTotal || known < s.names.Len() {
			total = math.NaN()
		}
		write(t.Total, total)
		for row, i := range s.shown {
			write(&t.Rows[row], c.of(i))
			total -= c.of(i)
		}
		write(&others, total)
		t.Head = append(t.Head, c.heading)
		if c.legend != "" {
			t.Legend = append(t.Legend, c.legend)
		}
	}
	if slices.Contains(t.Total.Cells, "-") {
		t.Legend = append(t.Legend, "A dash stands for a figure that has no finite value.")
	}
	if s.Abridged {
		t.Rows = slices.Insert(t.Rows, len(s.shown)/2, others)
	}
	return t
}

// measure returns the sum and the mean size of the figures that are known, and their count.
func (c column) measure(agents int) (total, typical float64, known int) {
	var sum numeric.Sum
	for i := range agents {
		if v := c.of(i); !math.IsNaN(v) {
			sum.Add(v)
			typical += math.Abs(v)
			known++
		}
	}
	return sum.Value(), typical / float64(max(known, 1)), known
}

func digits(n int) func(float64) display.Notation {
	return func(typical float64) display.Notation { return display.NotationFor(typical, n) }
}
