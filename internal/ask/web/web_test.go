package web

import (
	"log/slog"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"publicgood/internal/ask"
	"publicgood/internal/ask/store"
)

// site is a meeting with its pages, behind a reverse proxy that gives them a prefix.
type site struct {
	t       *testing.T
	dir     string
	meeting *ask.Meeting
	address Address
	handler http.Handler
}

const roof = `
currency: EUR
outcome: lindahl
options: [{name: patch, cost: 90}]
agents: [{name: ada}, {name: bo}, {name: cy}]
`

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newSite(t *testing.T, scenario string) *site {
	s := &site{t: t, dir: t.TempDir()}
	file := filepath.Join(t.TempDir(), "s.yaml")
	must(t, os.WriteFile(file, []byte(scenario), 0o600))
	plan, err := ask.ReadPlan(file, ask.PlanOptions{Room: true})
	must(t, err)
	s.address, err = ParseAddress("https://example.org/roof/")
	must(t, err)
	registry, log := prometheus.NewRegistry(), slog.New(slog.DiscardHandler)
	s.meeting, err = ask.Open(t.Context(), plan, ask.Options{
		Dir: s.dir, LinkOf: s.address.Member, Now: time.Now, Registry: registry, Log: log,
	})
	must(t, err)
	t.Cleanup(func() { _ = s.meeting.Close() })
	s.handler = NewServer(s.meeting, s.address, registry, log).Handler
	return s
}

// send makes a request with a form, which may be empty. headers are names and values in turn.
func (s *site) send(method, link, form string, headers ...string) *httptest.ResponseRecorder {
	r := httptest.NewRequest(method, link, strings.NewReader(form))
	r.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	for i := 0; i < len(headers); i += 2 {
		r.Header.Set(headers[i], headers[i+1])
	}
	w := httptest.NewRecorder()
	s.handler.ServeHTTP(w, r)
	return w
}

// want is send for a request that must get the given status code. It returns the page.
func (s *site) want(code int, method, link, form string, headers ...string) string {
	s.t.Helper()
	w := s.send(method, link, form, headers...)
	_, page, _ := strings.Cut(w.Body.String(), "</style>")
	if w.Code != code {
		s.t.Errorf("%s %s: got status %d, want %d\n%s", method, link, w.Code, code, page)
	}
	return page
}

func (s *site) link(member int) string {
	_, people := s.meeting.People()
	return people[member].Link
}

func (s *site) organiser() string { return s.address.Organiser(s.meeting) }

// stored returns all that the meeting has on disk.
func (s *site) stored() string {
	log, err := os.ReadFile(filepath.Join(s.dir, store.LogName))
	must(s.t, err)
	return string(log)
}

// everyRoute calls visit for each route that has a key, with the key that is right for it.
func (s *site) everyRoute(visit func(method string, linkWith func(key string) string, rightKey string)) {
	keys := map[string]string{
		"m": path.Base(s.link(0)), "o": s.meeting.Keys.Organiser, "p": s.meeting.Keys.Projector, "r": s.meeting.Keys.Room,
	}
	for pattern := range (&server{meeting: s.meeting}).routes() {
		if method, route, _ := strings.Cut(pattern, " "); strings.Contains(route, "{key}") {
			visit(method, func(key string) string {
				return s.address.String() + strings.NewReplacer("{key}", key, "{id}", "1").Replace(route)
			}, keys[route[1:2]])
		}
	}
}

const anyForm = "a1=5&name=di&confirmed=yes"

func TestAKeyOpensOnlyItsOwnPages(t *testing.T) {
	s := newSite(t, roof)
	replaced, removed := path.Base(s.link(0)), path.Base(s.link(2))
	s.want(http.StatusSeeOther, "POST", s.organiser()+"/members/0/replace", "")
	s.want(http.StatusSeeOther, "POST", s.organiser()+"/members/2/remove", "")
	s.want(http.StatusSeeOther, "POST", s.link(0), "a1=95")
	before, refusal := s.stored(), s.want(http.StatusNotFound, "GET", s.address.String()+"/nothing", "")
	s.everyRoute(func(method string, linkWith func(string) string, right string) {
		keys := s.meeting.Keys
		for _, key := range []string{path.Base(s.link(0)), keys.Organiser, keys.Projector, keys.Room, replaced, removed, right[1:], right + "A", "%00"} {
			if key != right && s.want(http.StatusNotFound, method, linkWith(key), anyForm) != refusal {
				t.Errorf("%s %s tells more than that the link is wrong", method, linkWith(key))
			}
		}
	})
	if s.stored() != before {
		t.Error("a wrong key has changed something")
	}
}

