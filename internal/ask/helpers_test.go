package ask

import (
	"log/slog"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/prometheus/client_golang/prometheus"

	"publicgood/internal/result"
)

// trial is a meeting under test, with a clock that the test sets.
type trial struct {
	*Meeting
	t       *testing.T
	dir     string // has the scenario, any table and the folder data
	options PlanOptions
	closes  string
	now     time.Time
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantEqual[T any](t testing.TB, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

func wantError(t testing.TB, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want an error with %q", err, want)
	}
}

func prepare(t *testing.T, options PlanOptions) *trial {
	m := &trial{t: t, dir: t.TempDir(), options: options, now: time.Date(2026, 3, 14, 12, 0, 0, 0, time.UTC)}
	t.Cleanup(m.stop)
	return m
}

// begin opens a meeting about the given scenario.
func begin(t *testing.T, scenario string, options PlanOptions) *trial {
	t.Helper()
	m := prepare(t, options)
	must(t, m.startWith(scenario))
	return m
}

func (m *trial) write(name, contents string) {
	must(m.t, os.WriteFile(filepath.Join(m.dir, name), []byte(contents), 0o600))
}

func (m *trial) stop() {
	if m.Meeting != nil {
		must(m.t, m.Close())
		m.Meeting = nil
	}
}

// startWith replaces the scenario, and starts.
func (m *trial) startWith(scenario string) error {
	m.write("s.yaml", scenario)
	return m.start()
}

// start opens the meeting anew from its folder.
func (m *trial) start() error {
	m.stop()
	plan, err := ReadPlan(filepath.Join(m.dir, "s.yaml"), m.options)
	if err != nil {
		return err
	}
	deadline, err := ReadDeadline(m.closes, m.now)
	must(m.t, err)
	m.Meeting, err = Open(m.t.Context(), plan, Options{
		Dir: filepath.Join(m.dir, "data"), Deadline: deadline, LinkOf: func(token string) string { return token },
		Now: func() time.Time { return m.now }, Registry: prometheus.NewRegistry(), Log: slog.New(slog.DiscardHandler),
	})
	return err
}

func (m *trial) token(name string) string { return m.store.Named(name).Token }

func (m *trial) names() (names []string) {
	_, people := m.People()
	for _, p := range people {
		if p.Link != "" {
			names = append(names, p.Name)
		}
	}
	return names
}

// try sends a form of a stage, with a value for each field.
func (m *trial) try(stage int, name string, values ...float64) error {
	_, err := m.Answer(m.token(name), stage, func(field string) string {
		number, _ := strconv.Atoi(field[1:])
		return strconv.FormatFloat(values[number-1], 'f', -1, 64)
	})
	return err
}

func (m *trial) answer(name string, values ...float64) {
	m.t.Helper()
	must(m.t, m.try(AnyStage, name, values...))
}

func (m *trial) join(names ...string) {
	m.t.Helper()
	for _, name := range names {
		_, err := m.Join(name, "")
		must(m.t, err)
	}
}

func (m *trial) decide() *result.Result {
	m.t.Helper()
	must(m.t, m.Decide(AnyStage))
	return m.Status().Result
}

func (m *trial) dues() string { return string(DuesCSV(m.Status().Result)) }
