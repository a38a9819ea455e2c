package ask

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"publicgood/internal/ask/store"
)

const three = "agents: [{name: ada}, {name: bo}, {name: cy}]\n"

// The folders were written by the first release of format 1, and must never change.
func TestFoldersOfFormat1Resume(t *testing.T) {
	resume := func(name string, options PlanOptions) *trial {
		m := prepare(t, options)
		must(t, os.CopyFS(m.dir, os.DirFS(filepath.Join("testdata", "format-1", name))))
		must(t, m.start())
		return m
	}
	m := resume("vote", PlanOptions{})
	const dues = "name,due\n\"ada\",150\n\"bo\",50\n\"cy\",50\n"
	wantEqual(t, "the stored decision", m.dues(), dues)
	must(t, m.Reopen())
	wantEqual(t, "the option that the stored rankings choose", m.decide().Option, "slate")

	m = resume("menu", PlanOptions{Levels: []float64{5, 10}})
	wantEqual(t, "the option that the stored steps choose", m.decide().Option, "10 hours")
	wantEqual(t, "the amounts due", m.dues(), "name,due\n\"ada\",300\n\"bo\",100\n")

	m = resume("game", PlanOptions{Room: true})
	wantEqual(t, "the moves", string(m.MovesCSV()),
		"period,name,move,contribution,gain,made_by\n1,\"robot\",2,2,4,simulated\n1,\"ada\",10,10,-4,person\n1,\"bo\",0,0,6,default\n")
	wantEqual(t, "those who have moved in period 2", m.Status().Answered, 1)
}

func TestResumingUnderAChangedScenario(t *testing.T) {
	m := begin(t, "outcome: vote\n"+three, PlanOptions{})
	link := m.token("ada")
	must(t, m.startWith(roof+"agents: [{name: ada}, {name: bo}, {name: typo}]"))
	must(t, m.startWith(roof+three))
	wantEqual(t, "the people, changed before any answer", m.names(), []string{"ada", "bo", "cy"})
	wantEqual(t, "the link", m.token("ada"), link)

	m.answer("ada", 50)
	for scenario, changed := range map[string]string{
		strings.Replace(roof, "90", "91", 1) + three:                       `"options"`,
		strings.Replace(roof, "lindahl", "clarke", 1) + three:              `"outcome"`,
		strings.Replace(roof, "EUR", "USD", 1) + three:                     `"currency"`,
		roof + three + "fund: 5":                                           `"fund"`,
		roof + three + "barrier: {quorum: 0}":                              `"quorum"`,
		roof + "agents: [{name: ada}, {name: bo}]":                         `"member cy"`,
		roof + "agents: [{name: ada, cost_share: 2}, {name: bo}]":          `"member ada", "member bo", "member cy"`,
		roof + strings.Replace(three, "]", ", {name: di, benefit: 1}]", 1): `"simulated members"`,
	} {
		wantError(t, m.startWith(scenario), "these have changed: "+changed+";")
	}

	withDi := strings.Replace(roof, "90", "90.0", 1) + "notice: Pay soon.\nagents: [{name: di}, {name: cy}, {name: bo}, {name: ada}]"
	must(t, m.startWith(withDi))
	m.answer("di", 50)
	m.decide()
	wantEqual(t, "the amounts due", m.dues(), "name,due\n\"di\",45\n\"ada\",45\n")
	wantError(t, m.startWith(strings.Replace(withDi, "[{name: di}", "[{name: ed}, {name: di}", 1)), `"member ed"`)
}

func TestADeadline(t *testing.T) {
	m := prepare(t, PlanOptions{})
	m.closes = "2h"
	must(t, m.startWith(roof+three))
	m.now = m.now.Add(time.Hour)
	must(t, m.start())
	m.answer("ada", 1)

	m.now = m.now.Add(time.Hour)
	wantError(t, m.try(AnyStage, "bo", 1), "closed")
	must(t, m.Reopen())
	must(t, m.start())
	m.answer("bo", 1)

	must(t, m.CloseAnswers())
	must(t, m.start())
	wantError(t, m.try(AnyStage, "cy", 1), "closed")
	wantEqual(t, "the answers", m.Status().Answered, 2)
}

