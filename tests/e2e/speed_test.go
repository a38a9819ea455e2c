//go:build linux

package e2e_test

import (
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"publicgood/internal/bus/bustest"
	"publicgood/internal/result"
)

// These benchmarks time whole commands against their peers, turn and turn about,
// and report medians. benchmarks/run runs them; docs/performance.md has the figures.

const peers = root + "/benchmarks/peers/"

// samples collects each figure over a benchmark's iterations.
type samples map[string][]float64

func (s samples) add(unit string, value float64) { s[unit] = append(s[unit], value) }

func (s samples) report(b *testing.B) {
	b.ReportMetric(0, "ns/op")
	for unit, values := range s {
		b.ReportMetric(median(values), unit)
	}
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

// cost is what a finished command took.
type cost struct {
	seconds, cpu, megabytes float64
	stdout                  string
}

// measure runs a command under GNU time, since a child that Go starts inherits our own peak memory.
func measure(b *testing.B, code int, command string, args ...string) cost {
	if !filepath.IsAbs(command) {
		command = filepath.Join(binaries, command)
	}
	dir := b.TempDir()
	out, err := os.Create(filepath.Join(dir, "stdout"))
	if err != nil {
		b.Fatal(err)
	}
	defer func() { _ = out.Close() }()
	var log strings.Builder
	cmd := exec.Command("time", append([]string{"-q", "-f", "%M", "-o", filepath.Join(dir, "peak"), command}, args...)...)
	cmd.Stdout, cmd.Stderr = out, &log
	began := time.Now()
	err = cmd.Run()
	seconds := time.Since(began).Seconds()
	if cmd.ProcessState.ExitCode() != code {
		b.Fatalf("%v: %v\n%s", cmd.Args, err, &log)
	}
	cpu := cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
	return cost{seconds, cpu.Seconds(), decode[float64](b, readFile(b, dir, "peak"))[0] * 1024 / 1e6, readFile(b, out.Name())}
}

func (c cost) result(b *testing.B) result.Result { return decode[result.Result](b, c.stdout)[0] }

func build(b *testing.B, tool string, args ...string) string {
	binary := filepath.Join(b.TempDir(), "peer")
	args[slices.Index(args, "BINARY")] = binary
	if out, err := exec.Command(tool, args...).CombinedOutput(); err != nil {
		b.Fatalf("%v\n%s", err, out)
	}
	return binary
}

// households writes a table of log agents, and returns the optimal level without transfers.
func households(b *testing.B, count int) (path string, level float64) {
	random := rand.New(rand.NewPCG(1, 1))
	var table strings.Builder
	table.WriteString("name,endowment,a,b\n")
	wealth, thrift, taste := make([]float64, count), make([]float64, count), 0.0
	for i := range count {
		a := math.Round(1000+2000*random.Float64()) / 1e4
		wealth[i], thrift[i], taste = math.Round(5e6*math.Exp(0.6*random.NormFloat64()))/100, math.Round(1e4-1e4*a)/1e4, taste+a
		_, _ = fmt.Fprintf(&table, "household-%d,%v,%v,%v\n", i+1, wealth[i], a, thrift[i])
	}
	// At the price taste/x, which makes x optimal, contributions fall as x rises.
	low, high := 1.0, 1e12
	for range 100 {
		level = (low + high) / 2
		paid := 0.0
		for i := range count {
			paid += max(wealth[i]-thrift[i]*level/taste, 0)
		}
		if paid > level {
			low = level
		} else {
			high = level
		}
	}
	return bustest.WriteFile(b, "households.csv", table.String()), level
}

// digits returns how many digits of got are right.
func digits(got, want float64) float64 { return -math.Log10(max(math.Abs(got/want-1), 1e-16)) }

func BenchmarkAgainstIpopt(b *testing.B) {
	ipopt := build(b, "cc", "-O2", "-I/usr/include/coin", "-o", "BINARY", peers+"ipopt_log.c", "-lipopt", "-lm")
	table, level := households(b, 100_000)
	s := samples{}
	for b.Loop() {
		peer := measure(b, 0, ipopt, table, "5e9")
		s.add("ipopt-s", peer.seconds)
		s.add("ipopt-digits", digits(decode[struct{ Level float64 }](b, peer.stdout)[0].Level, level))
		for name, utility := range map[string]string{"family": "log", "formula": "a*log(x) + b*log(w - t)"} {
			file := bustest.WriteFile(b, "s.yaml", fmt.Sprintf("max_level: 5e9\nmin_contribution: 0\nagents: [{file: %q, utility: %q}]", table, utility))
			ours := measure(b, 0, "planner", "simulate", file, "--json")
			s.add(name+"-s", ours.seconds)
			s.add(name+"-times-faster", peer.seconds/ours.seconds)
			s.add(name+"-times-less-cpu", peer.cpu/ours.cpu)
			s.add(name+"-digits", digits(ours.result(b).Level, level))
		}
	}
	s.report(b)
}

func residents(b *testing.B, count int) string {
	return bustest.WriteFile(b, "city.yaml", fmt.Sprintf(`name: city
max_level: %d
min_contribution: 0
barrier: {timeout: 1m}
agents:
  - name: resident
    count: %d
    endowment: {lognormal: {median: 50000, sigma: 0.6}}
    utility: log
    params: {a: {uniform: [0.1, 0.3]}, b: 1}
`, 50_000*count, count))
}

// traced simulates a scenario, and returns the times of its rounds too.
func traced(b *testing.B, code int, file string, args ...string) (cost, []float64) {
	trace := filepath.Join(b.TempDir(), "trace.jsonl")
	whole := measure(b, code, "planner", append([]string{"simulate", file, "--json", "--summary", "--trace", trace}, args...)...)
	var seconds []float64
	for _, round := range decode[result.Round](b, readFile(b, trace)) {
		seconds = append(seconds, round.Seconds)
	}
	return whole, seconds
}

func BenchmarkAMillionAgents(b *testing.B) {
	s := samples{}
	for b.Loop() {
		small, _ := traced(b, 0, residents(b, 100_000))
		large, rounds := traced(b, 0, residents(b, 1_000_000))
		s.add("100k-s", small.seconds)
		s.add("1M-s", large.seconds)
		s.add("times-longer", large.seconds/small.seconds)
		s.add("1M-MB", large.megabytes)
		s.add("1M-rounds", float64(len(rounds)))
		inRounds := 0.0
		for _, seconds := range rounds {
			inRounds += seconds
		}
		s.add("1M-in-rounds-s", inRounds)
	}
	s.report(b)
}

// BenchmarkRulesAgainstLindahl narrows the endowments, since a vote bills everyone alike.
func BenchmarkRulesAgainstLindahl(b *testing.B) {
	file, s := residents(b, 1_000_000), samples{}
	under := func(outcome string) cost {
		whole, rounds := traced(b, 0, file, "--outcome", outcome, "--set", "agents.resident.endowment.lognormal.sigma=0.2")
		s.add(outcome+"-s", whole.seconds)
		s.add(outcome+"-rounds", float64(len(rounds)))
		return whole
	}
	for b.Loop() {
		lindahl := under("lindahl")
		for _, outcome := range []string{"voluntary", "vote"} {
			whole := under(outcome)
			s.add(outcome+"/lindahl", whole.seconds/lindahl.seconds)
			s.add(outcome+"/lindahl-cpu", whole.cpu/lindahl.cpu)
		}
	}
	s.report(b)
}

func BenchmarkTenThousandConnections(b *testing.B) {
	floor := build(b, "go", "build", "-o", "BINARY", peers+"busfloor.go")
	s := samples{}
	for b.Loop() {
		peer := measure(b, 0, floor, "10000")
		bare := decode[map[string]float64](b, peer.stdout)[0]["round_seconds"]
		ours, rounds := traced(b, 0, residents(b, 10_000), "--hosts", "10000")
		s.add("bare-round-s", bare)
		s.add("bare-MB", peer.megabytes)
		s.add("round-s", median(rounds))
		s.add("MB", ours.megabytes)
		s.add("times-bare", median(rounds)/bare)
	}
	s.report(b)
}

func BenchmarkSubgradientRound(b *testing.B) {
	for _, count := range []int{10_000, 100_000, 1_000_000} {
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			s := samples{}
			for b.Loop() {
				whole, rounds := traced(b, 3, residents(b, count), "--method", "subgradient", "--max-rounds", "15")
				s.add("round-ms", median(rounds)*1e3)
				s.add("ns/agent", median(rounds)*1e9/float64(count))
				s.add("MB", whole.megabytes)
			}
			s.report(b)
		})
	}
}

