package tabular

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/xuri/excelize/v2"
)

// everyCell has a column for each sort of cell, and a second row in which all that can be empty are.
func everyCell() Table {
	amount := NewField("amount", Money, func(i int) Cell { return Number([]float64{1.125, math.NaN()}[i]) })
	amount.Missing = "-"
	return Of(Indices(2), []Field[int]{
		NewField("name", Labels, func(i int) Cell { return Name([]string{"007", "=1\x1b"}[i]) }),
		NewField("status", Labels, func(i int) Cell { return Text([]string{"ok", ""}[i]) }),
		amount,
		NewField("gap", Figures, func(i int) Cell { return Optional([]*float64{new(1e-9), nil}[i]) }),
		NewField("open", Figures, func(i int) Cell { return Bool(i == 0) }),
		NewField("seed", Figures, func(i int) Cell { return Digits(fmt.Sprint(1<<62 + i)) }),
	})
}

func TestOneTableInEveryFormat(t *testing.T) {
	table := everyCell()
	for format, c := range map[string]struct {
		write func(io.Writer) error
		want  string
	}{
		"CSV": {table.WriteCSV, `name,status,amount,gap,open,seed
"007",ok,1.1250,1e-09,true,4611686018427387904
"'=1` + "\x1b" + `",,,,false,4611686018427387905
`},
		"JSON lines": {table.WriteJSONLines, `{"name":"007","status":"ok","amount":1.125,"gap":1e-9,"open":true,"seed":4611686018427387904}
{"name":"=1\u001b","open":false,"seed":4611686018427387905}
`},
		"JSON array": {func(w io.Writer) error { return table.WriteJSONArray(w, "") }, `[
  {"name": "007", "status": "ok", "amount": 1.125, "gap": 1e-09, "open": true, "seed": 4611686018427387904},
  {"name": "=1\u001b", "open": false, "seed": 4611686018427387905}
]`},
		"terminal": {func(w io.Writer) error {
			_, err := io.WriteString(w, table.Terminal(""))
			return err
		}, `name    status  amount   gap   open                 seed
007     ok       1.125  1e-9   true  4611686018427387904
=1\x1b               -        false  4611686018427387905
`},
	} {
		var out strings.Builder
		if err := c.write(&out); err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(c.want, out.String()); diff != "" {
			t.Errorf("%s (-want +got):\n%s", format, diff)
		}
	}
}

func TestASheetFormatsEachColumnByItsType(t *testing.T) {
	book := excelize.NewFile()
	table := Table{
		Columns: []Column{{Heading: "name", Type: Labels}, {Heading: "pays", Type: Money}, {Heading: "part", Type: Fractions}},
		Rows:    slices.Values([]Row{{Cells: []Cell{Name("007"), Number(2.5), Number(0.25)}}, {Message: "incomplete"}}),
	}
	if err := table.WriteSheet(book, "Sheet1", `0.00" EUR"`); err != nil {
		t.Fatal(err)
	}
	got, err := book.GetRows("Sheet1")
	want := [][]string{{"name", "pays", "part"}, {"007", "2.50 EUR", "25.00%"}, {"incomplete"}}
	if err := errors.Join(err, book.Close()); err != nil || !cmp.Equal(want, got) {
		t.Errorf("got %q and %v, want %q", got, err, want)
	}
}

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(b []byte) (int, error) { return f(b) }

func TestRowsStreamWholeAndStopAtAFailedWrite(t *testing.T) {
	computed := 0
	table := Of(Indices(1_000_000), []Field[int]{NewField("n", Figures, func(i int) Cell {
		computed++
		return Count(i)
	})})
	err := table.WriteCSV(writerFunc(func(b []byte) (int, error) {
		if b[len(b)-1] != '\n' {
			t.Error("a write ends within a row")
		}
		return 0, io.ErrClosedPipe
	}))
	if !errors.Is(err, io.ErrClosedPipe) || computed > batchSize {
		t.Errorf("got %v after %d rows", err, computed)
	}
}

func csvOfName(s string) string { return string(appendCSVRow(nil, Row{Cells: []Cell{Name(s)}})) }

func TestCSVStartsNoFormulaUnderAnySeparator(t *testing.T) {
	for _, separator := range []string{",", ";", "\t", "|", " ", ":", "\n", "\r", "#"} {
		for _, formula := range []string{"=3+3", " =3+3", `"=3+3`, "==3"} {
			written := csvOfName("a" + separator + formula + separator + "b")
			for cell := range strings.SplitSeq(written, separator) {
				if strings.HasPrefix(strings.TrimLeft(cell, `" `), "=") {
					t.Errorf("split at %q, %q has the cell %q", separator, written, cell)
				}
			}
		}
	}
	for name, want := range map[string]string{"a;+1;-2;@b": "a;'+1;'-2;'@b", "a;\u200b=1": "a;'\u200b=1", "Smith - Jones": "Smith - Jones", "a=b, c-d": "a=b, c-d"} {
		if got := csvOfName(name); got != `"`+want+"\"\n" {
			t.Errorf("%q became %s", name, got)
		}
	}
}
