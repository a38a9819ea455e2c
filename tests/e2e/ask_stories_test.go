//go:build unix && integration

package e2e_test

import (
	"context"
	"fmt"
	"math"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"publicgood/internal/bus/bustest"
	"publicgood/internal/result"
)

const phone, projector = 360, 1280 // pixels

// In each story a few people use the browser, and the others post the same forms without one.
func TestAskInChromium(t *testing.T) {
	browser := startChromium(t)
	for name, story := range map[string]func(context.Context, *testing.T){
		"association": anAssociationChoosesARoof, "club": aClubDecidesHowMuchToSpend, "class": aClassPlaysTenPeriods,
		"other questionnaires": theOtherQuestionnaires,
	} {
		t.Run(name, func(t *testing.T) { story(browser, t) })
	}
}

func anAssociationChoosesARoof(browser context.Context, t *testing.T) {
	a := ask(t, root+"/configs/association-ask.yaml")
	treasurer, owner := newScreen(browser, t, phone, false), newScreen(browser, t, phone, false)
	names, links := a.links()

	// The owners rank the options as those of configs/association.yaml do, so the outcome must be that example's.
	owners := rowsOfCSV(t, readFile(t, root, "configs/association.csv"))[1:]
	rankingOf := func(i int) (ranking []int) {
		area, _ := strconv.ParseFloat(owners[i][1], 64)
		gains := make([]float64, 4) // The last is that of doing nothing.
		for k, cost := range []float64{14000, 58000, 86000} {
			worth, _ := strconv.ParseFloat(owners[i][2+k], 64)
			gains[k] = worth - cost*area/1698
		}
		for _, gain := range gains {
			ranking = append(ranking, len(gains)-slices.Index(slices.Sorted(slices.Values(gains)), gain))
		}
		return ranking
	}

	treasurer.open(a.printed("organiser")).shows("0 of 24 have answered").press("Print slips with QR codes").
		shows(names[23], links[23]).inspect("association-slips")
	wantEqual(t, "QR codes", treasurer.eval(`String(document.querySelectorAll(".qr").length)`), "24")

	// The first owner leaves a field out, answers, and then changes their mind.
	owner.open(links[0]).shows("Flat 1A", "you would pay about 1,018.26 EUR", "can read every answer").inspect("association-form")
	owner.fillIn(places(4, 3, 0, 1)...).shows("Not saved", "Choose one of these.").inspect("association-mistake")
	owner.fillIn(places(3, 2, 1, 4)...).shows("Your answer is saved", "Choice 1: slate").inspect("association-receipt")
	owner.fillIn(places(rankingOf(0)...)...).shows("Your answer is saved", "Choice 1: Do nothing")

	// The second owner loses their link.
	treasurer.open(a.printed("organiser")).press(names[1]).shows(links[1]).press("Replace the link").hides(links[1]).
		inspect("association-member")
	replacement := treasurer.eval(`document.querySelector(".link").innerText`)
	owner.open(links[1]).shows("This link does not work").hides("roof", names[1]).inspect("association-old-link")
	owner.open(replacement).fillIn(places(rankingOf(1)...)...).shows(names[1], "Your answer is saved")

	a.crash()
	_, links = a.links()
	wantEqual(t, "the new link in links.csv", links[1], replacement)
	for i := 2; i < len(owners); i++ {
		if isSilent := owners[i][2] == ""; !isSilent {
			a.want(http.StatusSeeOther, links[i], answerOf(rankingOf(i)...))
		}
	}

	treasurer.open(a.printed("organiser")).shows("21 of 24 have answered", "Flat 1B Yes", "Flat 1C No").hides("Choice").
		inspect("association-organiser")
	treasurer.press("Decide").shows("Decide without 3 members?").inspect("association-confirm")
	treasurer.press("Decide").shows("The group has chosen “new tiles”").inspect("association-decided")
	dues := treasurer.target("Download the amounts due (CSV)")
	treasurer.press("Read the result as every member may see it").shows("86.9% in favour", "78.0%", "60.4%", "73.2%").
		hides("Flat").inspect("association-public")

	a.crash()
	want := start(t, "planner", "simulate", root+"/configs/association.yaml", "--json").result(result.Converged)
	wantRows := [][]string{{"name", "due"}}
	for _, agent := range want.Agents.All() {
		wantRows = append(wantRows, []string{agent.Name, fmt.Sprint(*agent.Due)})
	}
	wantEqual(t, "the amounts due", rowsOfCSV(t, a.want(http.StatusOK, dues, nil)), wantRows)
	owner.open(links[0]).shows("Statement for Flat 1A", "Amount due 1,018.26 EUR").inspect("association-statement")
	owner.open(links[2]).shows("Statement for Flat 1C", "Amount due 1,667.26 EUR", "You gave no answer")
	for i, link := range links {
		page := a.want(http.StatusOK, link, nil)
		wantEqual(t, "the names on a statement", strings.Count(page, "Flat "), strings.Count(page, names[i]))
	}
}

