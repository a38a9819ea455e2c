package table_test

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"publicgood/internal/table"
	"publicgood/internal/table/grid"
	"publicgood/internal/table/tabletest"
)

const (
	tabs       = "name\tincome\nZoë\t1200.5\nNg, J. \"Jo\"\t80\n007\t45000\n"
	semicolons = "name;income\nZoë;1200,5\nNg, J. \"Jo\";80\n007;45000\n"
)

func utf16(s string, order unicode.Endianness) string {
	encoded, _ := unicode.UTF16(order, unicode.UseBOM).NewEncoder().String(s)
	return encoded
}

// savedVariants are the same table, as people save it.
var savedVariants = map[string]string{
	"clean":                   tabletest.Clean,
	"tabs":                    tabs,
	"semicolons":              semicolons,
	"pipes":                   tabletest.Replace(tabs, "\t", "|"),
	"byte-order mark":         "\ufeff" + tabletest.Clean,
	"UTF-16LE with tabs":      utf16(tabletest.Replace(tabs, "\n", "\r\n"), unicode.LittleEndian),
	"UTF-16BE":                utf16(tabletest.Clean, unicode.BigEndian),
	"CRLF":                    tabletest.Replace(tabletest.Clean, "\n", "\r\n"),
	"CR":                      tabletest.Replace(tabletest.Clean, "\n", "\r"),
	"no last line end":        strings.TrimSpace(tabletest.Clean),
	"sep line":                "sep=;\n" + semicolons,
	"sep line, quoted":        "\ufeff\"sep=,\"\r\n" + tabletest.Clean,
	"sep line, unusual":       "sep=~\n" + tabletest.Replace(tabs, "\t", "~"),
	"thousands commas":        tabletest.Replace(tabletest.Clean, "1200.5", `"1,200.50"`, "45000", `"45,000"`),
	"thousands points":        tabletest.Replace(semicolons, "1200,5", "1.200,50", "45000", "45.000"),
	"thousands spaces":        tabletest.Replace(semicolons, "1200,5", "1\u202f200,5", "45000", "45\u00a0000"),
	"thousands apostrophes":   tabletest.Replace(semicolons, "1200,5", "1'200.5", "45000", "45’000"),
	"quoted decimal commas":   tabletest.Replace(tabletest.Clean, "1200.5", `"1200,5"`),
	"currency":                tabletest.Replace(semicolons, "1200,5", "1.200,50 €", "80", "€80"),
	"exponents":               tabletest.Replace(semicolons, "1200,5", "1,2005E+03", "45000", "4,500E+04"),
	"title":                   "Members of 2024\nPrinted by the club, in May; page 1\n\n" + tabletest.Clean,
	"title as wide":           "Members;\n;\n" + semicolons,
	"title with the key":      "Name,Rowing club\n" + tabletest.Clean,
	"empty rows":              tabletest.Replace(tabletest.Clean, "\n", "\n\n,\n  \n"),
	"extra columns":           "id,name,note,income\n1,Zoë,\"two\nlines\",1200.5\n2,\"Ng, J. \"\"Jo\"\"\",,80\n3,007,5\" tall,45000\n",
	"unnamed first column":    ",name,income\n0,Zoë,1200.5\n1,\"Ng, J. \"\"Jo\"\"\",80\n2,007,45000\n",
	"trailing delimiters":     tabletest.Replace(tabletest.Clean, "\n", ",,\n"),
	"trailing in rows only":   tabletest.Replace(tabletest.Clean, "5\n", "5,\n", "0\n", "0,\n"),
	"header case and spacing": tabletest.Replace(tabletest.Clean, "name,income", " NAME\u00a0, In Come "),
	"spaces around cells":     "name , income\n Zoë ,\u00a01200.5 \n \"Ng, J. \"\"Jo\"\"\" , 80\n007\u200b, \"45000\"\n",
}

func TestEveryVariantReadsAsTheCleanFile(t *testing.T) {
	for name, data := range savedVariants {
		t.Run(name, func(t *testing.T) {
			if read := tabletest.WantMembers(t, data, table.Options{}, tabletest.Members); len(read.Warnings()) > 0 {
				t.Errorf("warnings: %q", read.Warnings())
			}
		})
	}
}

