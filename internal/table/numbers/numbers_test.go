package numbers_test

import (
	"testing"

	"publicgood/internal/table"
	"publicgood/internal/table/tabletest"
)

func TestInferringTheDecimalMark(t *testing.T) {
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
			o := table.Options{Decimal: c.decimal}
			if c.want == 0 {
				tabletest.WantRefusal(t, c.data, o, `m.csv: row 2, column B ("income"): is ambiguous`)
			} else if got, _, err := tabletest.ReadMembers(c.data, o); err != nil || got[0].Income != c.want {
				t.Errorf("got %v, %v; want %v", got, err, c.want)
			}
		})
	}
}

func TestMoneyAndLabelsAsEvidenceOfTheMark(t *testing.T) {
	for _, c := range []struct {
		data    string
		want    float64 // the first row's income, or 0 if it is ambiguous
		warning bool
	}{
		{"name,income\na,\"£1,200\"\nb,\"£2,500\"\n", 1200, false},
		{"name,income\na,\"$1,200\"\nb,\"2,500\"\n", 1200, false},
		{"name,income\na,\"1,200 zł\"\nb,950 zł\n", 1200, false},
		{"name,income\na,$1.200\nb,$950\n", 1200, false},
		{"name;flat;income\na;1.1;R$ 1.200\nb;1.2;R$ 2.500\n", 1200, false},
		{"name;flat;income;a\na;1.1;1.200;0,25\nb;1.2;950;0,5\n", 1200, false},
		{"name,income\na,$1.125\nb,$0.5\n", 1.125, false},
		{"name,income\na,1.125 KWD\nb,2 KWD\n", 1.125, false},
		{"name\tincome\ta\na\t1.125\t0.25\n", 1.125, false},
		{"name;income;area\na;1.200;54,5\n", 1200, false},
		{"name,income\na,$1.125\nb,$2\n", 1.125, true},
		{"name,income\na,1.200\nb,950\n", 1.2, true},
		{"name,income\na,1.200\nb,2.500\n", 1.2, true},
		{"name,income,a\na,1.200,0.25\nb,950,0.5\n", 1.2, true},
		{"name,income,a\na,1.125 €,0.25\n", 1125, true},
		{"name;flat;income\na;1.1;1.234\nb;1.2;2.345\n", 1.234, true},
		{"name;flat;income\na;1.1;1,250\nb;1.2;2,345\n", 1250, true},
		{"name;flat;income\na;1.1;1.200\nb;1.2;950\n", 0, false},
		{"name;flat;income\na;0.1;1.200\nb;101.12;950\n", 0, false},
		{"name;income\na;1,859 €\nb;1,799 €\n", 0, false},
		{"name;income\na;$1.200\n", 0, false},
	} {
		t.Run(c.data, func(t *testing.T) {
			if c.want == 0 {
				tabletest.WantRefusal(t, c.data, table.Options{}, "is ambiguous")
				return
			}
			got, read, err := tabletest.ReadMembers(c.data, table.Options{})
			if err != nil || got[0].Income != c.want {
				t.Fatalf("got %v, %v; want %v", got, err, c.want)
			}
			tabletest.WantWarning(t, read, map[bool]string{true: "set `decimal: "}[c.warning])
		})
	}
	tabletest.WantRefusal(t, "name,income\na,5 zł\nb,5 EUR\n", table.Options{},
		`is in EUR (got "5 EUR"), but rows above it are in zł`)
	tabletest.WantMembers(t, "name,income\nAda,1200 €\nBo,EUR 800\n", table.Options{},
		[]tabletest.Member{{"Ada", 1200}, {"Bo", 800}})
}

func TestRoundAmountsOfMoneyAreInTheThousands(t *testing.T) {
	for _, data := range []string{"name;income\na;€1.200\nb;€2.500\n", "name\tincome\na\t1,200 €\nb\t2,500 €\n"} {
		tabletest.WantWarning(t, tabletest.WantMembers(t, data, table.Options{},
			[]tabletest.Member{{"a", 1200}, {"b", 2500}}), "is read as 1200, but may mean 1.2")
	}
	tabletest.WantRefusal(t, "name;income\na;€1.859\nb;€1.790\n", table.Options{}, "is ambiguous")
}
