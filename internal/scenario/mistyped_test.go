package scenario

import (
	"strings"
	"testing"
)

func TestTypedTextWithOneReading(t *testing.T) {
	for typed, plain := range map[string]string{
		"- name: m\n  endowment: $1,200\n  demand: a - p\n  params: {a: −5}": "- {name: m, endowment: 1200, demand: a - p, params: {a: -5}}",
		"- {name: m, endowment: $1,200,000.50, marginal_benefit: 1/4}":       "- {name: m, endowment: 1200000.5, marginal_benefit: 0.25}",
		"- {name: m, endowment: 1.200 €, marginal_benefit: 25%}":             "- {name: m, endowment: 1200, marginal_benefit: 0.25}",
		"- {name: é, demand: a - b*p, params: {a: 0,3, b:2,5}, weight:2}":    "- {name: é, demand: a - b*p, params: {a: 0.3, b: 2.5}, weight: 2}",
		"- {name: m, benefit: min(x, max(2,3)) + 1, weight: 2}":              "- {name: m, benefit: 'min(x, max(2,3)) + 1', weight: 2}",
		"- {name: m, benefit: [$1,200, $1,900.50]}":                          "- {name: m, benefit: [1200, 1900.5]}",
		"- {name: m, benefit: [1,50 €, 2 €]}":                                "- {name: m, benefit: [1.5, 2]}",
		"- {name: m, marginal_benefit: [900,800,7]}":                         "- {name: m, marginal_benefit: [900, 800, 7]}",
		"- {name: m, marginal_benefit: {uniform: [1,200]}}":                  "- {name: m, marginal_benefit: {uniform: [1, 200]}}",
		"- name: m\n  marginal_benefit: 7, 6, 5":                             "- {name: m, marginal_benefit: [7, 6, 5]}",
		"- name:m\n  demand:a - p\n  params:\n    a:4":                       "- {name: m, demand: a - p, params: {a: 4}}",
		"- {name: m, demand: a - p, params:{a:4}}":                           "- {name: m, demand: a - p, params: {a: 4}}",
		"- name:\u00a0m\n  marginal_benefit:\u00a05":                         "- {name: m, marginal_benefit: 5}",
		"- Name: m\n  Marginal benefit: {Uniform: [1, 2]}\n  WEIGHT: 2":      "- {name: m, marginal_benefit: {uniform: [1, 2]}, weight: 2}",
		"- name: m\n  count: 1,200\n  benefit: x":                            "- {name: m, count: 1200, benefit: x}",
		"- name: Re:Source # the 3rd\n  endowment: 1.125 #1\n  benefit: x":   "- {name: 'Re:Source', endowment: 1125e-3, benefit: x}",
		"- file: t.csv\n  decimal: \u00a0point":                              "- file: t.csv",
		`- file: ".\t.csv"`:                                                  "- file: t.csv",
		`- file: ".\\t.csv"`:                                                 "- file: t.csv",
		`- file: "\u0074.csv"`:                                               "- file: t.csv",
	} {
		const csv = "name,benefit\nm,2*x\n"
		s := mustLoad(t, head+typed, csv, whole)
		wantEqual(t, agentsOf(s), agentsOf(mustLoad(t, head+plain, csv, whole)))
		wantEqual(t, s.Warnings, nil)
	}
}

// Some currencies are written with one letter.
func TestAShortFormulaIsNoAmount(t *testing.T) {
	for _, formula := range []string{"2Q", "2 Q", "Q-5", "P-5", "5p", "R-1", "K 2", "2x", "2r", "top-3"} {
		s := mustLoad(t, head+"- {name: m, marginal_benefit: "+formula+"}\n- file: t.csv", "name,marginal_benefit\nn,"+formula, whole)
		for _, a := range agentsOf(s) {
			wantEqual(t, a.Preference.Text, formula)
		}
	}
}

