package main

import (
	"errors"
	"io"

	"publicgood/internal/cli"
	"publicgood/internal/economy"
	"publicgood/internal/report"
	"publicgood/internal/result"
)

// outputFlags say where a result goes.
type outputFlags struct {
	JSON       bool   `help:"Print JSON rather than text."`
	Summary    bool   `help:"Leave the agents out of the result."`
	Out        string `placeholder:"DIR" help:"Write report.html, public.html, result.json, trace.jsonl and the tables of figures here."`
	Statements bool   `help:"With --out, also write a statement for each member, in DIR/statements."`
	Trace      string `placeholder:"FILE" help:"Write a line of JSON for each round."`
}

// reporter checks that the files can be written and are none of the inputs, and returns what writes
// a result of this method and so many members to them and to stdout.
func (f outputFlags) reporter(
	stdout io.Writer, method economy.Method, members int, inputs ...string,
) (func(*result.Result, []result.Round) error, error) {
	files, err := report.Prepare(method, f.Out, f.Trace, inputs...)
	if err == nil && f.Statements {
		err = files.AddStatements(members)
	}
	if err != nil {
		return nil, cli.BadInput(err)
	}
	write := report.WriteSummary
	if f.JSON {
		write = report.WriteJSON
	}
	return func(r *result.Result, trace []result.Round) error {
		// Files first, so that whoever waits for the printed result finds them.
		return errors.Join(files.Write(r, trace, !f.Summary), write(stdout, r, !f.Summary))
	}, nil
}