func TestNeitherAGetNorACrossSitePostChangesAnything(t *testing.T) {
	s := newSite(t, roof)
	s.want(http.StatusSeeOther, "POST", s.link(1), "a1=95")
	before := s.stored()
	s.everyRoute(func(method string, linkWith func(string) string, key string) {
		w := s.send("GET", linkWith(key)+"?"+anyForm, "")
		for name, want := range map[string]string{
			"Content-Security-Policy": "default-src 'none'", "Cache-Control": "no-store", "Referrer-Policy": "same-origin",
		} {
			if got := w.Header().Get(name); !strings.Contains(got, want) || strings.Contains(got, "unsafe") {
				t.Errorf("%s has the %s %q", linkWith(key), name, got)
			}
		}
		if method == "POST" {
			s.want(http.StatusForbidden, method, linkWith(key), anyForm, "Sec-Fetch-Site", "cross-site")
			s.want(http.StatusForbidden, method, linkWith(key), anyForm, "Origin", "https://other.example.org")
			s.want(http.StatusForbidden, method, linkWith(key), anyForm, "Origin", "null")
		}
	})
	if s.stored() != before {
		t.Error("something has changed")
	}
}

func TestAProxyMayChangeTheHostAndRemoveThePrefix(t *testing.T) {
	s := newSite(t, roof)
	token := path.Base(s.link(0))
	w := s.send("POST", "http://127.0.0.1:8080/m/"+token, "a1=5", "Origin", "https://example.org")
	if got := w.Header().Get("Location"); got != "/roof/m/"+token {
		t.Errorf("got status %d, and the location %q", w.Code, got)
	}
}

func TestRequestsBeyondTheLimits(t *testing.T) {
	s := newSite(t, roof)
	before := s.stored()
	s.want(http.StatusRequestEntityTooLarge, "POST", s.link(0), "a1=5&x="+strings.Repeat("x", maxBodyBytes))
	s.want(http.StatusBadRequest, "POST", s.link(0), "a1=%zz")
	s.want(http.StatusBadRequest, "POST", s.link(0), `{"a1": 5}`, "Content-Type", "application/json")

	attempts := 0
	for s.send("POST", s.address.Room(s.meeting), "name=ada").Code != http.StatusTooManyRequests && attempts < 10*joinBurst {
		attempts++
	}
	if attempts < joinBurst || attempts == 10*joinBurst {
		t.Errorf("the room refused to hurry after %d attempts", attempts)
	}
	if s.stored() != before {
		t.Error("something has changed")
	}
}

func TestARoomLeadsBackToTheSameMember(t *testing.T) {
	s := newSite(t, roof)
	room := s.address.Room(s.meeting)
	request := regexp.MustCompile(`name="request" value="(\w+)"`).FindStringSubmatch(s.want(http.StatusOK, "GET", room, ""))[1]
	first := s.send("POST", room, "name=di&request="+request)
	cookie, err := http.ParseSetCookie(first.Header().Get("Set-Cookie"))
	must(t, err)
	if !cookie.HttpOnly || !cookie.Secure {
		t.Errorf("the cookie is %v", cookie)
	}
	held := cookie.Name + "=" + cookie.Value
	for what, w := range map[string]*httptest.ResponseRecorder{
		"a double click":  s.send("POST", room, "name=di&request="+request),
		"a later visit":   s.send("GET", room, "", "Cookie", held),
		"the back button": s.send("POST", room, "name=another", "Cookie", held),
	} {
		if got := w.Header().Get("Location"); "https://example.org"+got != s.link(3) {
			t.Errorf("%s leads to %q", what, got)
		}
	}
	s.want(http.StatusUnprocessableEntity, "POST", room, "name=di")
	s.want(http.StatusSeeOther, "POST", s.organiser()+"/members/3/replace", "")
	s.want(http.StatusOK, "GET", room, "", "Cookie", held)
}

