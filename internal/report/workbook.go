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
	"publicgood/internal/result"
	"publicgood/internal/text"
)

const (
	agentsSheet  = "agents"
	verdictSheet = "verdict"
)

// A workbook keeps its first error, so that its cells can be written in a row.
type workbook struct {
	file *excelize.File
	err  error
}

// writeWorkbook writes agents.csv's table with real numbers and with names as
// text, and a sheet with the verdict. A sheet holds at most maxRows.
func writeWorkbook(w io.Writer, r *result.Result, maxRows int) error {
	figures, err := figuresOf(&r.Agents)
	if err != nil {
		return err
	}
	b := &workbook{file: excelize.NewFile().SetZipWriter(fastZip)}
	b.note(b.file.SetSheetName(b.file.GetSheetName(0), agentsSheet))
	verdict, err := b.file.NewSheet(verdictSheet)
	b.note(err)

	listed, shortfall := r.Agents.Len(), ""
	if listed >= maxRows {
		listed = maxRows - 2 // the header and the warning take a row each
		shortfall = fmt.Sprintf("This list is incomplete: a sheet holds only the first %s of %s. agents.csv has them all.",
			display.Integer(listed), display.Counted(r.Agents.Len(), "member"))
	}
	if shortfall != "" || !account.Decided(r) {
		b.file.SetActiveSheet(verdict) // lest the list pass for the bills
	}
	b.writeAgents(r, listed, figures, shortfall)
	b.writeVerdict(r, shortfall)
	if b.err == nil {
		b.note(b.file.Write(w))
	}
	return errors.Join(b.err, b.file.Close())
}

// fastZip gives up a little compression, which takes most of the time for a large roster.
func fastZip(w io.Writer) excelize.ZipWriter {
	archive := zip.NewWriter(w)
	archive.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) { return flate.NewWriter(w, flate.BestSpeed) })
	return archive
}

func (b *workbook) note(err error) { b.err = cmp.Or(b.err, err) }

func (b *workbook) style(s excelize.Style) int {
	id, err := b.file.NewStyle(&s)
	b.note(err)
	return id
}

// moneyStyle shows the currency, and the cents or as many decimals as the typical amount needs.
func (b *workbook) moneyStyle(words account.Words, typical float64) int {
	format := "0.000E+00"
	if decimals := words.MoneyNotation(typical).Decimals(); decimals >= 0 {
		format = "#,##0." + strings.Repeat("0", max(decimals, 2))
	}
	if words.Currency != "" {
		format += `" ` + strings.NewReplacer(`"`, "", `\`, "").Replace(words.Currency) + `"`
	}
	return b.style(excelize.Style{CustomNumFmt: &format})
}

func (b *workbook) writeAgents(r *result.Result, listed int, figures []result.Figure, shortfall string) {
	const asText, asPercent = 49, 10 // built-in formats
	var typical float64
	for _, contribution := range r.Agents.Contributions[:listed] {
		typical += math.Abs(contribution) / float64(listed)
	}
	money := b.moneyStyle(account.WordsOf(r), typical)
	styles := map[string]int{"contribution": money, "unit_price": money, "tax": money, "gain": money, "share": b.style(excelize.Style{NumFmt: asPercent})}
	names, bold := b.style(excelize.Style{NumFmt: asText}), &excelize.Font{Bold: true}
	left, right := b.style(excelize.Style{Font: bold}), b.style(excelize.Style{Font: bold, Alignment: &excelize.Alignment{Horizontal: "right"}})

	sheet, err := b.file.NewStreamWriter(agentsSheet)
	if err != nil {
		b.note(err)
		return
	}
	b.note(sheet.SetColWidth(1, 1, 30))
	b.note(sheet.SetColWidth(2, 1+len(figures), 20))
	b.note(sheet.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}))
	row := []any{excelize.Cell{StyleID: left, Value: "name"}}
	for _, f := range figures {
		row = append(row, excelize.Cell{StyleID: right, Value: f.Name})
	}
	b.note(sheet.SetRow("A1", row))
	for i := range listed {
		row[0] = excelize.Cell{StyleID: names, Value: text.Printable(r.Agents.Names.At(i))}
		for k, f := range figures {
			row[k+1] = nil
			if v := f.Values[i]; !math.IsNaN(v) {
				row[k+1] = excelize.Cell{StyleID: styles[f.Name], Value: v}
			}
		}
		b.note(sheet.SetRow(fmt.Sprint("A", i+2), row))
	}
	if shortfall != "" {
		b.note(sheet.SetRow(fmt.Sprint("A", listed+2), []any{excelize.Cell{StyleID: left, Value: shortfall}}))
	}
	b.note(sheet.Flush())
}

func (b *workbook) writeVerdict(r *result.Result, shortfall string) {
	top := &excelize.Alignment{Horizontal: "left", Vertical: "top", WrapText: true}
	labels, plain := b.style(excelize.Style{Font: &excelize.Font{Bold: true}, Alignment: top}), b.style(excelize.Style{Alignment: top})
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
	add("Status", string(r.Status))
	add("Verdict", told.Verdict)
	add("Warning", shortfall)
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
	add("Columns", "contribution is what the member pays towards the cost, and tax what it pays beside that. "+
		"share is its part of what one more unit is worth, not of the cost. charge is no bill, but a figure in units of welfare. "+
		"The cells hold all their digits, so amounts that are rounded to cents may add up to a few cents more or less than the cost.")
	add("Run", text.Printable(r.Run))
}
