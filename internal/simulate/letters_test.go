package simulate

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"publicgood/internal/agent/utility"
	"publicgood/internal/rule"
	"publicgood/internal/scenario"
)

// prepareWithTable loads a scenario, beside which lies the table members.csv, and checks its members.
func prepareWithTable(t *testing.T, text, table string) (*Parties, error) {
	t.Helper()
	dir := t.TempDir()
	for name, content := range map[string]string{"town.yaml": text, "members.csv": table} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	catalog := utility.NewCatalog()
	options := scenario.Options{Procedures: rule.Procedures(), ParametersOf: catalog.ParametersOf}
	s, err := scenario.Load(filepath.Join(dir, "town.yaml"), options)
	if err != nil {
		return nil, err
	}
	return NewParties(s, catalog, 0)
}

func TestLettersChangeNoResult(t *testing.T) {
	// LEVEL and MONEY stand for the two letters.
	const members = `outcome: lindahl
agents:
- {name: a, endowment: 100, utility: 'U(MONEY, LEVEL) = MONEY + 10ln(LEVEL)', claims: {utility: MONEY*LEVEL^0.1}}
- {name: b, benefit: k*sqrt(LEVEL), params: {k: 4}}
- {name: c, demand: LEVEL = 9 - p}
- {name: d, demand: P = 8 - LEVEL/5}
- {name: e, marginal_benefit: 2}
- {name: f, endowment: 50, utility: log, params: {a: 1, b: 3}}
- {file: members.csv}
`
	const table = "name,endowment,utility,marginal_benefit\ng,80,ln(MONEY) + ln(LEVEL),\nh,,,7 - LEVEL^2/99\n"
	run := func(level, money, settings string) string {
		inLetters := strings.NewReplacer("LEVEL", level, "MONEY", money).Replace
		parties, err := prepareWithTable(t, inLetters(settings+members), inLetters(table))
		if err != nil {
			t.Fatalf("%s and %s: %v", level, money, err)
		}
		r := converge(t, parties, Gains)
		figures, _ := json.Marshal([]any{r.Allocation, r.Agents, r.Lie, len(r.Notes)})
		return string(figures)
	}
	for _, cost := range []string{"cost: C(LEVEL) = 3LEVEL + LEVEL²\n", "marginal_cost: 3 + 2*LEVEL\n", "cost: 3x + x^2\n"} {
		want := run("x", "y", cost)
		for _, letters := range [][2]string{{"G", "x"}, {"y", "x"}, {"e", "Q"}, {"a", "b"}, {"γ", "m_1"}, {"x", "c"}} {
			if got := run(letters[0], letters[1], cost+"letters: {level: LEVEL, money: MONEY}\n"); got != want {
				t.Errorf("%q with the letters %q:\ngot  %s\nwant %s", cost, letters, got, want)
			}
		}
	}
}

func TestClashesOfLettersAreRefused(t *testing.T) {
	const textbook, member = "letters: {level: G, money: x}\n", "agents: [{name: a, endowment: 9, %s}]\n"
	sound := fmt.Sprintf(member, "marginal_benefit: 0")
	for text, want := range map[string]string{
		"letters: {level: G, money: G}\n" + sound:                        `yaml:1: .* both G`,
		"letters: {money: x}\n" + sound:                                  `letters.money is x.* another letter`,
		"letters: {level: y}\n" + sound:                                  `letters.level is y.* another letter`,
		"letters: {level: t}\n" + sound:                                  `letters.level "t" already stands for the payment`,
		"letters: {money: ln}\n" + sound:                                 `letters.money "ln" is a function`,
		"letters: {level: 2G}\n" + sound:                                 `"2G" is no name`,
		"letters: {level: value}\n" + sound:                              `"value" is reserved`,
		"letters: {good: G}\n" + sound:                                   `unknown key "letters.good"`,
		"letters: G\n" + sound:                                           `letters must be a mapping`,
		textbook + "cost: G + x\n" + sound:                               `yaml:2: cost "G \+ x" .* x the money`,
		textbook + "cost: G + Q\n" + sound:                               `unknown name Q`,
		textbook + "cost: sqrt(G)\n" + sound:                             `falls near .* the level G`,
		textbook + fmt.Sprintf(member, "benefit: x + ln(G)"):             `x the money that is kept, which only a utility`,
		textbook + fmt.Sprintf(member, "demand: 9 - G"):                  `G the level, and a demand`,
		textbook + fmt.Sprintf(member, "utility: x + y*G"):               `unknown name y.* only G, t, w and x`,
		textbook + fmt.Sprintf(member, "utility: x + G^2"):               `near G = `,
		textbook + fmt.Sprintf(member, "utility: x + G, params: {G: 2}"): `params.G has a name that letters gives`,
		fmt.Sprintf(member, "utility: x + 10*ln(G)"):                     `letters: \{level: G, money: x\}`,
		fmt.Sprintf(member, "utility: y + 10*ln(G)"):                     `unknown name G.*letters: \{level: G\}`,
	} {
		if _, err := prepareWithTable(t, text, ""); err == nil || !regexp.MustCompile(want).MatchString(err.Error()) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

func TestTwoNamesForTheLevelGetOneWarning(t *testing.T) {
	const table = "name,benefit\na,9*sqrt(Q)\nb,x + ln(Q)\nc,x + 2*ln(Q)\n"
	for text, want := range map[string]string{
		"agents: [{name: a, count: 2, benefit: x + 10*ln(Q)}]":                `yaml:1: .* both x and Q.*letters: \{level: Q, money: x\}`,
		"agents: [{name: a, benefit: sqrt(x), claims: {benefit: ln(q) + Q}}]": `claims.benefit .* both q and Q`,
		"agents: [{file: members.csv}]":                                       `members.csv.*3.* "x \+ ln\(Q\)" has both`,
		"cost: Q^2 + x\nagents: [{name: a, benefit: sqrt(x)}]":                `cost .* both Q and x`,
		"agents: [{name: a, benefit: Q*sqrt(x), params: {Q: 2}}]":             "",
		"agents: [{name: a, benefit: B(x) = ln(Q) + e^-1*Q}]":                 "",
	} {
		parties, err := prepareWithTable(t, "{"+strings.ReplaceAll(text, "\n", ", ")+", max_level: 9}", table)
		if err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		notes := parties.Problem.Notes
		if (want == "") != (len(notes) == 0) || len(notes) > 1 || !regexp.MustCompile(want).MatchString(strings.Join(notes, "")) {
			t.Errorf("%s: got %q, want %s", text, notes, want)
		}
	}
}
