package enroll_test

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"publicgood/internal/bus"
	"publicgood/internal/bus/bustest"
	"publicgood/internal/enroll"
	"publicgood/internal/messages"
)

const scenario = "town"

var (
	subjects = messages.SubjectsOf(scenario)
	ada      = messages.IdentityOf("ada")
	bo       = messages.IdentityOf("bo")
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// town is an enrolment folder and, once started, its bus.
type town struct {
	*testing.T
	dir    string
	roster []string
	server *bustest.Bus
}

func newTown(t *testing.T, flags enroll.Flags) *town {
	t.Helper()
	w := &town{T: t, dir: filepath.Join(t.TempDir(), "out"), roster: []string{"ada", "bo", "cy", "di"}}
	w.enroll(flags)
	return w
}

func (w *town) start() *town {
	w.Helper()
	w.server = bustest.StartConfig(w.T, w.path("bus.conf"))
	return w
}

func (w *town) path(file string) string { return filepath.Join(w.dir, file) }

func (w *town) try(flags enroll.Flags) (enroll.Report, error) {
	flags.Out = w.dir
	return enroll.Run(context.Background(), enroll.Request{Scenario: scenario, Names: w.roster, Flags: flags})
}

// enroll runs enrolment, and reloads the bus if the report says to.
func (w *town) enroll(flags enroll.Flags) enroll.Report {
	w.Helper()
	report, err := w.try(flags)
	if err == nil && report.Reload && w.server != nil {
		err = w.server.Reload()
	}
	if err != nil {
		w.Fatal(err)
	}
	return report
}

// handOut copies a file out of the folder, as its owner would have it.
func (w *town) handOut(file string) string {
	return bustest.WriteFile(w.T, filepath.Base(file), string(must(os.ReadFile(w.path(file)))))
}

func (w *town) connect(file string) *bus.Conn {
	w.Helper()
	return bustest.Connect(w.T, bus.Flags{NATS: w.server.URL(), Creds: w.path(file)})
}

func (w *town) wantLogin(creds string, want error) {
	w.Helper()
	conn, err := bus.Connect(w.Context(), bus.Options{Flags: bus.Flags{NATS: w.server.URL(), Creds: creds}, Wait: bustest.Patience})
	if err == nil {
		conn.Close()
	}
	if !errors.Is(err, want) {
		w.Errorf("login with %s: got %v, want %v", creds, err, want)
	}
}

func (w *town) wantIdentity(file string, names ...string) {
	w.Helper()
	if got, err := bus.ReadCredentials(w.path(file)); err != nil || got.Identity != messages.IdentityOf(names...) {
		w.Errorf("%s is not for %q: %v", file, names, err)
	}
}

// contents returns every file under dir.
func contents(dir string) map[string]string {
	files := map[string]string{}
	must(0, fs.WalkDir(os.DirFS(dir), ".", func(file string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[file] = string(must(os.ReadFile(filepath.Join(dir, file))))
		}
		return err
	}))
	return files
}
