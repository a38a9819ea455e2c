//go:build integration

package report

import (
	"context"
	"fmt"
	"net/url"
	"path/filepath"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/google/go-cmp/cmp"

	"publicgood/internal/report/account"
	"publicgood/internal/text"
)

// A tab is a page in headless Chromium that records its requests and console messages.
type tab struct {
	ctx    context.Context
	mu     sync.Mutex
	events []string
}

func openTab(t *testing.T) *tab {
	ctx, cancel := context.WithTimeout(context.Background(), 3*time.Minute)
	t.Cleanup(cancel)
	// No name resolves, so that not even a faulty page could reach the network.
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.NoSandbox, chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"))
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	b := &tab{}
	b.ctx, cancel = chromedp.NewContext(ctx, chromedp.WithListener(b.record))
	t.Cleanup(cancel)
	return b
}

func (b *tab) record(event any) {
	b.mu.Lock()
	defer b.mu.Unlock()
	switch e := event.(type) {
	case *network.EventRequestWillBeSent:
		b.events = append(b.events, "request "+e.Request.URL)
	case *log.EventEntryAdded:
		b.events = append(b.events, "log "+e.Entry.Text)
	case *runtime.EventConsoleAPICalled, *runtime.EventExceptionThrown:
		b.events = append(b.events, fmt.Sprintf("script %T", e))
	}
}

// show opens the sample's report from disk, and returns its address.
func (b *tab) show(t *testing.T, s sample, width int64) string {
	t.Helper()
	dir := t.TempDir()
	must(t, prepare(t, dir, "").Write(s.result, s.trace, true))
	return b.open(t, dir, width)
}

func (b *tab) open(t *testing.T, dir string, width int64) string {
	t.Helper()
	address := (&url.URL{Scheme: "file", Path: filepath.ToSlash(filepath.Join(dir, "report.html"))}).String()
	must(t, chromedp.Do(b.ctx, chromedp.EmulateViewport(width, 800), chromedp.Navigate(address)))
	return address
}

func (b *tab) takeEvents() []string {
	b.mu.Lock()
	defer b.mu.Unlock()
	events := b.events
	b.events = nil
	return events
}

func (b *tab) expect(t *testing.T, expression string, want ...string) {
	t.Helper()
	got, err := chromedp.Run(b.ctx, chromedp.Evaluate[[]string](expression))
	must(t, err)
	if !slices.Equal(got, want) {
		t.Errorf("%s (-want +got):\n%s", expression, cmp.Diff(want, got))
	}
}

// layoutFaults lists what sticks out of its place, and chart labels that collide.
const layoutFaults = `(() => {
	const faults = [], page = document.documentElement;
	if (page.scrollWidth > page.clientWidth) faults.push("the page scrolls sideways");
	for (const e of document.querySelectorAll(".figure"))
		if (e.scrollWidth > e.clientWidth) faults.push(e.textContent + " does not fit its card");
	for (const e of document.querySelectorAll(".scroll:has(.titled)"))
		if (e.scrollWidth > e.clientWidth) faults.push("the projects in " + e.parentNode.id + " scroll sideways");
	const labels = [...document.querySelectorAll("svg text")].filter(e => getComputedStyle(e).display != "none").map(e => [e.textContent, e.getBoundingClientRect()]);
	labels.forEach(([name, a], i) => {
		if (a.width == 0 || a.left < 0 || a.right > page.clientWidth) faults.push(name + " is out of sight");
		for (const [other, b] of labels.slice(0, i))
			if (a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom) faults.push(name + " overlaps " + other);
	});
	return faults;
})()`

// named returns some of the samples of games and elections.
func named(names ...string) []sample {
	return slices.DeleteFunc(slices.Concat(gameSamples(), electionSamples()), func(s sample) bool { return !slices.Contains(names, s.name) })
}

func TestPageInChromium(t *testing.T) {
	b := openTab(t)
	all := append(slices.Concat(samples(), named("pledges", "hostile-game", "by-shares", "hostile-election")),
		sample{"large", crowd(100_000, lognormal(9000, 0.6)), descent(9)},
		sample{"skewed", crowd(200, lognormal(1e9, 2.5)), descent(250)},
		sample{"narrow", crowd(200, lognormal(123456, 1e-6)), descent(2)},
	)
	for _, s := range all {
		for _, width := range []int64{360, 1200} {
			t.Run(fmt.Sprint(s.name, "-", width), func(t *testing.T) {
				address := b.show(t, s, width)
				b.expect(t, `[document.querySelector("h1").innerText]`, account.Of(s.result).Verdict)
				b.expect(t, `[...document.querySelectorAll("script, img, #injected")].map(e => e.outerHTML)`)
				b.expect(t, layoutFaults)
				if s.name == "hostile" {
					var names []string
					for _, name := range append([]string{s.result.Scenario}, hostileNames...) {
						names = append(names, text.Printable(name))
					}
					b.expect(t, `[...document.querySelectorAll("header bdi, #payments bdi")].map(e => e.textContent)`, names...)
					b.expect(t, `[document.title]`, s.result.Scenario+": converged")
				}
				if diff := cmp.Diff([]string{"request " + address}, b.takeEvents()); diff != "" {
					t.Errorf("requests and console messages (-want +got):\n%s", diff)
				}
			})
		}
	}

	comparison, games, elections := t.TempDir(), t.TempDir(), t.TempDir()
	compareGames(t, games, town())
	compareElections(t, elections)
	compare(t, Destination{Dir: comparison})
	for _, dir := range []string{comparison, games, elections, sweep(t, "step", "1e-9", "1e-6", "0.001", "1"), sweep(t, "utility", hostileNames[:6]...)} {
		for _, width := range []int64{360, 1200} {
			address := b.open(t, dir, width)
			b.expect(t, layoutFaults)
			if diff := cmp.Diff([]string{"request " + address}, b.takeEvents()); diff != "" {
				t.Errorf("requests and console messages (-want +got):\n%s", diff)
			}
		}
	}
}
