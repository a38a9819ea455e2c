package table

import (
	"cmp"
	"fmt"
	"strings"
	"testing"

	gocmp "github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"
)

type member struct {
	Name   string
	Income float64
}

// readMembers reads the columns name and income as a scenario would, or the key
// and the first known column if they are given.
func readMembers(data string, o Options) ([]member, *Table, error) {
	o.NameColumn = cmp.Or(o.NameColumn, "name")
	if o.KnownHeaders == nil {
		o.KnownHeaders = []string{"income"}
	}
	t, err := parse("m.csv", data, o)
	if err != nil {
		return nil, nil, err
	}
	column, err := t.FindHeaderOrLetter(o.KnownHeaders[0])
	if err != nil || column < 0 {
		return nil, t, err
	}
	incomes := t.Numbers(column)
	members := make([]member, t.Len())
	for row := range members {
		m := &members[row]
		if m.Name, err = t.Text(row, t.NameColumn); err != nil {
			return nil, t, fmt.Errorf("%s: %w", t.Locator().Place(row, t.NameColumn), err)
		}
		if m.Income, _, err = incomes.At(row); err != nil {
			return nil, t, fmt.Errorf("%s: %w%s", t.Locator().Place(row, column), err, t.LastRowAdvice(row))
		}
	}
	return members, t, nil
}

func wantMembers(t *testing.T, data string, o Options, want []member) *Table {
	t.Helper()
	got, table, err := readMembers(data, o)
	if err != nil {
		t.Fatal(err)
	}
	if diff := gocmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
	return table
}

func wantRefusal(t *testing.T, data string, o Options, want string) {
	t.Helper()
	if _, _, err := readMembers(data, o); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v\nwant %s", err, want)
	}
}

// wantWarning wants one warning, or none if want is empty.
func wantWarning(t *testing.T, table *Table, want string) {
	t.Helper()
	if len(table.Warnings()) != min(1, len(want)) || !strings.Contains(strings.Join(table.Warnings(), ""), want) {
		t.Errorf("got warnings %q\nwant %s", table.Warnings(), want)
	}
}

const (
	clean      = "name,income\nZoë,1200.5\n\"Ng, J. \"\"Jo\"\"\",80\n007,45000\n"
	tabs       = "name\tincome\nZoë\t1200.5\nNg, J. \"Jo\"\t80\n007\t45000\n"
	semicolons = "name;income\nZoë;1200,5\nNg, J. \"Jo\";80\n007;45000\n"
)

var members = []member{{"Zoë", 1200.5}, {`Ng, J. "Jo"`, 80}, {"007", 45000}}

func edit(s string, oldNew ...string) string { return strings.NewReplacer(oldNew...).Replace(s) }

func utf16(s string, order unicode.Endianness) string {
	encoded, _ := unicode.UTF16(order, unicode.UseBOM).NewEncoder().String(s)
	return encoded
}

