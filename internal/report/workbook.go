package report

import (
	"archive/zip"
	"cmp"
	"compress/flate"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/xuri/excelize/v2"

	"publicgood/internal/report/account"
	"publicgood/internal/report/display"
	"publicgood/internal/report/tabular"
	"publicgood/internal/result"
	"publicgood/internal/text"
)

const (
	agentsSheet  = "agents"
	verdictSheet = "verdict"
	periodsSheet = "periods"
	movesSheet   = "moves"
)

// A workbook is a spreadsheet file in the making. It keeps the first error of all the calls that build it,
// so that each call need not be checked.
type workbook struct {
	file *excelize.File
	err  error
}

// writeWorkbook writes agents.xlsx, which has the table of agents.csv on one sheet and the verdict on another.
// A game adds a sheet for its periods, and one with the table of periods.csv.
// A sheet holds at most maxRows. If the agents do not fit, both sheets warn that the list is incomplete.
func writeWorkbook(w io.Writer, r *result.Result, maxRows int) error {
	listed, warning := r.Agents.Len(), ""
	if listed >= maxRows {
		listed = maxRows - 2 // the header and the warning take a row each
		warning = fmt.Sprintf("This list is incomplete: a sheet holds only the first %s of %s. agents.csv has them all.",
			display.Integer(listed), display.Counted(r.Agents.Len(), "member"))
	}
	agents, err := agentsTable(&r.Agents, listed)
	if err != nil {
		return err
	}
	if warning != "" {
		agents = agents.EndingWith(tabular.Row{Message: warning})
	}

	b := &workbook{file: excelize.NewFile().SetZipWriter(fastZip)}
	b.note(b.file.SetSheetName(b.file.GetSheetName(0), agentsSheet))
	verdict, err := b.file.NewSheet(verdictSheet)
	b.note(err)
	if warning != "" || !account.Decided(r) {
		b.file.SetActiveSheet(verdict) // so that nobody mistakes the list for the complete bills
	}
	money := moneyFormat(r, listed)
	b.note(agents.WriteSheet(b.file, agentsSheet, money))
	b.writeVerdict(r, warning)
	if len(account.Periods(r)) > 0 {
		b.addSheet(periodsSheet, periodsTable(r), money)
	}
	if hasMoves(r) {
		b.addSheet(movesSheet, movesTable(r), money)
	}
	if b.err == nil {
		b.note(b.file.Write(w))
	}
	return errors.Join(b.err, b.file.Close())
}

// fastZip compresses a workbook at the fastest setting, because compression takes most of the time for a
// large roster.
func fastZip(w io.Writer) excelize.ZipWriter {
	archive := zip.NewWriter(w)
	archive.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) {
		return flate.NewWriter(w, flate.BestSpeed)
	})
	return archive
}

// note keeps err if it is the workbook's first error.
func (b *workbook) note(err error) { b.err = cmp.Or(b.err, err) }

// addSheet adds a sheet with a table.
func (b *workbook) addSheet(name string, table tabular.Table, moneyFormat string) {
	_, err := b.file.NewSheet(name)
	b.note(err)
	b.note(table.WriteSheet(b.file, name, moneyFormat))
}

// style adds a style to the workbook, and returns its number.
func (b *workbook) style(s excelize.Style) int {
	id, err := b.file.NewStyle(&s)
	b.note(err)
	return id
}

// moneyFormat returns a spreadsheet's number format for money. It shows the currency, and the decimals of the
// amounts due. Without those it has two decimals, or as many more as the first listed contributions need.
func moneyFormat(r *result.Result, listed int) string {
	words, contributions := account.WordsOf(r), r.Agents.Contributions[:listed]
	var typical float64
	for _, contribution := range contributions {
		typical += math.Abs(contribution) / float64(len(contributions))
	}
	format := "0.000E+00"
	if r.Agents.Dues != nil {
		format = strings.TrimSuffix("#,##0."+strings.Repeat("0", int(r.Decimals())), ".")
	} else if decimals := words.MoneyNotation(typical).Decimals(); decimals >= 0 {
		format = "#,##0." + strings.Repeat("0", max(decimals, 2))
	}
	if words.Currency != "" { // a quote or a backslash in the currency would end the format's quoted text
		format += `" ` + strings.NewReplacer(`"`, "", `\`, "").Replace(words.Currency) + `"`
	}
	return format
}

// writeVerdict fills the sheet that says what was decided and how, with a label and a value in each row. It
// skips a row whose value is empty.
func (b *workbook) writeVerdict(r *result.Result, warning string) {
	top := &excelize.Alignment{Horizontal: "left", Vertical: "top", WrapText: true}
	labels := b.style(excelize.Style{Font: &excelize.Font{Bold: true}, Alignment: top})
	plain := b.style(excelize.Style{Alignment: top})
	b.note(b.file.SetColWidth(verdictSheet, "A", "A", 16))
	b.note(b.file.SetColWidth(verdictSheet, "B", "B", 100))
	b.note(b.file.SetColStyle(verdictSheet, "A", labels))
	b.note(b.file.SetColStyle(verdictSheet, "B", plain))
	rows := 0
	add := func(label string, value any) {
		if value != "" {
			rows++
			b.note(b.file.SetSheetRow(verdictSheet, fmt.Sprint("A", rows), &[]any{label, value}))
		}
	}

	told, words := account.Of(r), account.WordsOf(r)
	add("Scenario", text.Printable(r.Scenario))
	if !r.Date.IsZero() {
		add("Date", r.Date.Format(display.DateAndTime))
	}
	add("Status", string(r.Status))
	add("Verdict", told.Verdict)
	add("Warning", warning)
	if account.Decided(r) {
		add(words.InUnits("Level"), r.Level)
		add(words.InMoney("Cost"), r.Cost)
	}
	for _, remark := range account.ForOthers(told.Remarks) {
		add(remark.Label, strings.Join(remark.Sentences, " "))
	}
	add("Outcome", string(r.Outcome))
	add("Rule", strings.Join(told.Rule, " "))
	add("Proof", strings.Join(told.Proof, " "))
	add("Columns", describeColumns(r)+" "+describeRounding(r))
	add("Run", text.Printable(r.Run))
}

// describeColumns explains the columns of the agents' sheet that a reader might mistake.
func describeColumns(r *result.Result) string {
	if r.Agents.Moves != nil {
		return "contribution is what the member pays in the last period, and move is its move there. " +
			"share and charge have no meaning in a game."
	}
	return "contribution is what the member pays towards the cost, and tax what it pays beside that. " +
		"share is its part of what one more unit is worth, not of the cost. " +
		"charge is no bill, but a figure in units of welfare."
}

// describeRounding says which of a sheet's amounts can be billed as they are shown.
func describeRounding(r *result.Result) string {
	if r.Agents.Dues != nil {
		return "due is the amount to bill: the contribution plus any tax, less the member's part of any fund, " +
			"rounded so that the amounts add up exactly. The other cells hold all their digits."
	}
	return "The cells hold all their digits, " +
		"so amounts that are rounded to cents may add up to a few cents more or less than the cost."
}
