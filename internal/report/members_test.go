package report

import (
	"fmt"
	"html"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"publicgood/internal/economy"
	"publicgood/internal/report/account"
	"publicgood/internal/report/page"
	"publicgood/internal/result"
	"publicgood/internal/rule"
	"publicgood/internal/stringlist"
)

// byBylaws is a vote by floor area that needs two thirds. Slate would beat the tiles, but does not pass.
func byBylaws() *result.Result {
	r := town()
	r.Scenario, r.Outcome, r.Rounds = "association", economy.Vote, 1
	r.Date = time.Date(2026, 3, 14, 23, 26, 53, 0, time.FixedZone("", -5*60*60))
	r.Settings = settingsOf(map[string]any{
		"good": "roof", "currency": "EUR", "fund": 2500.0, "majority": 2.0 / 3, "barrier": map[string]any{"quorum": 0.5},
		"notice":  "Please pay by 30 April.\n\nGive your flat as the reference.",
		"options": []economy.Option{{Name: "patch", Cost: 3000}, {Name: "tiles", Cost: 10000}, {Name: "slate", Cost: 21000}},
	})
	r.Allocation = &result.Allocation{Level: 2, Option: "tiles", Cost: 10000, Surplus: new(4600.0)}
	r.Curves = &result.Curves{Levels: []float64{1, 2, 3}, Sum: []float64{5000, 14600, 39000}}
	r.Absent, r.Notes = []string{"Flat 2B"}, []string{"Flat 1A was asked twice"}
	r.Turnout = &result.Turnout{Members: 4, MembersPresent: 3, Votes: 310, VotesPresent: 263, UnequalVotes: true}
	r.Counts = []result.Count{
		{Option: "patch", Versus: result.None, For: 107, Against: 97, Neither: 59},
		{Option: "tiles", Versus: result.None, For: 204, Against: 59},
		{Option: "slate", Versus: result.None, For: 166, Against: 97},
		{Option: "tiles", Versus: "patch", For: 204, Against: 59},
		{Option: "tiles", Versus: "slate", For: 97, Against: 166},
	}
	var rows []result.Agent
	for i, area := range []float64{59, 97, 107, 47} {
		rows = append(rows, result.Agent{
			Name: fmt.Sprintf("Flat %d%c", 1+i/2, 'A'+i%2), Contribution: 10000 * area / 310, Share: area / 310,
			Votes: &area, CostShare: &area, Gain: new(1111.11 * float64(i+1)),
		})
	}
	r.Agents = result.AgentsOf(rows...)
	r.SetDues()
	return r
}

// outvoted is a vote with these counts against doing nothing, in which nothing is bought.
func outvoted(majority float64, forAndAgainst ...float64) *result.Result {
	r := byBylaws()
	set(r, map[string]any{"majority": majority})
	r.Allocation, r.Counts = &result.Allocation{}, r.Counts[:len(forAndAgainst)/2]
	for i := range r.Counts {
		r.Counts[i].For, r.Counts[i].Against = forAndAgainst[2*i], forAndAgainst[2*i+1]
	}
	clear(r.Agents.Contributions)
	r.SetDues()
	return r
}

// billedSamples have amounts due.
func billedSamples() []sample {
	variant := func(name string, r *result.Result, change func(*result.Result)) sample {
		change(r)
		if r.Allocation != nil {
			r.SetDues()
		}
		return sample{name, r, descent(5)[:1]}
	}
	return []sample{
		variant("bylaws", byBylaws(), func(*result.Result) {}),
		variant("outvoted", outvoted(2.0/3, 107, 156, 166, 97, 59, 204), func(*result.Result) {}),
		variant("no-quorum", byBylaws(), func(r *result.Result) {
			r.Status, r.Reason, r.Allocation, r.Agents, r.Counts = result.NotConverged, "no quorum", nil, result.Agents{}, nil
			r.Absent, r.Turnout.MembersPresent, r.Turnout.VotesPresent = []string{"Flat 1B", "Flat 2A"}, 2, 106
		}),
		variant("taxed-yen", roof(), func(r *result.Result) { set(r, map[string]any{"currency": "JPY", "fund": 1000.0}) }),
		variant("not-worth-it", roof(), func(r *result.Result) {
			r.Allocation = &result.Allocation{Nearest: &result.Shortfall{Option: "patch", Amount: 250.5}}
			r.Agents = result.AgentsOf(result.Agent{Name: "top floor"})
		}),
		variant("hostile-bylaws", byBylaws(), func(r *result.Result) {
			var options []economy.Option
			r.Counts = nil
			for _, name := range hostileNames {
				options = append(options, economy.Option{Name: name, Cost: 10000})
				r.Counts = append(r.Counts, result.Count{Option: name, Versus: result.None, For: 204, Against: 59})
			}
			r.Option, r.Agents.Names = hostileNames[1], stringlist.Of("<b id=\"injected\">", "../../up", "CON", strings.Repeat("long ", 40)+"name")
			set(r, map[string]any{"good": hostileNames[2], "options": options, "notice": strings.Join(hostileNames[:9], "\n")})
		}),
	}
}

