package store

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"publicgood/internal/disk"
	"publicgood/internal/economy"
)

var (
	noon = time.Date(2026, 3, 14, 12, 0, 0, 0, time.UTC)
	keys = Keys{Organiser: "ORGANISER", Projector: "PROJECTOR", Room: "ROOM"}
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t testing.TB, dir string) *Store {
	t.Helper()
	s, err := Open(dir, keys, noon)
	must(t, err)
	t.Cleanup(func() { _ = s.Close() })
	return s
}

// folderWith returns a new folder whose log has these contents.
func folderWith(t *testing.T, log string) string {
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, LogName), []byte(log), 0o600))
	return dir
}

func read(t *testing.T, path ...string) string {
	data, err := os.ReadFile(filepath.Join(path...))
	must(t, err)
	return string(data)
}

func saving(value float64) Event { return Event{Kind: Save, Name: "ada", Answer: []float64{value}} }

var linkOfAda = Event{Kind: Link, Name: "ada", Token: "A"}

// The folders in the parent package's testdata add what a real meeting stores, with its terms and its result.
func TestFormat1(t *testing.T) {
	golden := read(t, "testdata", "format-1.jsonl")
	dir := t.TempDir()
	must(t, open(t, dir).Append(noon,
		Event{Kind: SetTerms, Terms: map[string]string{"unit_cost": "40"}},
		Event{Kind: SetDeadline, Deadline: Deadline{Given: "1h", At: noon.Add(time.Hour)}},
		linkOfAda,
		Event{Kind: Link, Name: "bo", Token: "B", Joined: "REQUEST"},
		Event{Kind: Link, Name: "cy", Token: "C"},
		Event{Kind: Remove, Name: "cy"},
		saving(3),
		Event{Kind: CloseNow},
		Event{Kind: Decide, Answers: map[string][]float64{"ada": {3}}},
		Event{Kind: Reopen},
		Event{Kind: Restart, Outcome: economy.Lindahl, KeepAnswers: true},
		Event{Kind: EndPeriod, Answers: map[string][]float64{"ada": {3}, "bo": {0}}},
		saving(0.1),
		Event{Kind: Link, Name: "ada", Token: "A2"},
	))
	if diff := cmp.Diff(golden, read(t, dir, LogName)); diff != "" {
		t.Errorf("the log (-want +got):\n%s", diff)
	}

	s := open(t, folderWith(t, golden))
	want := State{
		Keys: keys, Terms: map[string]string{"unit_cost": "40"}, Deadline: Deadline{"1h", noon.Add(time.Hour)}, Outcome: economy.Lindahl,
		Members: []*Member{
			{ID: 0, Name: "ada", Token: "A2", Answer: []float64{0.1}, Answered: noon},
			{ID: 1, Name: "bo", Token: "B", Joined: "REQUEST"},
			{ID: 2, Name: "cy"},
		},
		Periods: []map[string][]float64{{"ada": {3}, "bo": {0}}},
		Missed:  []map[string]bool{{"bo": true}}, Version: 15, Stage: 2,
	}
	if diff := cmp.Diff(want, s.State, cmpopts.IgnoreUnexported(State{})); diff != "" {
		t.Errorf("the state (-want +got):\n%s", diff)
	}
	for token, works := range map[string]bool{"A": false, "A2": true, "B": true, "C": false, "": false} {
		if got := s.Holder(token) != nil; got != works {
			t.Errorf("the token %q works: %v", token, got)
		}
	}
}

func TestACrashMayCutALineAnywhere(t *testing.T) {
	start, err := encode(Event{Kind: Begin, Format: Format}, linkOfAda, saving(1))
	must(t, err)
	last, err := encode(saving(123456789))
	must(t, err)
	for cut := range last {
		dir := folderWith(t, string(start)+string(last[:cut]))
		s := open(t, dir)
		before := s.Named("ada").Answer[0]
		must(t, s.Append(time.Time{}, saving(2)))
		must(t, s.Close())
		next, _ := encode(saving(2))
		if got := read(t, dir, LogName); before != 1 || got != string(start)+string(next) {
			t.Fatalf("with %d bytes of the last line, the answer was %v, and then the log was\n%s", cut, before, got)
		}
	}
}