func TestRemovingAMemberAndPuttingThemBack(t *testing.T) {
	m := begin(t, "outcome: vote\ncurrency: EUR\noptions: [{name: lift, cost: 90}]\n"+three, PlanOptions{})
	wantError(t, m.Decide(AnyStage), "Nobody has answered")
	m.answer("ada", 1)
	m.answer("bo", -1)
	link := m.token("bo")
	must(t, m.Remove(1))
	must(t, m.start())
	if _, err := m.Member(link); !errors.Is(err, ErrNoLink) {
		t.Errorf("the removed member's link gives %v", err)
	}
	m.decide()
	wantEqual(t, "the amounts due", m.dues(), "name,due\n\"ada\",45\n\"cy\",45\n")
	wantError(t, m.Remove(2), "cannot change after a decision")
	wantError(t, m.ReplaceLink(1), "cannot change after a decision")
	wantError(t, m.ReplaceLink(3), "no such member")

	must(t, m.Reopen())
	must(t, m.ReplaceLink(1))
	wantEqual(t, "the people", m.names(), []string{"ada", "bo", "cy"})
	wantEqual(t, "the answers", m.Status().Answered, 1)
}

func TestRequestsAtOnceDecideOnceAndKeepEveryReceiptedAnswer(t *testing.T) {
	const people = 20
	m := begin(t, roof+fmt.Sprintf("barrier: {quorum: 0}\nagents: [{name: m, count: %d}]", people), PlanOptions{})
	m.answer("m-1", 100)
	receipted := make([]bool, people)
	var requests sync.WaitGroup
	for i := range people {
		token := m.token(fmt.Sprint("m-", i+1))
		requests.Go(func() {
			_, err := m.Answer(token, AnyStage, func(string) string { return "100" })
			receipted[i] = err == nil || i == 0
		})
		if i >= people/2 {
			requests.Go(func() {
				if err := m.Decide(AnyStage); err != nil {
					t.Error(err)
				}
			})
		}
	}
	requests.Wait()
	for i, has := range receipted {
		wantEqual(t, fmt.Sprint("whether member ", i+1, " is in the decision"), strings.Contains(m.dues(), fmt.Sprintf(`"m-%d"`, i+1)), has)
	}
	log, err := os.ReadFile(filepath.Join(m.dir, "data", "events.jsonl"))
	must(t, err)
	wantEqual(t, "the decisions", strings.Count(string(log), `"event":"decide"`), 1)
}

func TestJoiningARoom(t *testing.T) {
	m := begin(t, roof+"agents: [{name: robot, benefit: 2}]", PlanOptions{Room: true})
	token, err := m.Join("  Zoe\u0308 \t Ng ", "REQUEST")
	must(t, err)
	if again, err := m.Join("Zoë Ng", "REQUEST"); again != token {
		t.Errorf("a double click gives %q and %v", again, err)
	}
	for name, want := range map[string]string{
		"Zoë Ng": "has this name already", "ZOË NG": "has this name already", "Robot": "has this name already",
		"": "Write your name", "\u200b": "Write your name", strings.Repeat("é", 61): "too long",
		"a\x1b[2J": "cannot be shown", "a\xff": "cannot be shown", "a\u202eb": "cannot be shown",
	} {
		for _, request := range []string{"", "OTHER"} {
			_, err := m.Join(name, request)
			wantError(t, err, want)
		}
	}

	// Names that mean something to YAML or to a spreadsheet stay names.
	for _, name := range []string{"null", "~", "a: b", "007", "=1+1", "{x}"} {
		m.join(name)
		m.answer(name, 28)
	}
	m.answer("Zoë Ng", 10)
	must(t, m.start())
	m.decide()
	wantEqual(t, "the amounts due", m.dues(), "name,due\n\"robot\",1\n\"Zoë Ng\",5\n\"null\",14\n\"~\",14\n\"a: b\",14\n\"007\",14\n\"'=1+1\",14\n\"{x}\",14\n")
	_, err = m.Join("late", "")
	wantError(t, err, "too late")
}

func TestAFullRoom(t *testing.T) {
	m := begin(t, roof, PlanOptions{Room: true})
	var earlier []store.Event
	for i := range MaxJoined - 1 {
		earlier = append(earlier, store.Event{Kind: store.Link, Name: fmt.Sprint(i), Token: fmt.Sprint(i), Joined: "R"})
	}
	must(t, m.append(earlier...))
	m.join("the last")
	_, err := m.Join("one more", "")
	wantError(t, err, "full")
}