func TestUsersTextStaysTextAndAnswersStayPrivate(t *testing.T) {
	const markup, answer = `"><i id=injected>`, "73519"
	quoted := strconv.Quote(markup)
	s := newSite(t, "outcome: lindahl\ngood: "+quoted+"\ncurrency: "+quoted+"\noptions: [{cost: 90, name: "+quoted+"}]\n"+
		"agents: [{name: ada}, {name: "+quoted+"}]")
	s.want(http.StatusSeeOther, "POST", s.link(1), "a1="+answer)
	check := func(what, page string) {
		if strings.Contains(page, "<i id") || strings.Contains(strings.ReplaceAll(page, ",", ""), answer) {
			t.Errorf("%s has markup or another member's answer:\n%s", what, page)
		}
	}
	check("a mistyped form", s.want(http.StatusUnprocessableEntity, "POST", s.link(0), "a1="+url.QueryEscape(markup)))
	check("a name that is taken", s.want(http.StatusUnprocessableEntity, "POST", s.address.Room(s.meeting), "name="+url.QueryEscape(markup)))
	check("a wrong code", s.want(http.StatusOK, "GET", s.address.String()+"/?code="+url.QueryEscape(markup), ""))
	for range 2 { // before and after the decision
		s.everyRoute(func(_ string, linkWith func(string) string, key string) {
			if w := s.send("GET", linkWith(key), ""); strings.HasPrefix(w.Header().Get("Content-Type"), "text/html") {
				check(linkWith(key), regexp.MustCompile(`Record \S+|sha256-\S+|/[A-Z0-9]{8,}`).ReplaceAllString(w.Body.String(), ""))
			}
		})
		s.want(http.StatusSeeOther, "POST", s.organiser()+"/decide", "confirmed=yes")
	}
}

func TestTheOrganiserIsToldWhyThereIsNoDecision(t *testing.T) {
	const twoOptions = "options: [{name: red, cost: 10}, {name: blue, cost: 12}]\nagents: [{name: ada}, {name: bo}, {name: cy}]\n"
	for _, c := range []struct {
		outcome     string
		answers     []string
		why         string
		offersRules bool
	}{
		{"lindahl", []string{"a1=1&a2=1"}, "Too few have answered", false},
		{"vote", []string{"a1=1&a2=2&a3=3"}, "Too few have answered", false},
		{"vote", []string{"a1=1&a2=2&a3=3", "a1=2&a2=3&a3=1", "a1=3&a2=1&a3=2"}, "go round in a circle", true},
		{"voluntary", []string{"a1=11&a2=0", "a1=0&a2=5"}, "The gifts did not settle", true},
	} {
		s := newSite(t, twoOptions+"outcome: "+c.outcome)
		for i, form := range c.answers {
			s.want(http.StatusSeeOther, "POST", s.link(i), form)
		}
		s.want(http.StatusSeeOther, "POST", s.organiser()+"/decide", "confirmed=yes")
		page := s.want(http.StatusOK, "GET", s.organiser(), "")
		if !strings.Contains(page, c.why) || strings.Contains(page, "Change the rule") != c.offersRules {
			t.Errorf("%s with %v:\n%s", c.outcome, c.answers, page)
		}
		if page := s.want(http.StatusOK, "GET", s.link(0), ""); !strings.Contains(page, "No decision was reached") {
			t.Errorf("%s with %v tells a member\n%s", c.outcome, c.answers, page)
		}
		s.want(http.StatusNotFound, "GET", s.organiser()+"/due.csv", "")
	}
}

func TestAddresses(t *testing.T) {
	for _, given := range []string{"example.org", "ftp://example.org", "https://", "https://a:b@example.org", "https://example.org/?a", "https://example.org/a b"} {
		if address, err := ParseAddress(given); err == nil {
			t.Errorf("%s gives %s", given, address.String())
		}
	}
	var own []net.Addr
	for _, ip := range []string{"127.0.0.1", "169.254.3.4", "2001:db8::1", "192.168.1.7"} {
		own = append(own, &net.IPNet{IP: net.ParseIP(ip)})
	}
	if got, alone := mostReachable(own).String(), mostReachable(own[:3]).String(); got != "192.168.1.7" || alone != "127.0.0.1" {
		t.Errorf("got %s, and without a network %s", got, alone)
	}
}