func TestTypedTextThatIsProbablyAMistake(t *testing.T) {
	for typed, want := range map[string]string{
		"- {name: m, benefit: x, endowment: 1.200}":               `s.yaml:3: agent "m": endowment is 1.200, which is read as 1.2; if the point separates thousands, write 1200`,
		"- {name: m, benefit: [12.500]}":                          "benefit.1 is 12.500, which is read as 12.5",
		"- {name: m, benefit: [1,200]}":                           "benefit has 1,200, which is read as two numbers",
		"- {name: m, benefit: [$5, €9]}":                          `benefit.2 is "€9", but the currency so far is $`,
		"- {name: m, marginal_benefit: $5}\ncurrency: EUR":        `marginal_benefit is "$5", but the currency so far is EUR`,
		"- {name: m, marginal_benefit: 1.200 - x}":                "marginal_benefit has 1.200, which is read as 1.2; if the point separates thousands, write 1200",
		"- {name: m, endowment: 9, utility: 'min(x, 1.000) + y'}": "utility has 1.000, which is read as 1;",
		"- {name: m, benefit: $5*x}\ncost: 1.500*x":               "cost has 1.500",
		"- name: Flat #3\n  benefit: x":                           `s.yaml:3: name is read as "Flat", since a # after a space begins a comment; to keep it, write "Flat #3" in quotes`,
		"- file: t.csv\n  columns:\n    benefit: Quote # 2\n":     `s.yaml:5: benefit is read as "Quote"`,
	} {
		if warnings := mustLoad(t, head+typed, "name,Quote\nm,2*x\n", whole).Warnings; len(warnings) != 1 || !strings.Contains(warnings[0], want) {
			t.Errorf("got  %q\nwant %s", warnings, want)
		}
	}
}

func TestCellsThatAreProbablyAMistake(t *testing.T) {
	for cells, want := range map[string]string{
		"name;marginal_benefit\na;1.200 - x\nb;2.500 - x\n":          `row 2, column B ("marginal_benefit"): marginal_benefit has 1.200`,
		"name,marginal_benefit\na,£5\n":                              `column "marginal_benefit" is in £, but the currency so far is CAD`,
		"name,marginal_benefit,cost_share\na,5,35%\nb,6,40\nc,7,25%": `row 3, column C ("cost_share"): the column has both percentages and plain numbers`,
		"name,marginal_benefit,cost_share\na,$5,35%\nb,$-,0.4\n":     "",
		"name,marginal_benefit\na,1.125 - 0.250*x\n":                 "",
	} {
		warnings := mustLoad(t, head+"- file: t.csv\ncurrency: CAD", cells, whole).Warnings
		if len(warnings) != min(len(want), 1) || !strings.Contains(strings.Join(warnings, ""), want) {
			t.Errorf("got  %q\nwant %s", warnings, want)
		}
	}
}

func TestTypedTextThatIsRefused(t *testing.T) {
	for typed, want := range map[string]string{
		"- {name: m, benefit: x, endowment: 1,200}":                    `endowment is ambiguous: "1,200" is 1200 with a decimal point and 1.2 with a decimal comma`,
		"- {name: m, marginal_benefit: 1,200}":                         "marginal_benefit is ambiguous",
		"- {name: m, benefit: [1,200, 1,900]}":                         "benefit is ambiguous: 1,200 may be one number or two",
		"- {name: m, benefit: [7,5, 6]}":                               "7,5 may be one number or two",
		"- {name: m, benefit: [1,000]}":                                "1,000 may be one number or two",
		"- {name: m, marginal_benefit: 120-150}":                       "one number or a formula, and not a range",
		"- {name: m, benefit: [100 200 300]}":                          "may be one number or several",
		"- {name: m, marginal_benefit: {uniform: [1,000, 2,000]}}":     "marginal_benefit.uniform is ambiguous",
		"- {name: m, benefit: x, weight: 1/0}":                         "weight must be a finite number",
		"- {name: m, Name: n}":                                         `key "name" is given twice`,
		"- name: Flat #3\n  benefit: x\n- name: Flat #4\n  benefit: x": `name is a duplicate; the first is at s.yaml:3 (s.yaml:3: name is read as "Flat", since a #`,
		"- {name: Flat #3, benefit: x}":                                "line 3 has a # inside { }",
		"- name: m\n  benefit: x\n-name: n\n  benefit: x":              "line 5 has an entry that does not begin with a plain hyphen and a space",
		"- name: m\n  benefit = x\n  weight: 2":                        "line 4 has a key without a plain colon",
	} {
		_, err := parse("s.yaml", head+typed, whole)
		wantError(t, err, want)
	}
}
