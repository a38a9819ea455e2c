package main

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"publicgood/internal/cli"
)

// enrollWithCopies enrols a pair of agents into dir/enrolment.
func enrollWithCopies(t *testing.T, dir string, flags ...string) (code int, complaint string) {
	t.Helper()
	file := filepath.Join(dir, "pair.yaml")
	if err := os.WriteFile(file, []byte("max_level: 1\nagents: [{name: ada}, {name: bo}]\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	var stderr strings.Builder
	args := append([]string{"enroll", file, "--out", filepath.Join(dir, "enrolment")}, flags...)
	code = cli.Run(t.Context(), name, description, &commands{}, args, io.Discard, &stderr)
	return code, stderr.String()
}

func requireOnlyCopy(t *testing.T, dir, original string) {
	t.Helper()
	entries, err := os.ReadDir(dir)
	if err != nil || len(entries) != 1 {
		t.Fatalf("%s holds %v (%v), want one file", dir, entries, err)
	}
	want, _ := os.ReadFile(original)
	got, err := os.ReadFile(filepath.Join(dir, filepath.Base(original)))
	if err != nil || !bytes.Equal(got, want) {
		t.Errorf("the copy of %s differs from it (%v)", original, err)
	}
	copied, _ := entries[0].Info()
	if source, _ := os.Stat(original); copied.Mode() != source.Mode() {
		t.Errorf("the copy has mode %v, want %v", copied.Mode(), source.Mode())
	}
}

func TestEnrollCopiesFollowTheEnrolment(t *testing.T) {
	dir := t.TempDir()
	ada, bus := filepath.Join(dir, "ada"), filepath.Join(dir, "bus")
	copies := []string{"--copy", "agents/ada.creds=" + ada, "--copy", "bus.conf=" + bus}

	if code, complaint := enrollWithCopies(t, dir, copies...); code != 0 {
		t.Fatalf("exit code %d: %s", code, complaint)
	}
	requireOnlyCopy(t, ada, filepath.Join(dir, "enrolment", "agents", "ada.creds"))

	code, complaint := enrollWithCopies(t, dir, append(copies, "--revoke", "ada")...)
	if code != 1 || !strings.Contains(complaint, "--copy agents/ada.creds") {
		t.Errorf("copying revoked credentials: exit code %d, %q", code, complaint)
	}
	requireOnlyCopy(t, bus, filepath.Join(dir, "enrolment", "bus.conf"))
}

func TestEnrollRefusesMalformedCopies(t *testing.T) {
	for _, value := range []string{"bus.conf", "bus.conf=", "=somewhere", "../pair.yaml=somewhere"} {
		if code, complaint := enrollWithCopies(t, t.TempDir(), "--copy", value); code != 2 || !strings.Contains(complaint, "FILE=DIR") {
			t.Errorf("--copy %s: exit code %d, %q", value, code, complaint)
		}
	}
}
