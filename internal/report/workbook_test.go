package report

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"publicgood/internal/result"
	"publicgood/internal/text"
)

func workbookOf(t *testing.T, r *result.Result, maxRows int) *excelize.File {
	t.Helper()
	var out bytes.Buffer
	must(t, writeWorkbook(&out, r, maxRows))
	book, err := excelize.OpenReader(&out)
	must(t, err)
	t.Cleanup(func() { must(t, book.Close()) })
	return book
}

func rowsOf(t *testing.T, book *excelize.File, sheet string) [][]string {
	t.Helper()
	rows, err := book.GetRows(sheet)
	must(t, err)
	return rows
}

func TestWorkbookGolden(t *testing.T) {
	r := lights()
	r.Notes = []string{"row 9 may be a total; --set last_row=8 leaves it out"}
	book := workbookOf(t, r, 4)
	var got strings.Builder
	for _, sheet := range book.GetSheetList() {
		fmt.Fprintln(&got, "--", sheet)
		for _, row := range rowsOf(t, book, sheet) {
			if row[0] != "Rule" && row[0] != "Proof" { // the rules own these words
				fmt.Fprintln(&got, strings.Join(row, " | "))
			}
		}
	}
	checkGolden(t, "workbook.txt", got.String())
	if book.GetActiveSheetIndex() != 0 {
		t.Error("want the bills in front")
	}
}

func TestWorkbookKeepsNamesAsText(t *testing.T) {
	r := town()
	r.Agents = result.Agents{}
	for _, name := range append([]string{"007", "1e3", " a ", "_x0041_", "TRUE"}, hostileNames...) {
		r.Agents = result.AgentsOf(append(r.Agents.Rows(), result.Agent{Name: name})...)
	}
	book := workbookOf(t, r, 100)
	for i, row := range rowsOf(t, book, agentsSheet)[1:] {
		kind, err := book.GetCellType(agentsSheet, fmt.Sprint("A", i+2))
		must(t, err)
		if want := text.Printable(r.Agents.At(i).Name); row[0] != want || kind != excelize.CellTypeInlineString {
			t.Errorf("%q became %q, of type %v", want, row[0], kind)
		}
	}
}

func TestWorkbookOpensAtTheVerdictIfTheListIsNotTheBills(t *testing.T) {
	unsolved := town()
	unsolved.Status = result.NotConverged
	for want, book := range map[string]*excelize.File{"None were sent": workbookOf(t, unsolved, 5), "the first 2 of 4 members": workbookOf(t, town(), 4)} {
		if got := fmt.Sprint(rowsOf(t, book, verdictSheet)); !strings.Contains(got, want) || book.GetActiveSheetIndex() != 1 {
			t.Errorf("want %q in front; sheet %d is, and the verdict is %s", want, book.GetActiveSheetIndex(), got)
		}
	}
	if rows := rowsOf(t, workbookOf(t, town(), 4), agentsSheet); len(rows) != 4 || !strings.Contains(rows[3][0], "incomplete") {
		t.Errorf("want a full sheet that ends in a warning, got %q", rows)
	}
}