func (p *process) peakMegabytes() float64 {
	status := readFile(p.t, "/proc", strconv.Itoa(p.cmd.Process.Pid), "status")
	return decode[float64](p.t, regexp.MustCompile(`VmHWM:\s*(\d+)`).FindStringSubmatch(status)[1])[0] * 1024 / 1e6
}

// BenchmarkShards runs separate processes on a three-node bus, and requires the answer of a simulation.
func BenchmarkShards(b *testing.B) {
	for _, size := range []struct{ agents, shards int }{{100_000, 4}, {1_000_000, 1}, {1_000_000, 4}, {1_000_000, 8}} {
		b.Run(fmt.Sprintf("%d-agents-%d-shards", size.agents, size.shards), func(b *testing.B) {
			s := samples{}
			for b.Loop() {
				runShards(b, s, residents(b, size.agents), size.shards)
			}
			s.report(b)
		})
	}
}

func runShards(b *testing.B, s samples, file string, count int) {
	want := measure(b, 0, "planner", "simulate", file, "--json", "--summary", "--hosts", fmt.Sprint(count)).result(b)
	nodes, urls := startCluster(b)
	url := strings.Join(urls, ",")
	var shards []*process
	for i := range count {
		cmd := exec.Command(filepath.Join(binaries, "agentd"), file, "--nats", url, "--shard", fmt.Sprintf("%d/%d", i+1, count), "--metrics", anyPort)
		cmd.Stdout = io.Discard // keeping the bills would cost more than printing them
		shards = append(shards, launch(b, cmd))
	}
	for _, shard := range shards {
		shard.logs("waiting for a planner")
	}
	planner := start(b, "planner", "run", file, "--nats", url, "--json", "--summary", "--metrics", anyPort, "--linger", "1h")
	planner.logs("the run has ended")
	series := planner.metrics()
	s.add("planner-MB", planner.peakMegabytes())
	s.add("shard-MB", shards[0].peakMegabytes())
	s.add("shard-solving-s", shards[0].metrics()["agent_solve_duration_seconds_sum"])
	s.add("in-rounds-s", series["round_duration_seconds_sum"])
	planner.signal(os.Interrupt)
	got := planner.result(result.Converged)
	wantSameAnswer(b, got, &want)

	total := 0.0
	for name, value := range series {
		if strings.HasPrefix(name, "message_bytes_total") {
			total += value
		}
	}
	s.add("all-messages-MB", total/1e6)
	s.add("run-s", series["last_run_timestamp_seconds"]-float64(decode[int64](b, planner.logs(`epoch=(\d+)`))[0])/1e3)
	s.add("bytes/quote-round", (series[`message_bytes_total{direction="sent",kind="quote"}`]+
		series[`message_bytes_total{direction="received",kind="answer"}`])/float64(got.Rounds-1))
	for _, p := range append(nodes, shards...) {
		p.kill()
	}
}