func publicPageOf(t *testing.T, r *result.Result) string {
	t.Helper()
	var out strings.Builder
	must(t, page.WritePublic(&out, r))
	checkPage(t, out.String())
	return out.String()
}

func statementOf(t *testing.T, r *result.Result, member int) string {
	t.Helper()
	var out strings.Builder
	must(t, page.WriteStatement(&out, r, member))
	checkPage(t, out.String())
	return out.String()
}

// wordsOf returns the text of a page's body, with a line for each line of the markup that has any.
func wordsOf(markup string) string {
	_, body, _ := strings.Cut(markup, "</head>")
	body = strings.NewReplacer("</dt>", ": ", "<td", " | <", `<span class="small">`, ", ", "</th><th", " | <").Replace(body)
	var words strings.Builder
	for line := range strings.Lines(regexp.MustCompile(`<[^>]*>`).ReplaceAllString(body, "")) {
		if line = strings.TrimSpace(line); line != "" {
			words.WriteString(html.UnescapeString(line) + "\n")
		}
	}
	return words.String()
}

func TestMemberPagesGolden(t *testing.T) {
	var all strings.Builder
	for _, s := range append(billedSamples()[:5], sample{name: "town", result: town()}, sample{name: "lights", result: lights()}) {
		all.WriteString("-- " + s.name + ", public --\n" + wordsOf(publicPageOf(t, s.result)))
		if account.Decided(s.result) {
			all.WriteString("-- " + s.name + ", statement --\n" + wordsOf(statementOf(t, s.result, 0)))
		}
	}
	all.WriteString("-- an absent member --\n" + wordsOf(statementOf(t, byBylaws(), 3)))
	checkGolden(t, "member-pages.txt", all.String())
}

func TestFieldsOfBillsGolden(t *testing.T) {
	r := byBylaws()
	r.Nearest = &result.Shortfall{Option: "patch", Amount: 250.5}
	var table strings.Builder
	must(t, writeAgentsCSV(&table, &r.Agents))
	checkGolden(t, "dues-agents.csv", table.String())
	checkGolden(t, "dues-result.json", jsonOf(t, r, true))
	checkReadsAs(t, readFile(t, "testdata/dues-result.json"), r)
}

func TestEveryFormatShowsTheSameAmounts(t *testing.T) {
	r := byBylaws()
	book := fmt.Sprint(rowsOf(t, workbookOf(t, r, 100), agentsSheet))
	for member, want := range []string{"1,427.42", "2,346.77", "2,588.71", "1,137.10"} { // 7,500.00 in all
		for format, got := range map[string]string{
			"summary": summaryOf(t, r, true), "page": pageOf(t, r, nil), "workbook": book, "statement": statementOf(t, r, member),
		} {
			if !strings.Contains(got, want) {
				t.Errorf("the %s lacks %s", format, want)
			}
		}
	}
}

var solverTerm = regexp.MustCompile(`(?i)converged|level|agent|host|tolerance|lindahl|clarke|welfare|voluntary|surplus`)

// checkDiscreet fails if a page has a solver's term, or the name or a figure of any member but one.
func checkDiscreet(t *testing.T, shown string, r *result.Result, own int) {
	t.Helper()
	if term := solverTerm.FindString(shown); term != "" {
		t.Errorf("the page says %q", term)
	}
	for member, a := range r.Agents.All() {
		secrets := []string{a.Name}
		if a.Due != nil && a.Votes != nil && r.Cost > 0 { // these samples' figures differ from all public ones
			secrets = append(secrets, fmt.Sprintf("%.2f", *a.Due), fmt.Sprintf("%.2f", a.Contribution), fmt.Sprintf("%.2f", *a.Gain))
		}
		for _, secret := range secrets {
			isShown := regexp.MustCompile(`\b` + regexp.QuoteMeta(secret) + `\b`).MatchString(strings.ReplaceAll(shown, ",", ""))
			if isShown && member != own {
				t.Errorf("the page shows %q, of %s", secret, a.Name)
			}
		}
	}
}

func TestMemberPagesAreDiscreetUnderEveryRule(t *testing.T) {
	for _, s := range samples() {
		if strings.HasPrefix(s.name, "hostile") { // their members and their words share names
			continue
		}
		for _, procedure := range rule.Procedures() {
			r := s.result
			if account.SubjectOf(procedure.Method) != account.SubjectOf(r.Method) {
				continue
			}
			r.Outcome, r.Method = procedure.Outcome, procedure.Method
			t.Run(s.name+"/"+string(r.Outcome), func(t *testing.T) {
				checkDiscreet(t, publicPageOf(t, r), r, -1)
				if account.SendsBills(r) {
					checkDiscreet(t, statementOf(t, r, 0), r, 0)
				} else if err := page.WriteStatement(&strings.Builder{}, r, 0); err == nil {
					t.Error("a run that sends no bills has a statement")
				}
			})
		}
	}
}

