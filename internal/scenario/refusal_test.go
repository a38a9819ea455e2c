package scenario

import (
	"fmt"
	"strings"
	"testing"
)

func adaWith(old, replacement string) string { return head + strings.Replace(ada, old, replacement, 1) }

func aliasBomb() string {
	yaml := "a0: &a0 [x, x, x, x, x, x, x, x, x, x]\n"
	for i := 1; i < 12; i++ {
		yaml += fmt.Sprintf("a%d: &a%[1]d [%s]\n", i, strings.Repeat(fmt.Sprintf("*a%d,", i-1), 10))
	}
	return yaml
}

var refusals = []struct{ yaml, want string }{
	// The document.
	{"# nothing\n", "s.yaml: is empty"},
	{"name,endowment\nada,1\n", "s.yaml:1: a scenario must be a mapping"},
	{head + ada + "---\n" + head, "s.yaml:7: a second YAML document"},
	{head + "\t- name: a\n", "line 3 has a tab or a no-break space"},
	{head + "-\u00a0name: a\n  weight: 2\n", "line 3 has a tab or a no-break space"},
	{head + "- name: [a\n", "not valid YAML"},
	{head + "- name: !important agent\n", `s.yaml:3: the YAML tag "!important"`},
	{head + "- name: !!binary /w==\n", `s.yaml:3: the YAML tag "!!binary"`},
	{"agents: &a [*a]\n", "an alias contains itself"},
	{"barrier: &a {<<: *a}\n", "an alias contains itself"},
	{"format: 2\nnew_key: 1\n", "s.yaml:1: format 2 needs a later release"},

	// Keys.
	{"max_lewel: 1\n", `s.yaml:1: unknown key "max_lewel"; did you mean "max_level"?`},
	{"MaxLevel: 1\n", `did you mean "max_level"?`},
	{"colour: 1\n", "the keys here are format, name,"},
	{"timeout: 1s\n", "it belongs under barrier"},
	{"barrier: {quorom: 1}\n", `unknown key "barrier.quorom"; did you mean "quorum"?`},
	{"[a]: 1\n", "a key must be a word"},
	{head + ada + "max_level: 2\n", `s.yaml:7: key "max_level" is given twice; the first is on line 1`},
	{adaWith("endowment", "endowmnet"), `s.yaml:4: agent "ada": unknown key "endowmnet"; did you mean "endowment"?`},
	{adaWith("params", "parameters"), `did you mean "params"?`},
	{adaWith("name", "nome"), `did you mean "name"?`},
	{adaWith("b: 0.7", "a: 0.7"), `key "params.a" is given twice`},
	{adaWith("0.3", "0, 3"), `parameter "3" has no value`},
	{head + "- {name: Ng, J.}\n", "put quotes around text that has one"},
	{head + "- {name: a, sheet: b}\n", "it belongs beside file"},

	// Settings.
	{"max_level: 0\n", "s.yaml:1: max_level must be positive"},
	{"max_level: .inf\n", `max_level must be a finite number (got ".inf")`},
	{"max_level: 1e999\n", "max_level must be a finite number (got 1e999)"},
	{"max_level: 0x10\n", `max_level must be a finite number (got "0x10")`},
	{"max_level: 1,200\n", `max_level is ambiguous: "1,200" is 1200 with a decimal point and 1.2 with a decimal comma`},
	{"unit_cost: -1\n", "unit_cost must be 0 or more (got -1)"},
	{"min_contribution: 5\n", "min_contribution must be 0 or negative (got 5)"},
	{"tolerance: 1\n", "tolerance must be above 0 and below 1"},
	{"max_rounds: 2.5\n", "max_rounds must be a whole number"},
	{"seed: 0.5\n" + head, "seed must be a whole number"},
	{"outcome: lindhal\n", `outcome must be welfare or lindahl (got "lindhal"); did you mean "lindahl"?`},
	{"barrier: 5s\n", "barrier must be a mapping"},
	{"barrier: {timeout: 5}\n", "barrier.timeout must be a duration with its unit"},
	{"barrier: {timeout: 0s}\n", "barrier.timeout must be positive"},
	{"barrier: {join_timeout: 2000000h}\n", "at most a year"},
	{"barrier: {quorum: 50}\n", "barrier.quorum must be from 0 to 1"},
	{"outcome: lindahl\nmethod: subgradient\n" + head, "s.yaml:2: method subgradient finds only the welfare outcome"},
	{"barrier:\n  on_timeout: reuse\n" + head, "s.yaml:2: barrier.on_timeout reuse needs the method subgradient"},

	// Agents.
	{"max_level: 1\n", "agents is missing"},
	{head, "s.yaml:2: agents is empty"},
	{"max_level: 1\nagents: []\n", "s.yaml:2: agents is empty"},
	{head + "  name: ada\n", "agents must be a list"},
	{head + "- ada\n", `an entry under agents must be a mapping of ` + "`key: value`" + ` (got "ada")`},
	{head + "- weight: 1\n", "needs a name or a file"},
	{adaWith("ada", "#1"), "name must be text (got nothing); put quotes"},
	{adaWith("ada", `" "`), "name must be text that is not blank"},
	{adaWith("ada", strings.Repeat("é", 513)), "name is longer than the limit of 1024 bytes (got 1026)"},
	{adaWith("120", "-2"), `s.yaml:4: agent "ada": endowment must be positive (got -2)`},
	{adaWith("120", ""), "endowment must be a finite number (got nothing)"},
	{adaWith("120", "1e-999"), "endowment must be positive"},
	{adaWith("0.3", ".nan"), `s.yaml:6: agent "ada": params.a must be a finite number (got ".nan")`},
	{adaWith("0.3", "NaN"), "params.a must be a finite number"},
	{adaWith("endowment: 120", "weight: 0"), "weight must be positive (got 0)"},
	{adaWith("endowment", "weight"), `s.yaml:3: agent "ada": endowment is missing`},
	{adaWith("utility: log", "loss: 0"), "the preference is missing"},
	{adaWith("log", "x +"), `s.yaml:5: agent "ada": utility: ends too soon`},
	{head + ada + "  loss: 5\n", "loss must be from 0 to 1"},
	{head + ada + "  delay: -1s\n", "delay must be 0 or more"},
	{head + ada + ada, `s.yaml:7: agent "ada": name is a duplicate; the first is at s.yaml:3`},
	{adaWith("ada", "é") + strings.Replace(ada, "ada", "e\u0301", 1), "name is a duplicate"},
	{adaWith("ada", `"\e[2J"`) + `  params2: 1`, `agent "\x1b[2J"`},
	{adaWith("b: 0.7", `"\e": x`), `params.\x1b must be`},

	// Generated agents.
	{adaWith("ada", "ada-2") + ada + "  count: 3\n", `agent "ada-2": name is a duplicate`},
	{head + ada + "  count: 0\n", "count must be a whole number from 1"},
	{head + ada + "  count: 1e30\n", "the limit of 10000000"},
	{head + ada + "- {name: r, count: 1e7}\n", "the roster has more than the limit"},
	{head + "- {count: 1e7, name: " + strings.Repeat("r", 100) + "}\n", "shorten the name"},
	{head + "- {count: 10, name: " + strings.Repeat("r", 1022) + "}\n", "name is longer than the limit"},
	{adaWith("120", "{uniform: [-1, 5]}"), "endowment must be positive, but uniform from -1 to 5 can give -1"},
	{adaWith("120", "{uniform: [5, 1]}"), "in that order"},
	{adaWith("120", "{uniform: 5}"), "endowment.uniform must be [low, high]"},
	{adaWith("120", "{log_normal: {}}"), `did you mean "lognormal"?`},
	{adaWith("120", "{}"), "must be a number or one distribution"},
	{adaWith("120", "{lognormal: {median: 5}}"), "needs both median and sigma"},
	{adaWith("0.3", "{lognormal: {median: 5, sigma: 30000}}"), "can overflow"},
}

