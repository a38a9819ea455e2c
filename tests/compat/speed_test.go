//go:build integration && unix

package compat

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"publicgood/internal/bus/bustest"
)

// These benchmarks simulate with both planners in turn, and give today's part of
// the first release's time and memory. benchmarks/run runs them.

func BenchmarkWorkbookAgainstTheRelease(b *testing.B) {
	const agents = 100_000
	againstTheRelease(b, writeWorkbookScenario(b, agents), agents)
}

func BenchmarkAMillionAgainstTheRelease(b *testing.B) {
	const agents = 1_000_000
	againstTheRelease(b, writeCityScenario(b, agents), agents)
}

func BenchmarkTenMillionAgainstTheRelease(b *testing.B) {
	const agents = 10_000_000
	againstTheRelease(b, writeCityScenario(b, agents), agents)
}

func againstTheRelease(b *testing.B, scenario string, agents float64) {
	var before, now usage
	for b.Loop() {
		before.add(b, first, scenario)
		now.add(b, current, scenario)
	}
	runs := float64(b.N)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(now.seconds/runs, "s")
	b.ReportMetric(now.bytes/runs/1e6, "MB")
	b.ReportMetric(now.bytes/runs/agents, "bytes/agent")
	b.ReportMetric(now.seconds/before.seconds, "time/release")
	b.ReportMetric(now.cpu/before.cpu, "cpu/release")
	b.ReportMetric(now.bytes/before.bytes, "memory/release")
}

// usage is summed over runs.
type usage struct{ seconds, cpu, bytes float64 }

// add measures through GNU time, since a direct child's peak memory would count this process's too.
func (u *usage) add(b *testing.B, r release, scenario string) {
	var log strings.Builder
	cmd := exec.Command("time", "-f", "%e %U %S %M", filepath.Join(string(r), "planner"), "simulate", scenario, "--summary", "--log-level", "error")
	cmd.Stderr = &log
	if err := cmd.Run(); err != nil {
		b.Fatalf("%s: %v\n%s", r, err, &log)
	}
	var seconds, user, system, kilobytes float64
	lines := strings.Split(strings.TrimSpace(log.String()), "\n") // a long run tells its progress first
	if _, err := fmt.Sscan(lines[len(lines)-1], &seconds, &user, &system, &kilobytes); err != nil {
		b.Fatalf("%s: %v in %q", r, err, &log)
	}
	u.seconds, u.cpu, u.bytes = u.seconds+seconds, u.cpu+user+system, u.bytes+1024*kilobytes
}

func writeCityScenario(b *testing.B, count int) (path string) {
	return bustest.WriteFile(b, "city.yaml", fmt.Sprintf(`max_level: %d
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

// writeWorkbookScenario saves the names as shared strings, as spreadsheets do.
func writeWorkbookScenario(b *testing.B, rows int) (path string) {
	const sheet = "Sheet1"
	book, random := excelize.NewFile(), rand.New(rand.NewPCG(1, 1))
	err := book.SetSheetRow(sheet, "A1", &[]any{"name", "weight", "endowment", "a", "b"})
	for i := 0; i < rows && err == nil; i++ {
		figure := func(least int) float64 { return float64(least+random.IntN(9*least)) / 100 }
		err = book.SetSheetRow(sheet, fmt.Sprint("A", i+2), &[]any{fmt.Sprint("household-", i), figure(100), figure(1_000_000), figure(10), figure(100)})
	}
	dir := b.TempDir()
	path = filepath.Join(dir, "town.yaml")
	const scenario = "max_level: 1e12\nagents:\n  - {file: town.xlsx, utility: log}\n"
	if err := errors.Join(err, book.SaveAs(filepath.Join(dir, "town.xlsx")), os.WriteFile(path, []byte(scenario), 0o600)); err != nil {
		b.Fatal(err)
	}
	return path
}
