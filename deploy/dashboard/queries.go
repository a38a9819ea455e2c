package main

import "fmt"

// The queries name no job, so that they suit any Prometheus. They find the chosen
// scenario's processes by their info metrics.
const (
	chosen   = "{scenario=${scenario:doublequote}}" // the default format garbles an apostrophe
	planners = "publicgood_run_info" + chosen
	// planner simulate has hosts too.
	hosts = "(publicgood_agent_info" + chosen + " or " + planners + ")"

	// logFloor keeps a log axis clear of 0, and of values near 1e-16, which hang Grafana 11.2 and older.
	logFloor = "1e-12"
)

var (
	leader  = ofPlanners("publicgood_leader == 1")
	lastEnd = ofPlanners("publicgood_last_run_timestamp_seconds > 0")
)

func ofPlanners(series string) string { return series + " and on (instance) " + planners }

func ofLeader(series string) string { return series + " and on (instance) " + leader }

// ofLatest picks the planner that worked last. That need not be a leader: one that lingers has resigned.
func ofLatest(series string) string {
	return series + " and on (instance) topk(1, " + ofPlanners("publicgood_last_progress_timestamp_seconds > 0") + ")"
}

func latest(series string) string { return "max(" + ofLatest(series) + ")" }

func byRound(series string) string { return "max by (round) (" + ofLatest(series) + ")" }

func ratioByRound(series string) string {
	return byRound("clamp_min(" + series + ", " + logFloor + ")")
}

// orElse gives a query with no result one sample, which has the label and the value.
func orElse(expr, label, text, value string) string {
	return fmt.Sprintf(`(%s) or on () label_replace(vector(%s), %q, %q, "", "")`, expr, value, label, text)
}

func rate(counter, by string) string {
	return fmt.Sprintf("sum by (%s) (%s)", by, ofPlanners("rate("+counter+"[$__rate_interval])"))
}

func busRate(counter string) string { return "sum(rate(" + counter + "[$__rate_interval]))" }

// quantile looks back over a fixed span, since $__rate_interval may be too short to hold a round.
func quantile(q float64, histogram, of, by string) string {
	return fmt.Sprintf("histogram_quantile(%g, sum by (%s) (rate(%s_bucket[2m]) and on (instance) %s))", q, by, histogram, of)
}
