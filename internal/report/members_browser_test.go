//go:build integration

package report

import (
	"fmt"
	"net/url"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	cdppage "github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"

	"publicgood/internal/economy"
	"publicgood/internal/report/account"
	"publicgood/internal/result"
	"publicgood/internal/text"
)

// fullest is the longest statement that must still print on one page: four options with all their counts, a fund,
// a rounding, an absent member, and a notice of ten full lines.
func fullest() *result.Result {
	r := byBylaws()
	options := append(slices.Clone(r.Settings.Terms.Options),
		economy.Option{Name: "slate, with new gutters and insulation", Cost: 30000})
	set(r, map[string]any{"options": options, "notice": strings.Repeat(strings.Repeat("Pay soon. ", 9)[:89]+"\n", 10)})
	r.Counts = slices.Insert(r.Counts, 3, result.Count{Option: options[3].Name, Versus: result.None, For: 166, Against: 97})
	r.Counts = append(r.Counts, result.Count{Option: "tiles", Versus: options[3].Name, For: 97, Against: 166})
	return r
}

// printedSheets returns how many sheets the open page prints on, if they are as narrow as A4 and as short as Letter.
func (b *tab) printedSheets(t *testing.T) int {
	t.Helper()
	const width, height = 8.27, 11 // inches
	printed, err := chromedp.Call(b.ctx, cdppage.PrintToPDF, cdppage.PrintToPDFParams{PaperWidth: width, PaperHeight: height})
	must(t, err)
	return len(regexp.MustCompile(`/Type\s*/Page\b`).FindAll(printed.Data, -1))
}

func TestMemberPagesInChromium(t *testing.T) {
	b := openTab(t)
	others := []sample{{name: "fullest", result: fullest()}, {name: "town", result: town()}}
	for _, s := range slices.Concat(billedSamples(), others, named("penalised", "by-shares")) {
		dir, r := t.TempDir(), s.result
		writeWithStatements(t, dir, r)
		files := map[int]string{-1: "public.html"} // by the member whose page it is
		for member, name := range statementNames(r) {
			if member == r.Agents.Len()-1 {
				files[member] = "statements/" + name + ".html"
			}
		}
		for member, file := range files {
			t.Run(fmt.Sprint(s.name, "-", member), func(t *testing.T) {
				address := (&url.URL{Scheme: "file", Path: filepath.ToSlash(filepath.Join(dir, file))}).String()
				must(t, chromedp.Do(b.ctx, chromedp.EmulateViewport(360, 800), chromedp.Navigate(address)))
				b.expect(t, layoutFaults)
				b.expect(t, `[...document.querySelectorAll("script, img, #injected, [style]")].map(e => e.outerHTML)`)
				b.expect(t, `[getComputedStyle(document.body).boxSizing]`, "border-box") // the policy allows the style sheet
				shown, err := chromedp.Run(b.ctx, chromedp.Evaluate[string](`document.documentElement.innerText`))
				must(t, err)
				checkDiscreet(t, strings.ReplaceAll(shown, hostileNames[2], ""), r, member)
				if member >= 0 {
					b.expect(t, `[document.querySelector("h1 bdi").textContent]`, r.Agents.Names.At(member))
					var notice []string
					for line := range strings.Lines(r.Settings.Notice) {
						notice = append(notice, text.Printable(strings.TrimRight(line, "\r\n")))
					}
					b.expect(t, `[...document.querySelectorAll(".notice p")].map(e => e.textContent)`, notice...)
				}
				hasLongCount := member < 0 && len(r.Settings.Terms.Options) > 4 // the public page shows every count
				hasSections := member < 0 && len(account.PublicSections(r, economy.MaxPeriods)) > 0
				if sheets := b.printedSheets(t); sheets != 1 && !hasLongCount && !hasSections {
					t.Errorf("the page prints on %d sheets", sheets)
				}
				if events := b.takeEvents(); len(events) != 1 || !strings.HasPrefix(events[0], "request file:") {
					t.Errorf("want one request and no console message, got %q", events)
				}
			})
		}
	}
}

func TestTheComparisonShowsEveryRulesBills(t *testing.T) {
	dir := t.TempDir()
	c, err := StartComparison(economy.Bracket, Destination{Dir: dir, Stdout: &strings.Builder{}})
	must(t, err)
	for _, outcome := range []economy.Outcome{economy.Welfare, economy.Lindahl, economy.Voluntary, economy.Vote, economy.Clarke} {
		r := crowd(24, lognormal(123_456, 0.1))
		r.Outcome, r.Agents.Gains = outcome, r.Agents.Contributions
		c.Add(r)
	}
	must(t, c.Finish(false))
	b := openTab(t)
	for _, width := range []int64{1000, 1440} {
		b.open(t, dir, width)
		b.expect(t, `[...document.querySelectorAll(".scroll")].filter(e => e.scrollWidth > e.clientWidth).map(e => e.parentNode.id)`)
	}
}
