package report

import (
	"bufio"
	"cmp"
	"errors"
	"io"

	"publicgood/internal/economy"
	"publicgood/internal/report/account"
	"publicgood/internal/report/page"
	"publicgood/internal/result"
)

// Comparison gathers what several rules make of one scenario, and writes it.
type Comparison struct {
	to     Destination
	files  files
	trials account.Comparison
}

// StartComparison checks that the files can be written, so that a mistake does not cost the runs.
func StartComparison(to Destination) (*Comparison, error) {
	c := &Comparison{to: to}
	c.files = filesIn(to.Dir,
		file{"compare.csv", c.writeRules},
		file{"bills.csv", c.writeBills},
		file{pageName, func(w io.Writer) error { return page.WriteComparison(w, &c.trials) }},
		file{"compare.json", c.writeJSON},
	)
	return c, c.files.check(to.Inputs)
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

// Finish writes the files, and then prints the comparison.
func (c *Comparison) Finish() error {
	write := c.writeTables
	if c.to.JSON {
		write = c.writeJSON
	}
	return errors.Join(c.files.write(), write(c.to.Stdout))
}

func (c *Comparison) writeTables(w io.Writer) error {
	rules := c.trials.Rules()
	bills, legend := "", rules.Legend
	if table := c.trials.Bills(summaryAgents); table != nil && !c.to.Summary {
		bills, legend = table.String(), append(legend, table.Legend...)
	}
	remarks := append(c.trials.Remarks(), remark("Table", legend))
	for i := range remarks {
		remarks[i].Sentences = wrapped(remarks[i].Sentences)
	}
	return writeParagraphs(w, rules.String(), bills, labelled(remarks...))
}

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

// writeRules writes a row for each rule, with the columns of a sweep over the outcome.
func (c *Comparison) writeRules(w io.Writer) error {
	table := newRunTable([]string{"outcome"})
	table.columns = append(table.columns, "part_of_best")
	out := table.header()
	for _, t := range c.trials.Trials {
		cells := cellsOf(t.Result, t.Refusal)
		if t.Decided() {
			cells.setOptional("part_of_best", c.trials.PartOfBest(t.Result))
		}
		out = append(out, table.csv([]string{string(t.Outcome)}, cells)...)
	}
	_, err := w.Write(out)
	return err
}

// writeBills writes a row for each member under each rule that reached an answer.
func (c *Comparison) writeBills(w io.Writer) error {
	out := newMembersCSV(w, c.trials.Roster())
	_, _ = out.WriteString("outcome,name,contribution,tax,gain\n")
	var row record
	for _, r := range c.trials.Decided() {
		for _, a := range r.Agents.All() {
			row = row[:0].word(string(r.Outcome)).text(a.Name).number(a.Contribution, true)
			for _, v := range [...]*float64{a.Tax, a.Gain} {
				row = row.number(*cmp.Or(v, new(0.0)), v != nil)
			}
			_, _ = out.Write(row.line())
		}
	}
	return out.Flush()
}
