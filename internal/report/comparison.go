package report

import (
	"bufio"
	"errors"
	"io"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/report/account"
	"publicgood/internal/report/page"
	"publicgood/internal/report/tabular"
	"publicgood/internal/result"
)

// Comparison gathers what several rules make of one scenario, and writes it.
type Comparison struct {
	to     Destination
	trials account.Comparison
}

// comparisonData are the files of figures that a comparison may write.
var comparisonData = []dataSet[*Comparison]{
	{
		subjects: []account.Subject{account.OneGood, account.Game}, header: "outcome,name,contribution,tax,gain",
		files: []dataFile[*Comparison]{{"bills.csv", func(w io.Writer, c *Comparison) error { return c.writeBills(w) }}},
	},
	{
		subjects: []account.Subject{account.Election}, header: "outcome,name,title,cost,score,funded,",
		files: []dataFile[*Comparison]{{"projects.csv", func(w io.Writer, c *Comparison) error { return c.writeProjects(w) }}},
	},
}

// StartComparison begins the report of a comparison of rules with this method. It checks that the files can be
// written, so that a wrong path is found before the runs and not after them.
func StartComparison(method economy.Method, to Destination) (*Comparison, error) {
	c := &Comparison{to: to, trials: account.Comparison{Subject: account.SubjectOf(method)}}
	return c, c.filesWith(filesOf(comparisonData, c.trials.Subject)).check(to.Inputs)
}

// filesWith returns some files of figures, and after them those that every comparison has.
func (c *Comparison) filesWith(data []file) files {
	return filesIn(c.to.Dir, append(data,
		file{"compare.csv", c.writeRules},
		file{pageName, func(w io.Writer) error { return page.WriteComparison(w, &c.trials) }},
		file{"compare.json", c.writeJSON},
	)...)
}

// Add adds a rule's result, whatever its status.
func (c *Comparison) Add(r *result.Result) {
	c.trials.Trials = append(c.trials.Trials, account.Trial{Outcome: r.Outcome, Result: r})
	c.Measure(r)
}

// Measure lets a result count towards the best surplus, without a row of its own.
func (c *Comparison) Measure(r *result.Result) { c.trials.Measure(r) }

// Refuse adds a rule that cannot take the scenario.
func (c *Comparison) Refuse(outcome economy.Outcome, refusal error) {
	c.trials.Trials = append(c.trials.Trials, account.Trial{Outcome: outcome, Refusal: refusal})
}

// Finish writes the files, and then prints the comparison. stopped says that some of its runs did not finish.
func (c *Comparison) Finish(stopped bool) error {
	c.trials.Stopped = stopped
	write := c.writeTables
	if c.to.JSON {
		write = c.writeJSON
	}
	data, stale := sortData(comparisonData, c.trials.Subject, c, c.to.Dir)
	return errors.Join(removeStale(stale, c.to.Inputs), c.filesWith(data).write(), write(c.to.Stdout))
}

// writeTables writes the comparison for a terminal: the rules, the bills or the projects, and then the remarks and the
// legend.
func (c *Comparison) writeTables(w io.Writer) error {
	rules := c.trials.Rules()
	table := c.trials.Projects()
	if table == nil && !c.to.Summary {
		table = c.trials.Bills(summaryAgents)
	}
	details, legend := "", rules.Legend
	if table != nil {
		details, legend = table.Terminal(tableIndent), append(legend, table.Legend...)
	}
	remarks := append(c.trials.Remarks(), remark("Table", legend))
	for i := range remarks {
		remarks[i].Sentences = wrapped(remarks[i].Sentences)
	}
	return writeParagraphs(w, rules.Terminal(tableIndent), details, labelled(remarks...))
}

// writeJSON writes an array with each rule's result, or with the reason why the rule refused the scenario.
func (c *Comparison) writeJSON(w io.Writer) error {
	type refusal struct {
		Outcome economy.Outcome `json:"outcome"`
		Refused string          `json:"refused"`
	}
	out := bufio.NewWriterSize(w, bufferSize)
	_ = out.WriteByte('[') // a bufio.Writer keeps its first error for Flush
	for i, t := range c.trials.Trials {
		if i > 0 {
			_, _ = out.WriteString(", ")
		}
		if t.Result == nil {
			encoded, _ := indented(refusal{t.Outcome, t.Refusal.Error()}) // strings always encode
			_, _ = out.Write(encoded)
		} else if err := writeObject(out, t.Result, !c.to.Summary); err != nil {
			return err
		}
	}
	_, _ = out.WriteString("]\n")
	return out.Flush()
}

