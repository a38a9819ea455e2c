// Package tabletest helps to test package table and its sub-packages, by reading small tables as a scenario would.
package tabletest

import (
	"cmp"
	"fmt"
	"strings"
	"testing"

	gocmp "github.com/google/go-cmp/cmp"

	"publicgood/internal/table"
)

// Member is a row of a test's table. It is an alias, so that vet lets tests write a Member as {"Ada", 1200}.
type Member = struct {
	Name   string
	Income float64
}

// Clean is a well-formed file that holds [Members].
const Clean = "name,income\nZoë,1200.5\n\"Ng, J. \"\"Jo\"\"\",80\n007,45000\n"

// Members are the rows of [Clean], and of the sheet that [FillSheet] writes.
var Members = []Member{{"Zoë", 1200.5}, {`Ng, J. "Jo"`, 80}, {"007", 45000}}

// Club is a file of three members whose incomes add up to 2500, to which a test appends a row.
const Club = "name,income\nAda,1200\nBo,800\nCy,500\n"

// ReadMembers reads the columns name and income of a file as a scenario would. If the options give a column of names
// or known headers, it reads that column and the first known one instead. If the file lacks the column of incomes, it
// returns the table with no members and no error.
func ReadMembers(data string, o table.Options) ([]Member, *table.Table, error) {
	o.NameColumn = cmp.Or(o.NameColumn, "name")
	if o.KnownHeaders == nil {
		o.KnownHeaders = []string{"income"}
	}
	t, err := table.Parse("m.csv", data, o)
	if err != nil {
		return nil, nil, err
	}
	column, err := t.FindHeaderOrLetter(o.KnownHeaders[0])
	if err != nil || column < 0 {
		return nil, t, err
	}
	incomes := t.Numbers(column)
	all := make([]Member, t.Len())
	for row := range all {
		m := &all[row]
		if m.Name, err = t.Text(row, t.NameColumn); err != nil {
			return nil, t, fmt.Errorf("%s: %w", t.Locator().Place(row, t.NameColumn), err)
		}
		if m.Income, _, err = incomes.At(row); err != nil {
			return nil, t, fmt.Errorf("%s: %w%s", t.Locator().Place(row, column), err, t.LastRowAdvice(row))
		}
	}
	return all, t, nil
}

// WantMembers fails the test unless a file is read as the wanted members. It returns the table, for its warnings.
func WantMembers(t *testing.T, data string, o table.Options, want []Member) *table.Table {
	t.Helper()
	got, read, err := ReadMembers(data, o)
	if err != nil {
		t.Fatal(err)
	}
	if diff := gocmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
	return read
}

// WantRefusal fails the test unless reading a file gives an error that contains want.
func WantRefusal(t *testing.T, data string, o table.Options, want string) {
	t.Helper()
	if _, _, err := ReadMembers(data, o); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v\nwant %s", err, want)
	}
}

// WantWarning fails the test unless a table has exactly one warning, which contains want, or none if want is empty.
func WantWarning(t *testing.T, read *table.Table, want string) {
	t.Helper()
	if len(read.Warnings()) != min(1, len(want)) || !strings.Contains(strings.Join(read.Warnings(), ""), want) {
		t.Errorf("got warnings %q\nwant %s", read.Warnings(), want)
	}
}

// WantOnlyWarning reads a file, fails the test if the file is refused, and checks its warnings by [WantWarning].
func WantOnlyWarning(t *testing.T, data string, o table.Options, want string) {
	t.Helper()
	_, read, err := ReadMembers(data, o)
	if err != nil {
		t.Fatal(err)
	}
	WantWarning(t, read, want)
}

// Replace returns s with each old string replaced by the new one that follows it in oldNew.
func Replace(s string, oldNew ...string) string { return strings.NewReplacer(oldNew...).Replace(s) }

// Must stops the test at the first error that is not nil.
func Must(t testing.TB, errs ...error) {
	t.Helper()
	for _, err := range errs {
		if err != nil {
			t.Fatal(err)
		}
	}
}

// WantOnlyWarnings runs [WantOnlyWarning] as a subtest for each file in cases, which maps a file to its warning.
func WantOnlyWarnings(t *testing.T, cases map[string]string) {
	t.Helper()
	for data, want := range cases {
		t.Run(data, func(t *testing.T) { WantOnlyWarning(t, data, table.Options{}, want) })
	}
}