func TestTheOrganisersPage(t *testing.T) {
	const traceable = "can show who voted how"
	got := pageOf(t, byBylaws(), nil)
	checkPage(t, got, "For the organiser only.", "holds private figures", traceable, "<h2>The votes</h2>", "tiles rather than slate")
	if strings.Contains(got, "Surplus") || strings.Contains(got, "The best option") {
		t.Error("a vote's page ranks the options by their surplus")
	}
	club := roof()
	club.Status, club.Dropped = result.Partial, []string{"cellar", "attic"}
	got = pageOf(t, club, nil)
	if checkPage(t, got, ">3</dd><dd>of 5<"); strings.Contains(got, traceable) {
		t.Error("the page warns of votes where there are none")
	}
}

func TestAVoteThatBuysNothingSaysHowNearItCame(t *testing.T) {
	for want, r := range map[string]*result.Result{
		"It needed 4, and so fell short by 1 vote.":      outvoted(2.0/3, 1, 4, 3, 2),
		"It needed 14, and so fell short by 2 votes.":    outvoted(0.56, 12, 13),
		"It needed 3, and so fell short by 1 vote.":      outvoted(0, 2, 2),
		"It needed 5, and so fell short by 1 vote.":      outvoted(1, 4, 1),
		"It needed 0.75, and so fell short by 0.25 vote": outvoted(0.75, 0.5, 0.5),
		"It needed more than 0.5.":                       outvoted(0, 0.25, 0.75),
	} {
		if got := summaryOf(t, r, false); !strings.Contains(got, want) {
			t.Errorf("want %q in\n%s", want, got)
		}
	}
	if got := summaryOf(t, outvoted(0, 0, 0), false); strings.Contains(got, "nearest") {
		t.Errorf("nobody voted, yet:\n%s", got)
	}
}

func writeWithStatements(t *testing.T, dir string, r *result.Result) {
	t.Helper()
	o := prepare(t, dir, "")
	must(t, o.AddStatements(r.Agents.Len()))
	must(t, o.Write(r, nil, true))
}

func TestStatementsAreReplacedAndNothingElseIs(t *testing.T) {
	dir := t.TempDir()
	statements := filepath.Join(dir, "statements")
	writeWithStatements(t, dir, byBylaws())
	checkFolder(t, statements, "Flat 1A.html", "Flat 1B.html", "Flat 2A.html", "Flat 2B.html")
	checkPage(t, readFile(t, filepath.Join(statements, "Flat 2A.html")), "Statement for <bdi>Flat 2A<")
	must(t, prepare(t, dir, "").Write(byBylaws(), nil, true))
	checkFolder(t, dir, allFiles...)

	writeWithStatements(t, dir, byBylaws())
	must(t, os.WriteFile(filepath.Join(statements, "bank.html"), []byte("<p>precious"), 0o600))
	writeWithStatements(t, dir, town())
	checkFolder(t, statements, "ada.html", "bank.html", "bo.html", "cy.html", "di.html")
	unsolved := town()
	unsolved.Status = result.NotConverged
	writeWithStatements(t, dir, unsolved)
	checkFolder(t, statements, "bank.html")
}

func TestStatementsHaveSafeNames(t *testing.T) {
	r := crowd(len(hostileNames)+5, lognormal(100, 1))
	r.Agents.Names, r.Dropped = stringlist.Of(append([]string{"../up", "..", "NUL", "ada", "bo"}, hostileNames...)...), []string{"Ada"}
	dir := t.TempDir()
	writeWithStatements(t, dir, r)
	checkFolder(t, dir, "agents.csv", "agents.xlsx", "public.html", "report.html", "result.json", "statements", "trace.jsonl")
	entries, err := os.ReadDir(filepath.Join(dir, "statements"))
	must(t, err)
	if len(entries) != r.Agents.Len() {
		t.Errorf("%d members have %d statements", r.Agents.Len(), len(entries))
	}
	for _, entry := range entries {
		if name := entry.Name(); !regexp.MustCompile(`^[\pL\pN~-]+\.html$`).MatchString(name) || name == "ada.html" || name == "NUL.html" {
			t.Errorf("a statement is named %q", name)
		}
	}
}

func TestStatementsAreRefusedBeforeTheRun(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.Mkdir("taken", 0o777))
	must(t, os.WriteFile("taken/statements", nil, 0o666))
	must(t, prepare(t, "out", "").AddStatements(10_000))
	for want, err := range map[string]error{
		"needs --out DIR":              prepare(t, "", "").AddStatements(1),
		"up to 10,000 members":         prepare(t, "out", "").AddStatements(10_001),
		"cannot write taken/statement": prepare(t, "taken", "").AddStatements(1),
	} {
		if err == nil || !strings.Contains(filepath.ToSlash(err.Error()), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