// forms are the same table, as people save it.
var forms = map[string]string{
	"clean":                   clean,
	"tabs":                    tabs,
	"semicolons":              semicolons,
	"pipes":                   edit(tabs, "\t", "|"),
	"byte-order mark":         "\ufeff" + clean,
	"UTF-16LE with tabs":      utf16(edit(tabs, "\n", "\r\n"), unicode.LittleEndian),
	"UTF-16BE":                utf16(clean, unicode.BigEndian),
	"CRLF":                    edit(clean, "\n", "\r\n"),
	"CR":                      edit(clean, "\n", "\r"),
	"no last line end":        strings.TrimSpace(clean),
	"sep line":                "sep=;\n" + semicolons,
	"sep line, quoted":        "\ufeff\"sep=,\"\r\n" + clean,
	"sep line, unusual":       "sep=~\n" + edit(tabs, "\t", "~"),
	"thousands commas":        edit(clean, "1200.5", `"1,200.50"`, "45000", `"45,000"`),
	"thousands points":        edit(semicolons, "1200,5", "1.200,50", "45000", "45.000"),
	"thousands spaces":        edit(semicolons, "1200,5", "1\u202f200,5", "45000", "45\u00a0000"),
	"thousands apostrophes":   edit(semicolons, "1200,5", "1'200.5", "45000", "45’000"),
	"quoted decimal commas":   edit(clean, "1200.5", `"1200,5"`),
	"currency":                edit(semicolons, "1200,5", "1.200,50 €", "80", "€80"),
	"exponents":               edit(semicolons, "1200,5", "1,2005E+03", "45000", "4,500E+04"),
	"title":                   "Members of 2024\nPrinted by the club, in May; page 1\n\n" + clean,
	"title as wide":           "Members;\n;\n" + semicolons,
	"title with the key":      "Name,Rowing club\n" + clean,
	"empty rows":              edit(clean, "\n", "\n\n,\n  \n"),
	"extra columns":           "id,name,note,income\n1,Zoë,\"two\nlines\",1200.5\n2,\"Ng, J. \"\"Jo\"\"\",,80\n3,007,5\" tall,45000\n",
	"unnamed first column":    ",name,income\n0,Zoë,1200.5\n1,\"Ng, J. \"\"Jo\"\"\",80\n2,007,45000\n",
	"trailing delimiters":     edit(clean, "\n", ",,\n"),
	"trailing in rows only":   edit(clean, "5\n", "5,\n", "0\n", "0,\n"),
	"header case and spacing": edit(clean, "name,income", " NAME\u00a0, In Come "),
	"spaces around cells":     "name , income\n Zoë ,\u00a01200.5 \n \"Ng, J. \"\"Jo\"\"\" , 80\n007\u200b, \"45000\"\n",
}

func TestEveryFormReadsAsTheCleanFile(t *testing.T) {
	for name, data := range forms {
		t.Run(name, func(t *testing.T) {
			if table := wantMembers(t, data, Options{}, members); len(table.Warnings()) > 0 {
				t.Errorf("warnings: %q", table.Warnings())
			}
		})
	}
}

func TestCodePages(t *testing.T) {
	wantWarning(t, wantMembers(t, edit(clean, "ë", "\xeb"), Options{}, members), `read as Windows-1252, in which line 2 is "Zoë,1200.5"`)
	wantMembers(t, "name,income\n\xa3ucja,1\n", Options{Encoding: "windows-1250"}, []member{{"Łucja", 1}})
	wantRefusal(t, clean+"Jos\xe9,1\n", Options{}, "name its code page with `encoding`")
}

