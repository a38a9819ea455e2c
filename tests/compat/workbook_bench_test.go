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
)

// BenchmarkWorkbookAgainstTheRelease simulates 100,000 agents from a workbook
// with both planners in turn, and gives today's part of the release's time and memory.
func BenchmarkWorkbookAgainstTheRelease(b *testing.B) {
	scenario := writeWorkbookScenario(b, 100_000)
	var before, now usage
	for b.Loop() {
		before.add(b, released, scenario)
		now.add(b, current, scenario)
	}
	runs := float64(b.N)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(now.seconds/runs, "s")
	b.ReportMetric(now.kilobytes/runs/1000, "MB")
	b.ReportMetric(now.seconds/before.seconds, "time/release")
	b.ReportMetric(now.cpu/before.cpu, "cpu/release")
	b.ReportMetric(now.kilobytes/before.kilobytes, "memory/release")
}

// usage is summed over runs.
type usage struct{ seconds, cpu, kilobytes float64 }

// add measures through GNU time, since a direct child's peak memory would count this process's too.
func (u *usage) add(b *testing.B, r release, scenario string) {
	var report strings.Builder
	cmd := exec.Command("time", "-f", "%e %U %S %M", filepath.Join(string(r), "planner"), "simulate", scenario, "--summary", "--log-level", "error")
	cmd.Stderr = &report
	if err := cmd.Run(); err != nil {
		b.Fatalf("%s: %v\n%s", r, err, &report)
	}
	var seconds, user, system, kilobytes float64
	if _, err := fmt.Sscan(report.String(), &seconds, &user, &system, &kilobytes); err != nil {
		b.Fatalf("%s: %v in %q", r, err, &report)
	}
	u.seconds, u.cpu, u.kilobytes = u.seconds+seconds, u.cpu+user+system, u.kilobytes+kilobytes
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
