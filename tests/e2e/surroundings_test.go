//go:build linux

package e2e_test

import (
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"unsafe"

	"publicgood/internal/agent"
	"publicgood/internal/bus"
	"publicgood/internal/bus/bustest"
	"publicgood/internal/result"
)

// limitFiles makes the process's writes fail beyond this size of file, as on a full disk.
func (p *process) limitFiles(size uint64) {
	p.t.Helper()
	limit := syscall.Rlimit{Cur: size, Max: unlimited}
	_, _, errno := syscall.RawSyscall6(syscall.SYS_PRLIMIT64, uintptr(p.cmd.Process.Pid), syscall.RLIMIT_FSIZE, uintptr(unsafe.Pointer(&limit)), 0, 0, 0)
	if errno != 0 {
		p.t.Fatal(errno)
	}
}

const unlimited = ^uint64(0)

// awaitReadiness waits for /readyz to give this code and say this.
func (p *process) awaitReadiness(want int, says string) {
	p.t.Helper()
	bustest.Eventually(p.t, func() error {
		if code, body := p.get("/readyz"); code != want || !strings.Contains(body, says) {
			return fmt.Errorf("/readyz: %d %s", code, body)
		}
		return nil
	})
}

func wantReason(t *testing.T, r *result.Result, says string) {
	t.Helper()
	if !strings.Contains(r.Reason, says) {
		t.Errorf("the reason is %q, and lacks %q", r.Reason, says)
	}
}

func TestARunOutlastsAFailingDisk(t *testing.T) {
	t.Parallel()
	server, url := startBus(t, "--listen", anyPort, "--store", t.TempDir(), "--metrics", anyPort)
	inMidRun(t, url, func(_ *town, planner *process, _ []*process) *process {
		server.limitFiles(1)
		server.awaitReadiness(http.StatusServiceUnavailable, "file too large")
		planner.awaitReadiness(http.StatusServiceUnavailable, "its disk is probably full")
		server.limitFiles(unlimited)
		server.awaitReadiness(http.StatusOK, "ok")
		planner.awaitReadiness(http.StatusOK, "ok")
		return planner
	})
}

func TestAFullDiskIsNamedAndTheRunResumes(t *testing.T) {
	t.Parallel()
	server, url := startBus(t, "--listen", anyPort, "--store", t.TempDir())
	town := newTown(t, url, "barrier: {timeout: 2m, join_timeout: 10s}")
	town.agentd("ada", "--only", "bo", "--only", "cy").logs("waiting for a planner")
	gate := town.startGate(bus.Flags{})
	planner := town.planner()
	bustest.Receive(t, gate.reached)
	server.limitFiles(1)
	gate.release()
	failed := planner.result(result.Failed)
	wantReason(t, failed, "its disk is probably full")

	server.limitFiles(unlimited)
	server.logs("restarting the bus")
	wantEqual(t, "run", town.planner().result(result.Converged).Run, failed.Run)
}

func TestKeepMakesRoomInAFullStore(t *testing.T) {
	t.Parallel()
	config := bustest.WriteFile(t, "bus.conf", "jetstream { max_file_store: 40000 }")
	server, url := startBus(t, "--listen", anyPort, "--store", t.TempDir(), "--config", config, "--metrics", anyPort)
	town := newTown(t, url, patient)
	start(t, "agentd", town.file, "--nats", url)
	var last *process
	bustest.Eventually(t, func() error {
		last = town.planner()
		bustest.Receive(t, last.exited)
		if last.cmd.ProcessState.Success() {
			return fmt.Errorf("the store has room")
		}
		return nil
	})
	last.exit(1).logs("max_file_store") // the store may have filled before the run began, or during it
	server.awaitReadiness(http.StatusServiceUnavailable, "the store is full")
	town.planner("--keep", "1").result(result.Converged)
	server.awaitReadiness(http.StatusOK, "ok")
}

// crowdFile has more bills than a pipe holds.
const crowdFile = `name: crowd
max_level: 1e6
barrier: {timeout: 2m, join_timeout: 2m}
agents: [{name: resident, count: 2000, endowment: 80, utility: log, params: {a: 0.3, b: 0.7}}]
`

// startPiped starts a command whose standard output is a pipe that nobody reads, and returns the pipe's other end.
func startPiped(t *testing.T, command string, args ...string) (*process, *os.File) {
	t.Helper()
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer writer.Close()
	t.Cleanup(func() { _ = reader.Close() })
	cmd := exec.Command(filepath.Join(binaries, command), args...)
	cmd.Stdout = writer
	return launch(t, cmd), reader
}