// faultyLog is a real log whose chosen operations fail. A write that fails leaves all its bytes behind.
type faultyLog struct {
	logFile
	write, sync, truncate error
	synced                bool
}

func (f *faultyLog) WriteAt(data []byte, offset int64) (int, error) {
	f.synced = false
	n, err := f.logFile.WriteAt(data, offset)
	return n, errors.Join(err, f.write)
}

func (f *faultyLog) Sync() error {
	f.synced = f.sync == nil
	return f.sync
}

func (f *faultyLog) Truncate(size int64) error {
	if f.truncate != nil {
		return f.truncate
	}
	return f.logFile.Truncate(size)
}

func TestAFailedWriteLeavesNoTrace(t *testing.T) {
	full := errors.New("no space left on device")
	for name, faults := range map[string]faultyLog{
		"write": {write: full}, "sync": {sync: full}, "write and truncate": {write: full, truncate: full},
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			s := open(t, dir)
			must(t, s.Append(noon, linkOfAda, saving(1)))
			before := read(t, dir, LogName)
			faults.logFile, s.log = s.log, &faults
			if err := s.Append(noon, saving(123456789)); !errors.Is(err, full) || s.Named("ada").Answer[0] != 1 {
				t.Fatalf("got %v, and the answer %v", err, s.Named("ada").Answer)
			}
			if got := read(t, dir, LogName); faults.truncate == nil && got != before {
				t.Errorf("the log is\n%s", got)
			}

			faults = faultyLog{logFile: faults.logFile}
			must(t, s.Append(noon, saving(2)))
			if !faults.synced {
				t.Error("Append returned before the disk had the line")
			}
			must(t, s.Close())
			if got := open(t, dir).Named("ada").Answer[0]; got != 2 {
				t.Errorf("after a restart the answer is %v", got)
			}
		})
	}
}

func TestFoldersThatCannotBeUsed(t *testing.T) {
	const first = `{"event":"begin","format":1}` + "\n"
	for log, want := range map[string]string{
		`{"event":"begin","format":2,"keys":7}` + "\n": ":1: format 2 needs a later release; this one reads format 1",
		"":                         " has no first line",
		`{"event":"close"}` + "\n": ":1: the line is damaged",
		first + "SECRET\n" + first: ":2: the line is damaged",
		first + `{"event":"answer","name":"bo"}` + "\n": `:2: there is no member "bo"`,
		first + `{"event":"merge"}` + "\n":              `:2: the event "merge" is unknown`,
	} {
		dir := folderWith(t, log)
		if _, err := Open(dir, keys, noon); err == nil || !strings.Contains(err.Error(), LogName+want) || read(t, dir, LogName) != log {
			t.Errorf("%q: got %v, want %s", log, err, want)
		}
	}

	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, LinksName), []byte("mine"), 0o600))
	if _, err := Open(dir, keys, noon); err == nil || !strings.Contains(err.Error(), "choose an empty folder") {
		t.Errorf("a folder with the user's own links.csv: %v", err)
	}

	dir = t.TempDir()
	open(t, dir)
	if _, err := Open(dir, keys, noon); !errors.Is(err, disk.ErrLocked) {
		t.Errorf("a folder that is open: %v", err)
	}
}

// BenchmarkAppend stores one answer, in a log that has so many already.
func BenchmarkAppend(b *testing.B) {
	for _, earlier := range []int{1, 1000, 100_000} {
		b.Run(fmt.Sprint(earlier), func(b *testing.B) {
			s := open(b, b.TempDir())
			events := []Event{linkOfAda}
			for i := range earlier {
				name := fmt.Sprint("member ", i)
				events = append(events, Event{Kind: Link, Name: name, Token: name}, Event{Kind: Save, Name: name, Answer: []float64{1}})
			}
			must(b, s.Append(noon, events...))
			for b.Loop() {
				must(b, s.Append(noon, saving(1)))
			}
		})
	}
}