// subjectColumns names the columns of a sweep that end compare.csv for one subject alone.
var subjectColumns = map[account.Subject][]string{
	account.Game:     {"mean_move", "settled"},
	account.Election: {"budget", "voters", "unserved", "winners", "winner_names"},
}

// writeRules writes compare.csv. It has a row for each rule, with the columns of a sweep over the outcome
// and the rule's part of the best surplus.
func (c *Comparison) writeRules(w io.Writer) error {
	var runs []studyRun
	for _, t := range c.trials.Trials {
		runs = append(runs, newStudyRun([]string{string(t.Outcome)}, t.Result, t.Refusal))
	}
	decided := func(r studyRun) bool { return r.started() && account.Decided(r.Result) }
	partOfBest := func(r studyRun) tabular.Cell { return tabular.Optional(c.trials.PartOfBest(r.Result)) }
	fields := append(studyFields([]string{"outcome"}), runField("part_of_best", decided, partOfBest))
	if c.trials.Reference() != nil {
		fields = append(fields, equivalentFields...)
	}
	for _, field := range sweepFields {
		if slices.Contains(subjectColumns[c.trials.Subject], field.Heading) {
			fields = append(fields, field)
		}
	}
	var winners []string
	for _, r := range c.trials.Decided() {
		if r.Election != nil {
			winners = append(winners, r.Election.Winners()...)
		}
	}
	return writeCSVWithNames(w, tabular.Of(slices.Values(runs), fields), slices.Values(winners))
}

// writeProjects writes projects.csv, which has a row for each project under each rule that reached an answer.
func (c *Comparison) writeProjects(w io.Writer) error {
	outcome := tabular.NewField("outcome", tabular.Labels, func(p projectRow) tabular.Cell { return tabular.Text(p.of.Outcome) })
	return writeProjects(w, append([]tabular.Field[projectRow]{outcome}, projectFields...), c.trials.Decided()...)
}

// writeBills writes bills.csv, which has a row for each member under each rule that reached an answer.
func (c *Comparison) writeBills(w io.Writer) error {
	type bill struct {
		*result.Result
		agent int
	}
	bills := func(yield func(bill) bool) {
		for _, r := range c.trials.Decided() {
			for agent := range r.Agents.Len() {
				if !yield(bill{r, agent}) {
					return
				}
			}
		}
	}
	type cell = tabular.Cell
	field := tabular.NewField[bill]
	fields := []tabular.Field[bill]{
		field("outcome", tabular.Labels, func(b bill) cell { return tabular.Text(b.Outcome) }),
		field("name", tabular.Labels, func(b bill) cell { return tabular.Name(b.Agents.Names.At(b.agent)) }),
		field("contribution", tabular.Money, func(b bill) cell { return tabular.Number(b.Agents.Contributions[b.agent]) }),
		field("tax", tabular.Money, func(b bill) cell { return tabular.Number(b.Agents.Taxes.At(b.agent)) }),
		field("gain", tabular.Money, func(b bill) cell { return tabular.Number(b.Agents.Gains.At(b.agent)) }),
	}
	if c.trials.Reference() != nil {
		fields = append(fields, field("equivalent_gain", tabular.Money,
			func(b bill) cell { return tabular.Number(b.Agents.EquivalentGains.At(b.agent)) }))
	}
	if slices.ContainsFunc(c.trials.Decided(), func(r *result.Result) bool { return r.Lie != nil }) {
		fields = append(fields, field("lie_gained", tabular.Money,
			func(b bill) cell { return tabular.Number(b.Agents.LieGains.At(b.agent)) }))
	}
	if slices.ContainsFunc(c.trials.Decided(), func(r *result.Result) bool { return r.Agents.Dues != nil }) {
		fields = append(fields, field("due", tabular.Money,
			func(b bill) cell { return tabular.Number(b.Agents.Dues.At(b.agent)) }))
	}
	return writeCSVWithNames(w, tabular.Of(bills, fields), namesOf(c.trials.Roster()))
}
