package table

import (
	"fmt"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

func TestRichText(t *testing.T) {
	plain := func(s string) excelize.RichTextRun { return excelize.RichTextRun{Text: s} }
	raised := func(s string) excelize.RichTextRun {
		return excelize.RichTextRun{Text: s, Font: &excelize.Font{VertAlign: "superscript"}}
	}
	struck := func(s string) excelize.RichTextRun {
		return excelize.RichTextRun{Text: s, Font: &excelize.Font{Strike: true}}
	}
	with := func(cell string, runs ...excelize.RichTextRun) string {
		return saved(t, func(f *excelize.File) { must(t, f.SetCellRichText(firstSheet, cell, runs)) })
	}
	wantRefusal(t, with("B3", plain("80"), raised("1")), Options{}, `row 3, column B ("Income"): must be a finite number (got "80¹"); remove the footnote's mark`)
	wantRefusal(t, with("B3", raised("1"), plain("80")), Options{}, `(got "¹80")`)
	wantWarning(t, wantMembers(t, with("B1", plain("Income"), raised("2")), Options{}, members), "")
	wantWarning(t, wantMembers(t, with("B3", struck("700"), plain(" 80")), Options{}, members), "")
	wantWarning(t, wantMembers(t, with("B3", struck("80")), Options{}, members), `row 3, column B ("Income"): the figure of "Ng, J. \"Jo\"" is crossed out`)
	wantWarning(t, wantMembers(t, with("A2", struck("Zo"), struck("ë")), Options{}, members), `row 2: "Zoë" is counted as a member, but is crossed out`)

	phonetic := `<row><c t="inlineStr"><is><t>山田_x0041_</t><rPh><t>ヤマダ</t></rPh></is></c><c><v>1</v></c></row>`
	wantMembers(t, withSheet(t, sheetWith(phonetic)), Options{}, []member{{"山田A", 1}})
}

func TestFormulas(t *testing.T) {
	book := func(cells ...string) string {
		var rows strings.Builder
		for i, cell := range cells {
			fmt.Fprintf(&rows, `<row><c t="str"><v>m%d</v></c><c>%s</c></row>`, i, cell)
		}
		return withSheet(t, sheetWith(rows.String()))
	}
	const a, b = "<v>70</v>", "<v>90</v>"
	for _, c := range []struct{ data, want string }{
		{book(a, "<f>C3</f><v>0</v>", "<f>C4</f><v>0</v>"), "row 3, column B (\"income\"): the formula is read as 0, but may never have been calculated"},
		{book(a, "<f>C3</f><v>0</v>", "<f>C4</f><v>5</v>"), ""},
		{book(a, b, "<f>ROUND(MAX(B2:B3),0)</f><v>90</v>"), `row 4: "m2" is counted as a member`},
		{book("<f>AVERAGE(B3:B4)</f><v>80</v>", a, b), `row 2: "m0" is counted as a member`},
		{book(a, b, "<f>SUM(C4:F4)</f><v>15</v>"), ""},
		{book(a, b, "<f>SUM(Paid!B2:B3)</f><v>15</v>"), ""},
		{book(a, b, "<f>MAX(B$2:B3)+1</f><v>91</v>"), ""},
	} {
		wantDoubt(t, c.data, Options{}, c.want)
	}
	wantRefusal(t, book(a, "<f>C3</f><v/>"), Options{}, "is a formula with no saved value")
	wantRefusal(t, book(a, b, "<f>SUBTOTAL(109,Club[income])</f><v>160</v>"), Options{}, "is the sum of the rows above it")
	wantRefusal(t, withSheet(t, sheetWith(`<row><c t="e"><v>#NV</v></c><c><v>1</v></c></row>`)), Options{}, "is a spreadsheet's error")
	wantRefusal(t, withSheet(t, sheetWith(`<row><c t="s"><v>99</v></c></row>`)), Options{}, `there is no shared string "99"`)
}

func TestMergedCells(t *testing.T) {
	merged := func(from, to string) string {
		return saved(t, func(f *excelize.File) { must(t, f.MergeCell(firstSheet, from, to)) })
	}
	wantRefusal(t, merged("A2", "A3"), Options{}, `row 3, column A ("Name"): is in the merged cells A2:A3`)
	wantRefusal(t, merged("B3", "B4"), Options{}, `row 4, column B ("Income"): is in the merged cells B3:B4`)
	for _, data := range []string{merged("B2", "C2"), merged("A4", "A5"), merged("D2", "D4")} {
		wantWarning(t, wantMembers(t, data, Options{}, members), "")
	}
}

func TestAnotherSheetOfMembers(t *testing.T) {
	with := func(name, header string, active bool) string {
		return saved(t, func(f *excelize.File) {
			fillSheet(t, f, name)
			must(t, f.SetCellValue(name, "B1", header), f.SetSheetName(firstSheet, "Club 2023"))
			if active {
				f.SetActiveSheet(1)
			}
		})
	}
	const rival = "lists members too; say which is meant with `sheet`"
	wantDoubt(t, with("Phones", "Phone", false), Options{}, "")
	wantDoubt(t, with("New", "Pay", true), Options{}, rival)
	wantDoubt(t, with("Club 2024", "Pay", false), Options{}, rival)
	wantDoubt(t, with("Old", "Income (EUR)", false), Options{}, rival)
}

func BenchmarkWorkbook(b *testing.B) {
	var rows strings.Builder
	for i := range 100_000 {
		fmt.Fprintf(&rows, `<row><c t="inlineStr"><is><t>member %d</t></is></c><c><v>%d.5</v></c></row>`, i, 1000+i%977)
	}
	data := withSheet(b, sheetWith(rows.String()))
	for b.Loop() {
		_, _, err := readMembers(data, Options{})
		must(b, err)
	}
}

func BenchmarkText(b *testing.B) {
	var rows strings.Builder
	rows.WriteString("name,income,a\n")
	for i := range 1_000_000 {
		fmt.Fprintf(&rows, "member %d,%d.5,0.%d\n", i, 1000+i%977, 1+i%89)
	}
	for b.Loop() {
		_, _, err := readMembers(rows.String(), Options{})
		must(b, err)
	}
}