func TestCodePages(t *testing.T) {
	tabletest.WantWarning(t, tabletest.WantMembers(t, tabletest.Replace(tabletest.Clean, "ë", "\xeb"), table.Options{},
		tabletest.Members), `read as Windows-1252, in which line 2 is "Zoë,1200.5"`)
	tabletest.WantMembers(t, "name,income\n\xa3ucja,1\n", table.Options{Encoding: "windows-1250"},
		[]tabletest.Member{{"Łucja", 1}})
	tabletest.WantRefusal(t, tabletest.Clean+"Jos\xe9,1\n", table.Options{}, "name its code page with `encoding`")
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		data string
		o    table.Options
		want string
	}{
		{"\n \n", table.Options{}, "m.csv: is empty"},
		{"name,income\n,\n", table.Options{}, "has no rows below the header in row 1"},
		{"Title\nwho;income\na;1\n", table.Options{}, `has no column "name": row 2 has "who", "income"`},
		{"name,Income,INCOME\na,1,2\n", table.Options{}, `row 1: columns B and C are both "income"`},
		{"name,income\n\na,1,200\n", table.Options{}, "row 3, column C: the row has 3 cells and the header has 2"},
		{"name,income,note\na,1,200,\nb,80,\n", table.Options{}, "row 2, column D: the row has 4 cells"},
		{"name,income,note\na,1,\"oops\nb,2,\n", table.Options{},
			"row 2, column C: a quote is opened and never closed"},
		{"name,income\n\"Big\" Jim,1\n", table.Options{}, `row 2, column A: text follows the quotes around "Big"`},
		{"name,income\n\"a\nb\",1\nc,x\n", table.Options{},
			`row 4, column B ("income"): must be a finite number (got "x")`},
		{"name;income\na;1.5\nb;1,20\n", table.Options{}, `row 3, column B ("income"): is written for a decimal comma`},
		{"name;income\na;1.5\n", table.Options{Decimal: ','}, "must be a number with a decimal comma"},
		{"name,income\na,$1\nb,€2\n", table.Options{}, "is in € (got \"€2\"), but rows above it are in $"},
		{tabletest.Clean + "Name,Income\nb,1\n", table.Options{}, "row 5: repeats the header"},
		{tabletest.Clean + "Grand Total,46280.5\n", table.Options{},
			`row 5: "Grand Total" is the sum of the rows above it`},
		{"ada,120\n" + tabletest.Clean, table.Options{},
			"row 1: looks like data but is above the header; move it, or set `header_row: 2`"},
		{tabletest.Clean, table.Options{HeaderRow: 9}, "row 9, the `header_row`, is empty"},
		{tabletest.Clean, table.Options{Sheet: "a"}, "has no sheets"},
		{tabletest.Clean + strings.Repeat(",", grid.MaxColumns), table.Options{}, "limit of 1024 columns"},
		{"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", table.Options{}, "old .xls workbook or has a password"},
	} {
		tabletest.WantRefusal(t, c.data, c.o, c.want)
	}
}

func TestOptionsDecideTheLayout(t *testing.T) {
	tabletest.WantMembers(t, "members,3\n"+tabletest.Clean, table.Options{HeaderRow: 2}, tabletest.Members)
	tabletest.WantMembers(t, tabletest.Clean+"\nTotal,46280.5\n", table.Options{LastRow: 5}, tabletest.Members)
	read, err := table.Parse("m.csv", "name\nNg, J.\n", table.Options{NameColumn: "name", Delimiter: ';'})
	tabletest.Must(t, err)
	if name, err := read.Text(0, 0); err != nil || name != "Ng, J." {
		t.Errorf("got %q, %v", name, err)
	}
}

func BenchmarkText(b *testing.B) {
	var rows strings.Builder
	rows.WriteString("name,income,a\n")
	for i := range 1_000_000 {
		fmt.Fprintf(&rows, "member %d,%d.5,0.%d\n", i, 1000+i%977, 1+i%89)
	}
	for b.Loop() {
		_, _, err := tabletest.ReadMembers(rows.String(), table.Options{})
		tabletest.Must(b, err)
	}
}
