//go:build unix

package e2e_test

import (
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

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