func TestSettlingTheDecimalMark(t *testing.T) {
	for name, c := range map[string]struct {
		data    string
		decimal byte
		want    float64 // the first row's income, or 0 if it is ambiguous
	}{
		"alone":                             {"name;income\na;1,200\nb;800\n", 0, 0},
		"alone, between commas":             {"name,income\na,\"1,200\"\n", 0, 0},
		"a point alone":                     {"name\tincome\na\t1.200\n", 0, 0},
		"a point between commas":            {"name,income\na,1.125\n", 0, 1.125},
		"by a later decimal comma":          {"name;income\na;1,200\nb;0,5\n", 0, 1.2},
		"by a later decimal point":          {"name;income\na;1,200\nb;0.5\n", 0, 1200},
		"by millions":                       {"name;income\na;1.200\nb;1.000.000\n", 0, 1200},
		"by another column":                 {"name;income;a\na;1.200;0,25\n", 0, 1200},
		"by its own column first":           {"name;income;a\na;1.200;0,25\nb;0.5;1\n", 0, 1.2},
		"not by columns that disagree":      {"name;income;a;b\na;1.200;0,25;0.5\n", 0, 0},
		"not by a column that disagrees":    {"name;income\na;1.200\nb;0,5\nc;0.5\n", 0, 0},
		"not by names":                      {"name;income\n1.5;1,200\n", 0, 0},
		"not by notes":                      {"name;income;note\na;1,200;2.5\nb;3;see above\n", 0, 0},
		"not against the delimiter":         {"name,income,rooms\na,1.125,\"1,2\"\n", 0, 0},
		"by the option, for a comma":        {"name;income\na;1,200\n", ',', 1.2},
		"by the option, for a point":        {"name;income\na;1,200\n", '.', 1200},
		"by the option, over the delimiter": {"name,income\na,1.200\n", ',', 1200},
	} {
		t.Run(name, func(t *testing.T) {
			o := Options{Decimal: c.decimal}
			if c.want == 0 {
				wantRefusal(t, c.data, o, `m.csv: row 2, column B ("income"): is ambiguous`)
			} else if got, _, err := readMembers(c.data, o); err != nil || got[0].Income != c.want {
				t.Errorf("got %v, %v; want %v", got, err, c.want)
			}
		})
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		data string
		o    Options
		want string
	}{
		{"\n \n", Options{}, "m.csv: is empty"},
		{"name,income\n,\n", Options{}, "has no rows below the header in row 1"},
		{"Title\nwho;income\na;1\n", Options{}, `has no column "name": row 2 has "who", "income"`},
		{"name,Income,INCOME\na,1,2\n", Options{}, `row 1: columns B and C are both "income"`},
		{"name,income\n\na,1,200\n", Options{}, "row 3, column C: the row has 3 cells and the header has 2"},
		{"name,income,note\na,1,200,\nb,80,\n", Options{}, "row 2, column D: the row has 4 cells"},
		{"name,income,note\na,1,\"oops\nb,2,\n", Options{}, "row 2, column C: a quote is opened and never closed"},
		{"name,income\n\"Big\" Jim,1\n", Options{}, `row 2, column A: text follows the quotes around "Big"`},
		{"name,income\n\"a\nb\",1\nc,x\n", Options{}, `row 4, column B ("income"): must be a finite number (got "x")`},
		{"name;income\na;1.5\nb;1,20\n", Options{}, `row 3, column B ("income"): is written for a decimal comma`},
		{"name;income\na;1.5\n", Options{Decimal: ','}, "must be a number with a decimal comma"},
		{"name,income\na,$1\nb,€2\n", Options{}, "is in € (got \"€2\"), but rows above it are in $"},
		{clean + "Name,Income\nb,1\n", Options{}, "row 5: repeats the header"},
		{clean + "Grand Total,46280.5\n", Options{}, `row 5: "Grand Total" is the sum of the rows above it`},
		{"ada,120\n" + clean, Options{}, "row 1: looks like data but is above the header; move it, or set `header_row: 2`"},
		{clean, Options{HeaderRow: 9}, "row 9, the `header_row`, is empty"},
		{clean, Options{Sheet: "a"}, "has no sheets"},
		{clean + strings.Repeat(",", maxColumns), Options{}, "limit of 1024 columns"},
		{"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", Options{}, "old .xls workbook or has a password"},
	} {
		wantRefusal(t, c.data, c.o, c.want)
	}
}

func TestOptionsSettleTheLayout(t *testing.T) {
	wantMembers(t, "members,3\n"+clean, Options{HeaderRow: 2}, members)
	wantMembers(t, clean+"\nTotal,46280.5\n", Options{LastRow: 5}, members)
	table, err := parse("m.csv", "name\nNg, J.\n", Options{NameColumn: "name", Delimiter: ';'})
	if err != nil || table.cell(0, 0) != "Ng, J." {
		t.Errorf("got %v, %v", table, err)
	}
}

func TestDoubtfulRowsEarnAWarning(t *testing.T) {
	for data, want := range map[string]string{
		"Members, 2024\nname,income\na,1\nb,2\n":       "row 1: looks like data but is above the header, and is left out",
		"Members,2\n\nname,income\na,1\nb,2\n":         "row 1: looks like data but is above the header, and is left out",
		"name,income\na,1\nTotal,1\n":                  `row 3: "Total" is counted as a member`,
		"name,income\na,1\nSource: census\n":           `row 3: "Source: census" is counted as a member`,
		"name,income,note\na,1,\"\nb,2,\"\nc,3,none\n": "row 2, column C: the quoted cell seems to hold the rows below it",
	} {
		got, table, err := readMembers(data, Options{})
		if err != nil || len(got) != 2 {
			t.Fatalf("%q: got %v, %v", data, got, err)
		}
		wantWarning(t, table, want)
	}
}
