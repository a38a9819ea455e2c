//go:build unix

package e2e_test

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/csv"
	"fmt"
	"io"
	"maps"
	"net"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/prometheus/client_golang/prometheus/testutil/promlint"

	"publicgood/internal/bus/bustest"
)

// asking is a running `planner ask`.
type asking struct {
	*process
	dir, address string
	args         []string
	client       *http.Client // reaches the server whatever the host of a link, and follows no redirect
}

// ask starts `planner ask` on a new folder. Its links have a host name, since browsers trust loopback more than a real host.
func ask(t testing.TB, scenario string, flags ...string) *asking {
	t.Helper()
	a := &asking{dir: filepath.Join(t.TempDir(), "data"), address: bustest.FreeAddresses(t, 1)[0]}
	_, port, _ := strings.Cut(a.address, ":")
	a.args = append([]string{"ask", scenario, "--data", a.dir, "--listen", a.address, "--url", "http://ask.test:" + port}, flags...)
	transport := &http.Transport{
		MaxIdleConnsPerHost: 1000,
		DialContext: func(ctx context.Context, network, _ string) (net.Conn, error) {
			return new(net.Dialer).DialContext(ctx, network, a.address)
		},
	}
	t.Cleanup(transport.CloseIdleConnections)
	a.client = &http.Client{Transport: transport, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	a.await(start(t, "planner", a.args...))
	return a
}

// await takes a new process of the server, and waits until it serves.
func (a *asking) await(p *process) {
	p.t.Helper()
	a.process = p
	a.client.CloseIdleConnections()
	a.printed("links")
}

// crash kills the server without warning, and runs the same command again.
func (a *asking) crash() {
	a.t.Helper()
	a.kill()
	a.await(start(a.t, "planner", a.args...))
}

// printed waits for a line such as "organiser: URL" on standard output, and returns its value.
func (a *asking) printed(label string) (value string) {
	a.t.Helper()
	bustest.Eventually(a.t, func() error {
		match := regexp.MustCompile(`(?m)^` + label + `: (.*)\n`).FindStringSubmatch(a.stdout.String())
		if match == nil {
			return fmt.Errorf("no line %q has been printed", label)
		}
		value = match[1]
		return nil
	})
	return value
}

// links returns the names and the links in links.csv.
func (a *asking) links() (names, links []string) {
	a.t.Helper()
	rows := rowsOfCSV(a.t, readFile(a.t, a.dir, "links.csv"))
	wantEqual(a.t, "the columns of links.csv", rows[0], []string{"name", "link"})
	for _, row := range rows[1:] {
		names, links = append(names, row[0]), append(links, row[1])
	}
	return names, links
}

func rowsOfCSV(t testing.TB, text string) [][]string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

// try gets a page, or posts a form if that is not nil. For a redirect, it returns the new location as the body.
func (a *asking) try(link string, form url.Values) (code int, body string, err error) {
	var response *http.Response
	if form == nil {
		response, err = a.client.Get(link)
	} else {
		response, err = a.client.PostForm(link, form)
	}
	if err != nil {
		return 0, "", err
	}
	defer func() { _ = response.Body.Close() }()
	data, err := io.ReadAll(response.Body)
	if location, noLocation := response.Location(); noLocation == nil {
		return response.StatusCode, location.String(), err
	}
	return response.StatusCode, string(data), err
}

// want is try for a request that must get the given status code.
func (a *asking) want(want int, link string, form url.Values) string {
	a.t.Helper()
	code, body, err := a.try(link, form)
	if err != nil || code != want {
		a.t.Fatalf("got status %d and error %v, want status %d\n%s", code, err, want, body[strings.Index(body, "<body")+1:])
	}
	return body
}

// answerOf returns the form that has these values in its fields, in order.
func answerOf[T any](values ...T) url.Values {
	form := url.Values{}
	for i, value := range values {
		form.Set("a"+strconv.Itoa(i+1), fmt.Sprint(value))
	}
	return form
}

// savedAmount returns the amount in the first field of a member's form, or 0 if that is empty.
func (a *asking) savedAmount(link string) int {
	a.t.Helper()
	amount, _ := strconv.Atoi(regexp.MustCompile(`name="a1" value="(\d*)"`).FindStringSubmatch(a.want(http.StatusOK, link, nil))[1])
	return amount
}

// people writes a scenario in which so many people say what one option is worth.
func people(t testing.TB, count int) string {
	return bustest.WriteFile(t, "bench.yaml", fmt.Sprintf(
		"currency: EUR\noutcome: lindahl\noptions: [{name: bench, cost: 900}]\nagents: [{name: member, count: %d}]\n", count))
}

func TestAskLosesNoAnswerWhenItIsKilled(t *testing.T) {
	t.Parallel()
	const members, crashes, mostPosts = 8, 6, 100_000
	a := ask(t, people(t, members))
	organiser := a.printed("organiser")
	_, links := a.links()
	receipted := make([]int, members) // Each member's amounts rise, so a later one may have been stored as well.
	for crash := range crashes {
		var receipts atomic.Int64
		var posting sync.WaitGroup
		for i, link := range links {
			posting.Go(func() {
				for range mostPosts {
					if code, _, _ := a.try(link, answerOf(receipted[i]+1)); code != http.StatusSeeOther {
						return
					}
					receipted[i]++
					if receipts.Add(1) == int64(5+7*crash) {
						_ = a.cmd.Process.Kill() // while the other members' posts are under way
					}
				}
			})
		}
		posting.Wait()
		a.crash()
		for i, link := range links {
			if saved := a.savedAmount(link); saved != receipted[i] && saved != receipted[i]+1 {
				t.Fatalf("after crash %d, member %d has %d, and had a receipt for %d", crash+1, i+1, saved, receipted[i])
			}
		}
		if receipts.Load() < 5 {
			t.Fatalf("only %d answers got a receipt", receipts.Load())
		}
	}
	wantEqual(t, "the organiser's link", a.printed("organiser"), organiser)
}

func TestAskGivesNoReceiptOnAFullDisk(t *testing.T) {
	t.Parallel()
	a := ask(t, people(t, 2))
	_, links := a.links()
	a.kill()
	// Under a limit on the size of files, the system writes the part of a line that fits and refuses the rest.
	full := func() *process {
		return launch(t, exec.Command("sh", append([]string{"-c", `ulimit -f 4 && exec planner "$@"`, "sh"}, a.args...)...))
	}
	a.await(full())
	last := 0
	for code := http.StatusSeeOther; code == http.StatusSeeOther && last < 1000; {
		if code, _, _ = a.try(links[0], answerOf(last+1)); code == http.StatusSeeOther {
			last++
		}
	}
	page := a.want(http.StatusServiceUnavailable, links[0], answerOf(4321))
	wantHolds(t, page, "Not saved", "such as a full disk", `value="4321"`)
	if last == 0 || strings.Contains(page, "is saved") {
		t.Errorf("%d answers were saved, and then the page was\n%s", last, page)
	}
	a.want(http.StatusServiceUnavailable, a.printed("organiser")+"/decide", url.Values{"confirmed": {"yes"}})
	a.logs("cannot save a change.*file too large")

	a.kill()
	a.await(full())
	wantEqual(t, "the answer after a restart on the full disk", a.savedAmount(links[0]), last)
	a.crash()
	a.want(http.StatusSeeOther, links[1], answerOf(7))
	a.crash()
	wantEqual(t, "the answers once there is room", []int{a.savedAmount(links[0]), a.savedAmount(links[1])}, []int{last, 7})
}

func TestAskKeepsSecretsOutOfItsLogAndMetrics(t *testing.T) {
	t.Parallel()
	a := ask(t, people(t, 3), "--room", "--metrics", anyPort, "--log-level", "debug")
	_, links := a.links()
	organiser := a.printed("organiser")
	joined := a.want(http.StatusSeeOther, a.printed("room"), url.Values{"name": {"Zebedee"}})
	a.want(http.StatusSeeOther, links[0], answerOf(73519))
	a.want(http.StatusSeeOther, joined, answerOf(86243))
	a.want(http.StatusUnprocessableEntity, links[1], answerOf("95173 or so"))
	a.want(http.StatusNotFound, links[1]+"X", nil)
	a.want(http.StatusNotFound, links[1]+"/unknown", nil)
	a.want(http.StatusOK, a.printed("projector"), nil)
	a.want(http.StatusSeeOther, organiser+"/decide", url.Values{"confirmed": {"yes"}})

	series := a.metrics()
	for name, want := range map[string]float64{
		"ask_people": 4, "ask_answered": 2, `runs_total{status="converged"}`: 1,
		`ask_requests_total{code="303",route="POST /m/{key}"}`: 2,
	} {
		wantEqual(t, name, series[name], want)
	}
	code, _ := a.get("/readyz")
	wantEqual(t, "/readyz", code, http.StatusOK)
	_, metrics := a.get("/metrics")
	if problems, err := promlint.New(strings.NewReader(metrics)).Lint(); err != nil || len(problems) > 0 {
		t.Errorf("%v, %+v", err, problems)
	}

	a.signal(syscall.SIGTERM)
	told := a.exit(0).stderr.String() + metrics
	wantHolds(t, told, `route="POST /m/{key}"`)
	for _, link := range append(links, joined, organiser, a.printed("room"), a.printed("projector"), "/Zebedee", "/member-1") {
		if secret := path.Base(link); strings.Contains(told, secret) {
			t.Errorf("%s is in the log or the metrics", secret)
		}
	}
	if answer := regexp.MustCompile(`[^.\d:](73519|86243|95173)\b`).FindString(a.stderr.String()); answer != "" {
		t.Errorf("the answer %s is in the log", answer)
	}
	if slices.ContainsFunc(slices.Collect(maps.Values(series)), func(v float64) bool { return v == 73519 || v == 86243 }) {
		t.Errorf("an answer is in the metrics: %v", series)
	}
}

func TestAskServesHTTPS(t *testing.T) {
	t.Parallel()
	certificates := bustest.NewCertificates(t)
	a := ask(t, people(t, 1), "--url", "", "--tlscert", certificates.Cert, "--tlskey", certificates.Key)
	authorities := x509.NewCertPool()
	authorities.AppendCertsFromPEM([]byte(readFile(t, certificates.CA)))
	a.client.Transport.(*http.Transport).TLSClientConfig = &tls.Config{RootCAs: authorities}
	_, links := a.links()
	wantHolds(t, links[0], "https://"+a.address+"/m/")
	a.want(http.StatusSeeOther, links[0], answerOf(5))
}

func TestAskRefusesBadInput(t *testing.T) {
	t.Parallel()
	scenario := people(t, 2)
	a := ask(t, scenario)
	_, links := a.links()
	a.want(http.StatusSeeOther, links[0], answerOf(5))
	again := func(flags ...string) *process {
		return start(t, "planner", append([]string{"ask", scenario, "--data", a.dir, "--listen", anyPort}, flags...)...).exit(2)
	}
	again().logs("in use by another process")
	a.kill()
	again("--set", "options.bench.cost=950").logs(`answers to other terms, since these have changed: "options"`)
	again("--closes", "soon").logs("--closes must be a time")
	again("--url", "roof.example.org").logs("--url must be a plain address")
	if info, err := os.Stat(a.dir); err != nil || info.Mode().Perm() != 0o700 {
		t.Errorf("the folder is %v, %v", info.Mode(), err)
	}
}