func aClubDecidesHowMuchToSpend(browser context.Context, t *testing.T) {
	secretary, member := newScreen(browser, t, phone, false), newScreen(browser, t, phone, false)
	// passDeadline has the server run to a deadline that is near, in place of the distant one.
	passDeadline := func(a *asking, link string) {
		a.args = append(a.args, "--closes", "300ms")
		a.crash()
		bustest.Eventually(t, func() error {
			if !strings.Contains(a.want(http.StatusOK, link, nil), "The answers are closed") {
				return fmt.Errorf("the answers are still open")
			}
			return nil
		})
	}

	a := ask(t, root+"/configs/club-ask.yaml", "--closes", "2999-03-31 18:00")
	_, links := a.links()
	member.open(links[0]).shows("your share is about 8 EUR", "close on 31 March 2999 at 18:00").inspect("club-vote")
	member.fillIn("12").shows("We should buy 12 hours.", "You would pay about 96 EUR.")
	a.want(http.StatusSeeOther, links[1], answerOf(3))
	a.want(http.StatusSeeOther, links[2], answerOf(20))
	member.open(links[3])
	passDeadline(a, links[0])
	member.fillIn("0").shows("Not saved", "The answers are closed").inspect("club-too-late")
	secretary.open(a.printed("organiser")).shows("3 of 5 have answered", "The answers are closed").inspect("club-closed")
	secretary.press("Decide").shows("The group will buy 12 hours")
	member.open(links[3]).shows("Amount due 96.00 EUR")

	a = ask(t, root+"/configs/club-ask.yaml", "--closes", "7d", "--outcome", "lindahl", "--levels", "5,10,20")
	_, links = a.links()
	member.open(links[0]).shows("How much more for 10 hours than for 5 hours?", "You never pay more").inspect("club-worth")
	member.fillIn("1,200", "eighty", "-5").
		shows("This could mean 1200 or 1.2.", "This is not a number.", "This cannot be below 0.").inspect("club-mistyped")
	wantEqual(t, "what was typed", member.eval(`[...document.querySelectorAll("[type=text]")].map(e => e.value).join()`), "1,200,eighty,-5")
	member.fillIn("€ 120", "80", "12,5").shows("10 hours: 200 EUR in all", "20 hours: 212.50 EUR in all").inspect("club-receipt")
	member.load(chromedp.Reload()).shows("Your answer is saved")
	a.want(http.StatusSeeOther, links[1], answerOf(100, 100, 50))
	a.want(http.StatusSeeOther, links[2], answerOf(50, 50, 0))
	passDeadline(a, links[0])
	// Ten hours are worth 200 + 200 + 100 and cost 400, which beats 270 for 200 and 562.50 for 800.
	secretary.open(a.printed("organiser")).press("Decide").shows("The group has chosen “10 hours”")
	dues := a.want(http.StatusOK, secretary.target("Download the amounts due (CSV)"), nil)
	wantEqual(t, "the amounts due", dues, "name,due\n\"ada\",160\n\"bo\",160\n\"cy\",80\n")
	member.open(links[0]).shows("Amount due 160.00 EUR")
	member.open(links[4]).shows("You gave no answer, so you pay nothing.").inspect("club-silent")
}

