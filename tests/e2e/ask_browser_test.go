//go:build unix && integration

package e2e_test

import (
	"context"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/accessibility"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"publicgood/internal/bus/bustest"
)

var screenshots = flag.String("screenshots", "", "save a picture of each page of planner ask in this folder")

// A screen is a window of headless Chromium, which stands for one person's device.
type screen struct {
	t   *testing.T
	ctx context.Context
}

// startChromium returns the context of a browser in which the server's host name leads to loopback, and no other resolves.
func startChromium(t *testing.T) context.Context {
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, append(chromedp.DefaultExecAllocatorOptions[:], chromedp.NoSandbox, chromedp.DisableGPU,
		// These features cost time, by keeping spare processes and pages or by replacing them.
		chromedp.Flag("disable-features", "BackForwardCache,RenderDocument,SpareRendererForSitePerProcess,WebUIOmniboxPopup,WebUIOmniboxAimPopup,Translate"),
		chromedp.Flag("no-proxy-server", true), chromedp.Flag("host-resolver-rules", "MAP ask.test 127.0.0.1, MAP * ~NOTFOUND"))...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	if err := chromedp.Do(ctx); err != nil {
		t.Fatal(err)
	}
	return ctx
}

// newScreen opens a tab of the given width. It fails the test if a page breaks its own policy, or if its script throws.
func newScreen(browser context.Context, t *testing.T, width int64, runsScripts bool) *screen {
	ctx, cancel := chromedp.NewContext(browser, chromedp.WithListener(func(event any) {
		switch e := event.(type) {
		case *log.EventEntryAdded:
			if e.Entry.Source != "network" { // A refusal's status code is reported too.
				t.Errorf("the browser reports: %s", e.Entry.Text)
			}
		case *runtime.EventExceptionThrown:
			t.Errorf("a script threw: %s", e.ExceptionDetails.Text)
		}
	}))
	t.Cleanup(cancel)
	s := &screen{t, ctx}
	s.must(chromedp.Do(ctx, chromedp.EmulateViewport(width, 720)))
	_, err := chromedp.Call(ctx, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: !runsScripts})
	s.must(err)
	return s
}

func (s *screen) must(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
}

// load does something that leads to another page, and waits for that page.
func (s *screen) load(steps ...chromedp.Action[chromedp.Void]) *screen {
	s.t.Helper()
	_, err := chromedp.RunResponse(s.ctx, steps...)
	s.must(err)
	return s
}

func (s *screen) open(link string) *screen {
	s.t.Helper()
	return s.load(chromedp.Navigate(link))
}

// byText finds the button or the link with exactly this text.
func byText(text string) chromedp.Search {
	return chromedp.Search(fmt.Sprintf(`//*[self::button or self::a][normalize-space()=%q]`, text))
}

// press clicks a button or a link.
func (s *screen) press(text string) *screen {
	s.t.Helper()
	return s.load(chromedp.Click(byText(text)))
}

// target returns where the link with this text leads.
func (s *screen) target(text string) string {
	s.t.Helper()
	return s.eval(fmt.Sprintf(`[...document.links].find(a => a.innerText == %q).href`, text))
}

// fillIn uses the keyboard alone: it tabs to the first field, types the keys for each field in turn, and sends the form.
func (s *screen) fillIn(keys ...string) *screen {
	s.t.Helper()
	const mostStopsAbove = 2
	for range mostStopsAbove + 1 {
		s.must(chromedp.Do(s.ctx, chromedp.KeyEvent(kb.Tab)))
		if s.eval(`String(document.activeElement.closest("form") != null)`) == "true" {
			break
		}
	}
	s.must(chromedp.Do(s.ctx, chromedp.KeyEvent(strings.Join(keys, kb.Tab)+kb.Tab)))
	wantEqual(s.t, "what has the focus after the last field", s.eval(`document.activeElement.tagName`), "BUTTON")
	return s.load(chromedp.KeyEvent(kb.Enter))
}

// places returns the keys that choose these places in a ranking.
func places(ranking ...int) (keys []string) {
	for _, place := range ranking {
		keys = append(keys, kb.Home+strings.Repeat(kb.ArrowDown, place))
	}
	return keys
}

func (s *screen) eval(expression string) string {
	s.t.Helper()
	value, err := chromedp.Run(s.ctx, chromedp.Evaluate[string](expression))
	s.must(err)
	return value
}

// visibleText is the page's text, with one space for each run of white space.
const visibleText = `document.body.innerText.replace(/\s+/g, " ")`

// shows checks that the page has each of the texts.
func (s *screen) shows(texts ...string) *screen {
	s.t.Helper()
	wantHolds(s.t, s.eval(visibleText), texts...)
	return s
}

// hides checks that the page's source has none of the texts.
func (s *screen) hides(texts ...string) *screen {
	s.t.Helper()
	source := s.eval(`document.body.outerHTML`)
	for _, text := range texts {
		if strings.Contains(source, text) {
			s.t.Errorf("the page has %q:\n%s", text, s.eval(visibleText))
		}
	}
	return s
}

// comesToShow waits until the page has updated itself to show a text.
func (s *screen) comesToShow(text string) *screen {
	s.t.Helper()
	bustest.Eventually(s.t, func() error {
		got, err := chromedp.Run(s.ctx, chromedp.Evaluate[string](`document.readyState == "complete" ? `+visibleText+` : ""`))
		if err == nil && !strings.Contains(got, text) {
			err = fmt.Errorf("the page lacks %q: %s", text, got)
		}
		return err
	})
	return s
}

var solverTerms = regexp.MustCompile(`(?i)\b(converged|levels?|agents?|hosts?|tolerance|lindahl|equilibrium|surplus|utility)\b`)

// inspect checks what must hold for every page, and saves a picture of it under this name if that is asked for.
func (s *screen) inspect(name string) *screen {
	s.t.Helper()
	if s.eval(`String(document.documentElement.scrollWidth > document.documentElement.clientWidth)`) != "false" {
		s.t.Errorf("%s scrolls sideways", name)
	}
	wantEqual(s.t, name+" has its style sheet", s.eval(`getComputedStyle(document.body).boxSizing`), "border-box")
	if term := solverTerms.FindString(s.eval(visibleText)); term != "" {
		s.t.Errorf("%s has the term %q", name, term)
	}
	tree, err := chromedp.Call(s.ctx, accessibility.GetFullAXTree, accessibility.GetFullAXTreeParams{})
	s.must(err)
	needNames := []string{`"textbox"`, `"combobox"`, `"radio"`, `"checkbox"`, `"button"`, `"link"`, `"image"`}
	for _, node := range tree.Nodes {
		if !node.Ignored && slices.Contains(needNames, string(node.Role.Value)) && string(node.Name.Value) == `""` {
			s.t.Errorf("%s has a %s without a label", name, node.Role.Value)
		}
	}
	if *screenshots != "" {
		picture, err := chromedp.Run(s.ctx, chromedp.FullScreenshot(100))
		s.must(err)
		s.must(os.WriteFile(filepath.Join(*screenshots, name+".png"), picture, 0o600))
	}
	return s
}
