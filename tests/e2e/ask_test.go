//go:build unix

package e2e_test

import (
	"crypto/tls"
	"crypto/x509"
	"maps"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path"
	"regexp"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/prometheus/client_golang/prometheus/testutil/promlint"

	"publicgood/internal/bus/bustest"
)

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

func TestTheCommandsOfTheGuideToAsking(t *testing.T) {
	t.Parallel()
	dir := copyOf(t, "configs", "configs")
	commands := regexp.MustCompile(`(?m)^ *planner ask .*`).FindAllString(readFile(t, root, "docs/ask.md"), -1)
	for _, line := range commands {
		cmd := exec.Command("sh", "-c", "exec "+line+" --listen "+anyPort)
		cmd.Dir = dir
		a := asking{process: launch(t, cmd)}
		wantHolds(t, a.printed("organiser"), "http://127.0.0.1:")
		a.signal(os.Interrupt)
		a.exit(0)
	}
	if len(commands) < 4 {
		t.Errorf("the guide has only the commands %q", commands)
	}
}