func TestAReaderOfBillsThatStallsOrGoesAway(t *testing.T) {
	t.Parallel()
	crowd := &town{t, bustest.WriteFile(t, "crowd.yaml", crowdFile), bustest.StartJetStream(t).URL()}
	planner := crowd.planner("--summary")

	stalled, _ := startPiped(t, "agentd", crowd.file, "--nats", crowd.url, "--metrics", anyPort)
	stalled.logs("reader of the host's bills has stalled")
	stalled.awaitReadiness(http.StatusServiceUnavailable, "stalled")
	stalled.signal(syscall.SIGTERM)
	stalled.exit(0)

	alone, reader := startPiped(t, "agentd", crowd.file, "--nats", crowd.url)
	_ = reader.Close()
	alone.exit(1).logs("could not be printed, so they stay owed: .*broken pipe")

	sound := start(t, "agentd", crowd.file, "--nats", crowd.url, "--once")
	wantEqual(t, "unbilled", len(planner.result(result.Converged).Unbilled), 0)
	wantEqual(t, "bills", len(decode[agent.Bill](t, sound.exit(0).stdout.String())), 2000)
}

func TestAFullDiskLeavesNoTornBill(t *testing.T) {
	t.Parallel()
	town := newTown(t, bustest.StartJetStream(t).URL(), patient)
	path := filepath.Join(t.TempDir(), "bills.jsonl")
	startHost := func() *process {
		host := launch(t, exec.Command("sh", "-c", `exec agentd "$0" --nats "$1" --once >>"$2"`, town.file, town.url, path))
		host.logs("waiting for a planner")
		return host
	}
	host := startHost()
	host.limitFiles(30)
	planner := town.planner()
	host.exit(1).logs("stay owed: .*file too large")
	startHost().exit(0)

	printed, err := os.ReadFile(path)
	wantEqual(t, "error", err, nil)
	wantEqual(t, "bills", len(decode[agent.Bill](t, string(printed))), planner.result(result.Converged).Agents.Len())
}

func TestTheFirstSignalStopsACommandThatIsStuck(t *testing.T) {
	t.Parallel()
	p, reader := startPiped(t, "planner", "simulate", bustest.WriteFile(t, "crowd.yaml", crowdFile), "--json")
	if _, err := reader.Read(make([]byte, 1)); err != nil {
		t.Fatal(err)
	}
	p.signal(syscall.SIGTERM)
	p.exit(result.Interrupted.ExitCode())
}

func TestTheFirstSignalStopsARunWhoseBusIsDown(t *testing.T) {
	t.Parallel()
	server, url := startBus(t, "--listen", anyPort)
	town := newTown(t, url, patient)
	agents, gate := town.startAgents()
	planner := town.planner()
	bustest.Receive(t, gate.reached)
	server.signal(syscall.SIGSTOP)
	for _, p := range append(agents, planner) {
		p.signal(syscall.SIGTERM)
	}
	for _, p := range agents {
		p.exit(result.Interrupted.ExitCode())
	}
	planner.result(result.Interrupted) // a planner that ran out of time to stop would print none
}

func TestASmallMaxPayload(t *testing.T) {
	t.Parallel()
	run := func(maxPayload string) (planner, host *process) {
		url := bustest.StartConfig(t, bustest.WriteFile(t, "bus.conf", "jetstream {}\nmax_payload: "+maxPayload)).URL()
		crowd := &town{t, bustest.WriteFile(t, "crowd.yaml", crowdFile), url}
		return crowd.planner("--summary"), start(t, "agentd", crowd.file, "--nats", url)
	}
	planner, host := run("8KB")
	wantReason(t, planner.result(result.Failed), "max_payload is 8192")
	host.logs("max_payload is 8192")

	planner, _ = run("100KB") // enough for every message, and less than the stored result
	planner.result(result.Converged)
}

func TestOnceEndsWhenAStoredResultIsOnlyReported(t *testing.T) {
	t.Parallel()
	town := newTown(t, bustest.StartJetStream(t).URL(), patient)
	first := start(t, "agentd", town.file, "--nats", town.url, "--once")
	full := exec.Command("sh", "-c", `exec planner run "$0" --nats "$1" >/dev/full`, town.file, town.url)
	launch(t, full).exit(1).logs("no space left")
	bills := decode[agent.Bill](t, first.exit(0).stdout.String())

	second := start(t, "agentd", town.file, "--nats", town.url, "--once")
	second.logs("waiting for a planner")
	wantEqual(t, "run", town.planner().result(result.Converged).Run, bills[0].Run)
	second.exit(0).logs("only reported a stored result")
}