func TestRefusals(t *testing.T) {
	for _, c := range refusals {
		_, err := parse("s.yaml", c.yaml, whole)
		wantError(t, printable(err), c.want)
	}
}

func TestLimitsOnTheDocument(t *testing.T) {
	for yaml, want := range map[string]string{
		aliasBomb(): "once aliases are written out",
		"agents: [" + strings.Repeat("1,", maxValues) + "]":            "limit of 5000000 values",
		"agents: " + strings.Repeat("[", 40) + strings.Repeat("]", 40): "limit of 32 levels",
		strings.Repeat("k: 1\n", maxKeys+1):                            "limit of 256 keys",
	} {
		_, err := parse("s.yaml", yaml, whole)
		wantError(t, err, want)
	}
	_, err := Load(t.TempDir(), whole)
	wantError(t, err, "is a directory")
}

func TestRefusalsNameTheFlag(t *testing.T) {
	for want, flags := range map[string][]Override{
		`--method must be bracket or subgradient (got "newton")`:                        {{"method=newton", "--method"}},
		`--tolerance must be a finite number (got "NaN")`:                               {{"tolerance=NaN", "--tolerance"}},
		"--step must be positive (got 0)":                                               {{"step=0", "--step"}},
		"--max-rounds must be a whole number":                                           {{"max_rounds=-1", "--max-rounds"}},
		"--timeout must be positive":                                                    {{"barrier.timeout=-1s", "--timeout"}},
		"--on-timeout reuse needs the method subgradient":                               {{"barrier.on_timeout=reuse", "--on-timeout"}},
		"--method subgradient finds only the welfare outcome, but --outcome is lindahl": {{"method=subgradient", "--method"}, {"outcome=lindahl", "--outcome"}},
	} {
		if _, err := parse("s.yaml", head+ada, Options{Procedures: procedures, Overrides: flags}); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got  %v\nwant %s", err, want)
		}
	}
}
