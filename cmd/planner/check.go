package main

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"strings"
	"text/tabwriter"

	"publicgood/internal/agent"
	"publicgood/internal/agent/utility"
	"publicgood/internal/cli"
	"publicgood/internal/economy"
	"publicgood/internal/scenario"
	"publicgood/internal/simulate"
	"publicgood/internal/text"
)

type checkCommand struct {
	Scenario  string        `arg:"" help:"The scenario file."`
	Agent     bool          `help:"Check it as an agent's own file, which needs no public terms."`
	All       bool          `help:"List every agent, however many there are."`
	Overrides overrideFlags `embed:"" group:"In place of the file's values"`
}

func (*checkCommand) Help() string { return "Example: planner check configs/engel.yaml" }

func (c *checkCommand) Run(env *cli.Env) error {
	catalog := utility.NewCatalog()
	options := scenario.Options{Overrides: c.Overrides.overrides(), Parameters: catalog.Parameters, View: c.view()}
	s, err := load(c.Scenario, options, env.Log)
	if err != nil {
		return err
	}
	use := "planner run and planner enroll; it holds nothing private"
	switch options.View {
	case scenario.Whole:
		use = "planner simulate, and the other commands"
		_, err = simulate.Groups(s, catalog, 1)
	case scenario.Private:
		use = "agentd, which checks the utilities again once it knows the planner's terms"
		_, err = agent.GatherAll(s, catalog, nil)
	}
	if err != nil {
		return cli.BadInput(err)
	}

	out := bufio.NewWriter(env.Stdout)
	_, _ = fmt.Fprintf(out, "%s is valid for %s.\n\n", text.Printable(c.Scenario), use)
	writeSettings(out, s, options.View)
	writeAgents(out, s, options.View, c.All)
	return out.Flush()
}

// view takes a file without any private field for a planner's.
func (c *checkCommand) view() scenario.View {
	if c.Agent {
		return scenario.Private
	}
	s, err := scenario.Load(c.Scenario, scenario.Options{View: scenario.Public})
	if err == nil && len(s.PrivateFields) == 0 {
		return scenario.Public
	}
	return scenario.Whole
}

// table aligns rows of cells. Errors in writing show when the caller flushes its buffer.
type table struct{ *tabwriter.Writer }

func newTable(w io.Writer) table { return table{tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)} }

func (t table) row(cells ...any) {
	for _, cell := range cells[:len(cells)-1] {
		_, _ = fmt.Fprint(t, "  ", show(cell), "\t")
	}
	_, _ = fmt.Fprint(t, "  ", show(cells[len(cells)-1]), "\n")
}

func show(cell any) string {
	if number, ok := cell.(float64); ok {
		return fmt.Sprintf("%.15g", number)
	}
	return text.Printable(fmt.Sprint(cell))
}

func writeSettings(w io.Writer, s *scenario.Scenario, view scenario.View) {
	t := newTable(w)
	t.row("name", s.Name)
	if view != scenario.Private {
		t.row("max_level", s.Terms.MaxLevel)
		t.row("unit_cost", s.Terms.UnitCost)
		if math.IsInf(s.Terms.Floor, -1) {
			t.row("min_contribution", "none: agents may be paid")
		} else {
			t.row("min_contribution", s.Terms.Floor)
		}
		t.row("outcome", s.Terms.Outcome)
		t.row("method", s.Method)
		t.row("tolerance", s.Tolerance)
		t.row("max_rounds", s.MaxRounds)
		if s.Method == economy.Subgradient && s.Step > 0 {
			t.row("step", s.Step)
		}
		b := s.Barrier
		t.row("barrier", fmt.Sprintf("join_timeout %v, timeout %v, on_timeout %s, quorum %g, max_stale %d",
			b.JoinTimeout, b.Timeout, b.OnTimeout, b.Quorum, b.MaxStale))
	}
	t.row("agents", len(s.Roster.Names))
	_ = t.Flush()
}

func writeAgents(w io.Writer, s *scenario.Scenario, view scenario.View, all bool) {
	const shown = 20
	limit := func(n int) int {
		if all {
			return n
		}
		return min(n, shown)
	}
	_, _ = fmt.Fprintln(w)
	for _, source := range s.Sources {
		if source.Table == nil && !source.Generated {
			continue // its row below says it all
		}
		for line := range strings.Lines(source.String()) {
			_, _ = fmt.Fprintln(w, " ", text.Printable(strings.TrimRight(line, "\n")))
		}
		_, _ = fmt.Fprintln(w)
	}

	t, columns := newTable(w), 5
	if view == scenario.Public {
		columns = 2
	}
	t.row([]any{"name", "weight", "endowment", "utility", "params"}[:columns]...)
	a := scenario.Agent{}
	for i := range limit(len(s.Roster.Names)) {
		s.Agent(i, &a)
		var params []string
		for j, param := range a.Params {
			params = append(params, param+"="+show(a.Values[j]))
		}
		t.row([]any{a.Name, a.Weight, a.Endowment, a.Utility, strings.Join(params, " ")}[:columns]...)
	}
	_ = t.Flush()
	if hidden := len(s.Roster.Names) - limit(len(s.Roster.Names)); hidden > 0 {
		_, _ = fmt.Fprintf(w, "  … and %d more; --all lists them.\n", hidden)
	}
}
