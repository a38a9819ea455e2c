//go:build unix

package e2e_test

import (
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"sync"
	"testing"
	"time"
)

// latencies collects how long requests took. It is safe for concurrent use.
type latencies struct {
	mu   sync.Mutex
	took []time.Duration
}

func (l *latencies) since(began time.Time) {
	took := time.Since(began)
	l.mu.Lock()
	defer l.mu.Unlock()
	l.took = append(l.took, took)
}

// milliseconds returns a quantile of some durations.
func milliseconds(took []time.Duration, quantile float64) float64 {
	return slices.Sorted(slices.Values(took))[int(quantile*float64(len(took)-1))].Seconds() * 1000
}

// BenchmarkAsk has 2,000 members open their form, answer and read the receipt, evenly over 50 seconds. Meanwhile
// 200 pages poll as their script does, and one of those is the organiser's. Run it with -benchtime 1x.
func BenchmarkAsk(b *testing.B) {
	const members, pages, span, pause = 2000, 200, 50 * time.Second, 2 * time.Second
	for b.Loop() {
		a := ask(b, people(b, members), "--metrics", anyPort)
		organiser := a.printed("organiser")
		_, links := a.links()
		request := func(want int, link string, form url.Values, timed *latencies) {
			defer timed.since(time.Now())
			if code, _, err := a.try(link, form); code != want {
				b.Errorf("got status %d and error %v, want status %d", code, err, want)
			}
		}

		var saves, polls, views latencies
		var everybody sync.WaitGroup
		for page := range pages {
			everybody.Go(func() {
				time.Sleep(pause * time.Duration(page) / pages)
				for range span / pause {
					if page == 0 {
						request(http.StatusOK, organiser+"/version", nil, &polls)
						request(http.StatusOK, organiser, nil, &views)
					} else {
						request(http.StatusOK, links[page]+"/version", nil, &polls)
					}
					time.Sleep(pause)
				}
			})
		}
		for i, link := range links {
			everybody.Go(func() {
				time.Sleep(span * time.Duration(i) / members)
				request(http.StatusOK, link, nil, &views)
				request(http.StatusSeeOther, link, answerOf(i+1), &saves)
				request(http.StatusOK, link, nil, &views)
			})
		}
		everybody.Wait()
		_, metrics := a.get("/metrics")

		a.crash()
		for i, link := range links {
			wantEqual(b, "the saved answer", a.savedAmount(link), i+1)
		}
		var decision latencies
		request(http.StatusSeeOther, organiser+"/decide", url.Values{}, &decision)
		wantEqual(b, "the rows of due.csv", len(rowsOfCSV(b, a.want(http.StatusOK, organiser+"/due.csv", nil))), 1+members)

		b.ReportMetric(milliseconds(saves.took, 0.5), "save-median-ms")
		b.ReportMetric(milliseconds(saves.took, 0.99), "save-p99-ms")
		b.ReportMetric(milliseconds(saves.took[members*9/10:], 0.5)/milliseconds(saves.took[:members/10], 0.5), "last/first-tenth")
		b.ReportMetric(milliseconds(polls.took, 0.99), "poll-p99-ms")
		b.ReportMetric(milliseconds(views.took, 0.99), "page-p99-ms")
		b.ReportMetric(milliseconds(decision.took, 1), "decide-ms")
		for series, unit := range map[string]struct {
			name  string
			scale float64
		}{"process_resident_memory_bytes": {"resident-MB", 1e-6}, "process_cpu_seconds_total": {"cpu-s", 1}} {
			value, _ := strconv.ParseFloat(regexp.MustCompile(`(?m)^` + series + ` (\S+)`).FindStringSubmatch(metrics)[1], 64)
			b.ReportMetric(value*unit.scale, unit.name)
		}
	}
}