func aClassPlaysTenPeriods(browser context.Context, t *testing.T) {
	const students, simulated, periods, worth = 30, 3, 10, 0.1
	a := ask(t, root+"/configs/class-ask.yaml", "--room")
	teacher, wall := newScreen(browser, t, phone, false), newScreen(browser, t, projector, true)
	student := newScreen(browser, t, phone, true)

	wall.open(teacher.open(a.printed("organiser")).target("Open the page for a projector")).inspect("class-projector-code")
	room := wall.eval(`document.querySelector(".link").innerText`)
	const name = `<b>Zoë</b> & "co"`
	address, code, _ := strings.Cut(room, "/r/")
	student.open(address + "/").fillIn("ABCD").shows("No room has this code.").inspect("class-code")
	student.fillIn(strings.ToLower(code)).inspect("class-join").fillIn(name).shows(name, "Period 1 of 10", "You have $20").
		inspect("class-move")
	student.open(room).shows(name) // a later visit
	var others []string
	for i := 2; i <= students; i++ {
		others = append(others, a.want(http.StatusSeeOther, room, url.Values{"name": {fmt.Sprint("student ", i)}}))
	}

	giftIn := func(period int) int { return 2 * (periods + 1 - period) }
	for period := 1; period <= periods; period++ {
		// In period 4 the last student is away, and so the teacher ends it.
		isAway := func(i int) bool { return period == 4 && i == len(others)-1 }
		if period == 2 {
			student.fillIn("18").shows("Your move for period 2 is saved").inspect("class-waiting")
		}
		for i, link := range others {
			if !isAway(i) {
				a.want(http.StatusSeeOther, link, answerOf(giftIn(period)))
			}
		}
		if period == 2 {
			student.comesToShow("Period 3 of 10")
			continue
		}
		student.fillIn(strconv.Itoa(giftIn(period)))
		switch period {
		case 1: // The gifts are 30 × 20 + 2 × 10, and each of those 620 is worth 0.1 to a student who paid 20.
			student.shows("What happened in period 1", "The group bought 620 units", "Your gain $42").inspect("class-result")
			a.want(http.StatusConflict, room, url.Values{"name": {"latecomer"}})
		case 4:
			wall.comesToShow("29 of 30 have moved")
			a.crash()
			teacher.open(a.printed("organiser")).shows("29 of 30 have moved", name).inspect("class-teacher").press("Decide")
			wall.comesToShow("Period 5 of 10").hides("student", "Zoë")
			wantEqual(t, "the dots so far", wall.eval(`String(document.querySelectorAll("circle").length)`), "4")
			student.comesToShow("Period 5 of 10")
		}
	}
	student.shows("The game is over", "Your gain in all").hides("student 2").inspect("class-over")
	wall.comesToShow("The game is over").inspect("class-projector-plot")
	wantEqual(t, "each dot lies below the one before", wall.eval(
		`String([...document.querySelectorAll("circle")].map(c => parseFloat(c.getAttribute("cy"))).filter((y, i, all) => i && y > all[i-1]).length)`), "9")
	teacher.open(a.printed("projector")).inspect("class-projector-phone")

	moves := rowsOfCSV(t, a.want(http.StatusOK, teacher.open(a.printed("organiser")).target("Download every move (CSV)"), nil))
	wantEqual(t, "the rows", len(moves), 1+periods*(students+simulated))
	number := func(cell string) float64 {
		value, _ := strconv.ParseFloat(cell, 64)
		return value
	}
	for rows := range slices.Chunk(moves[1:], students+simulated) {
		period, pot := int(number(rows[0][0])), 0.0
		for _, row := range rows {
			pot += number(row[2])
		}
		for _, row := range rows[simulated:] {
			gift := float64(giftIn(period))
			if period == 4 && row[1] == "student 30" {
				gift = float64(giftIn(3))
			}
			const rounding = 1e-9
			if number(row[2]) != gift || math.Abs(number(row[4])-(worth*pot-gift)) > rounding {
				t.Errorf("got %v, want a gift of %v to a pot of %v", row, gift, pot)
			}
		}
	}
}

func theOtherQuestionnaires(browser context.Context, t *testing.T) {
	s := newScreen(browser, t, phone, false)
	const members = "currency: EUR\nagents: [{name: ada}, {name: bo}, {name: cy}]\n"

	a := ask(t, bustest.WriteFile(t, "lift.yaml", members+"outcome: vote\noptions: [{name: a new lift, cost: 900}]"))
	_, links := a.links()
	s.open(links[0]).inspect("yes-or-no").fillIn(kb.ArrowDown).shows("Your vote: No")

	a = ask(t, bustest.WriteFile(t, "cycle.yaml", members+"outcome: vote\noptions: [{name: red, cost: 1}, {name: blue, cost: 1}]"))
	_, links = a.links()
	for i, ranking := range [][]int{{1, 2, 3}, {2, 3, 1}, {3, 1, 2}} {
		a.want(http.StatusSeeOther, links[i], answerOf(ranking...))
	}
	s.open(a.printed("organiser")).press("Decide").shows("No decision was reached", "go round in a circle").inspect("cycle")
	s.must(chromedp.Do(s.ctx, chromedp.Click(chromedp.CSS("[value=lindahl]"))))
	s.press("Change the rule").shows("0 of 3 have answered")
	s.open(links[0]).inspect("options").fillIn("4", "0").shows("red: 4 EUR")

	a = ask(t, bustest.WriteFile(t, "park.yaml", members+
		"budget: 900\nprojects: [{name: playground, cost: 800}, {name: trees, cost: 500}, {name: bench, cost: 100}]"))
	_, links = a.links()
	s.open(links[0]).fillIn("", " ", " ").shows("You support: trees You support: bench").inspect("projects")
	a.want(http.StatusSeeOther, links[1], url.Values{"a2": {"1"}})
	a.want(http.StatusSeeOther, links[2], url.Values{})
	s.open(a.printed("organiser")).press("Decide").hides("amounts due").inspect("projects-decided")
	s.open(links[2]).shows("trees", "500").hides("ada").inspect("projects-result")
}
