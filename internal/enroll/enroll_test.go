package enroll_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/alecthomas/kong"
	"github.com/google/go-cmp/cmp"
	"github.com/nats-io/nats.go"

	"publicgood/internal/bus"
	"publicgood/internal/bus/bustest"
	"publicgood/internal/disk"
	"publicgood/internal/enroll"
)

func wantList(t *testing.T, what string, got []string, want string) {
	t.Helper()
	if got := slices.Sorted(slices.Values(got)); !slices.Equal(got, strings.Fields(want)) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func TestFlagsKeepNamesWhole(t *testing.T) {
	var got enroll.Flags
	must(must(kong.New(&got)).Parse([]string{
		"--out", "d", "--revoke", "Lee, Bo", "--host", "h=a,b", "--cluster", "x,y", "--no-agent-files",
	}))
	want := enroll.Flags{Out: "d", Revoke: []string{"Lee, Bo"}, Host: []string{"h=a,b"}, Cluster: []string{"x", "y"}, AgentFiles: new(false)}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestFirstRun(t *testing.T) {
	w := newTown(t, enroll.Flags{}).start()
	files := contents(w.dir)
	wantList(t, "files", slices.Collect(maps.Keys(files)),
		"agents/ada.creds agents/bo.creds agents/cy.creds agents/di.creds bus.conf enrolment.json planner.creds")
	for _, file := range append(slices.Collect(maps.Keys(files)), ".", "agents") {
		if mode := must(os.Stat(w.path(file))).Mode(); mode.Perm()&0o077 != 0 {
			t.Errorf("%s has mode %v", file, mode)
		}
		if filepath.Ext(file) != ".creds" {
			continue
		}
		if seed := must(bus.ReadCredentials(w.path(file))).Secret; strings.Contains(files["bus.conf"], string(seed)) {
			t.Errorf("bus.conf holds the secret of %s", file)
		}
		must(nats.Connect(w.server.URL(), nats.UserCredentials(w.path(file)))).Close() // any client can read it
	}
	w.wantIdentity("agents/ada.creds", "ada")
	if id := must(bus.ReadCredentials(w.path("planner.creds"))).Identity; id != "" {
		t.Errorf("the planner has identity %s", id)
	}
	w.wantLogin("", bus.ErrMissingCredentials)
	w.wantLogin(newTown(t, enroll.Flags{}).path("agents/ada.creds"), bus.ErrWrongCredentials)
}

func TestLaterRunsAddAndKeep(t *testing.T) {
	w := newTown(t, enroll.Flags{}).start()
	before := contents(w.dir)
	w.roster = []string{"eve", "ada", "bo", "cy"}
	report := w.enroll(enroll.Flags{})
	wantList(t, "written", report.Written, "agents/eve.creds")
	wantList(t, "departed", report.Departed, "di")
	if report.Kept != 5 || report.Reload {
		t.Errorf("report: %+v", report)
	}
	after := contents(w.dir)
	for file := range before {
		if file != "enrolment.json" && before[file] != after[file] {
			t.Errorf("%s changed", file)
		}
	}
	w.wantLogin(w.path("agents/eve.creds"), nil)
}

func TestLostFilesComeBackWithTheSameKey(t *testing.T) {
	w := newTown(t, enroll.Flags{})
	whole := contents(w.dir)
	handedOut := w.handOut("agents/ada.creds")
	must(0, os.Remove(w.path("agents/ada.creds")))
	must(0, os.Remove(w.path("bus.conf")))
	must(0, os.Truncate(w.path("agents/bo.creds"), int64(len(whole["agents/bo.creds"])-10)))
	wantList(t, "written", w.enroll(enroll.Flags{}).Written, "agents/ada.creds agents/bo.creds")

	w.start().wantLogin(handedOut, nil)
	again := w.handOut("agents/ada.creds")
	w.enroll(enroll.Flags{Revoke: []string{"ada"}})
	w.wantLogin(handedOut, bus.ErrRevoked)
	w.wantLogin(again, bus.ErrRevoked)
}

func TestRevokeAndReissue(t *testing.T) {
	w := newTown(t, enroll.Flags{Shards: 2, Host: []string{"pair=ada,bo", "rest=cy,di"}}).start()
	doomed := []string{"agents/ada.creds", "hosts/pair.creds", "hosts/shard-1-of-2.creds"}
	var old []string
	for _, file := range doomed {
		old = append(old, w.handOut(file))
	}
	live, bystander := w.connect("agents/ada.creds"), w.connect("agents/bo.creds")
	heard := listen(bystander, subjects.All())

	report := w.enroll(enroll.Flags{Revoke: []string{"ada"}})
	wantList(t, "revoked", report.Revoked, strings.Join(doomed, " "))
	if err := bustest.Receive(t, live.Fatal()); !errors.Is(err, bus.ErrRevoked) {
		t.Errorf("a live connection got %v", err)
	}
	say(w.connect("planner.creds"), subjects.All(), "prices")
	wantNext(t, heard, "prices")

	report = w.enroll(enroll.Flags{})
	wantList(t, "written while revoked", report.Written, "")
	wantList(t, "barred", report.Barred, "ada")
	wantList(t, "withheld", report.Withheld, strings.Join(doomed[1:], " "))
	for _, file := range doomed {
		if _, left := contents(w.dir)[file]; left {
			t.Errorf("%s is still there", file)
		}
	}

	wantList(t, "reissued", w.enroll(enroll.Flags{Reissue: []string{"ada"}}).Written, strings.Join(doomed, " "))
	w.server.Restart()
	for i, file := range doomed {
		w.wantLogin(old[i], bus.ErrRevoked)
		w.wantLogin(w.path(file), nil)
	}
}

// The server cannot say "revoked" to a client that was away at the time.
func TestRevokedDuringAnOutage(t *testing.T) {
	w := newTown(t, enroll.Flags{}).start()
	conn := w.connect("agents/ada.creds")
	w.server.Close()
	must(w.try(enroll.Flags{Revoke: []string{"ada"}}))
	w.server.Restart()
	if err := bustest.Receive(t, conn.Fatal()); !errors.Is(err, bus.ErrRevoked) {
		t.Errorf("got %v", err)
	}
}

func TestReplacingLeakedCredentials(t *testing.T) {
	w := newTown(t, enroll.Flags{Host: []string{"pair=ada,bo"}}).start()
	for file, flags := range map[string]enroll.Flags{
		"planner.creds":    {ReissuePlanner: true},
		"agents/ada.creds": {Reissue: []string{"ada"}},
		"hosts/pair.creds": {ReissueHost: []string{"pair"}},
	} {
		leaked := w.handOut(file)
		wantList(t, "written", w.enroll(flags).Written, file)
		w.wantLogin(leaked, bus.ErrRevoked)
		w.wantLogin(w.path(file), nil)
	}
	host := w.handOut("hosts/pair.creds")
	w.enroll(enroll.Flags{RevokeHost: []string{"pair"}})
	wantList(t, "written", w.enroll(enroll.Flags{Host: []string{"pair=ada,bo"}}).Written, "")
	w.wantLogin(host, bus.ErrRevoked)
}

func TestHostsFollowTheRoster(t *testing.T) {
	w := newTown(t, enroll.Flags{Shards: 3, AgentFiles: new(false)}).start()
	w.wantIdentity("hosts/shard-1-of-3.creds", "ada", "di")
	w.wantIdentity("hosts/shard-3-of-3.creds", "cy")

	old := w.handOut("hosts/shard-2-of-3.creds")
	w.roster = append(w.roster, "Lee, Eve")
	wantList(t, "written", w.enroll(enroll.Flags{}).Written, "hosts/shard-2-of-3.creds")
	w.wantIdentity("hosts/shard-2-of-3.creds", "bo", "Lee, Eve")
	w.wantLogin(old, bus.ErrRevoked)

	old = w.handOut("hosts/shard-1-of-3.creds")
	w.enroll(enroll.Flags{Shards: 1, Host: []string{`h=di,"Lee, Eve"`, "h=ada,di"}})
	w.wantIdentity("hosts/h.creds", "ada", "di", "Lee, Eve")
	w.wantLogin(old, bus.ErrRevoked)
	wantList(t, "files", slices.Collect(maps.Keys(contents(w.dir))),
		"bus.conf enrolment.json hosts/h.creds hosts/shard-1-of-1.creds planner.creds")

	// An agent with no file of its own can be revoked even after it has left.
	w.roster = []string{"bo"}
	wantList(t, "withheld", w.enroll(enroll.Flags{Revoke: []string{"ada"}}).Withheld, "hosts/h.creds")
}

func TestAnyNameIsSafe(t *testing.T) {
	plain := []string{"ada", "Town Hall", "resident-1", "Zoë", "東京", "a.b_c", "planner", "straße"}
	odd := []string{
		"ADA", "Ada", "STRASSE", "Zoe\u0308", "*", ">", "a.>", "{{name()}}", "", " ", ".", "..", "../../x", "/etc/x", `..\x`, "C:x",
		"-rf", ".hidden", "end.", "CON", "nul.txt", "a\nb", "\x00", "\x1b[2J", "\u202e", "\xff", "\xfe", strings.Repeat("é", 5000),
	}
	parent := t.TempDir()
	w := &town{T: t, dir: filepath.Join(parent, "a", "b"), roster: slices.Concat(plain, odd)}
	report := w.enroll(enroll.Flags{Host: []string{"../../h=ada"}})
	for _, name := range plain {
		w.wantIdentity("agents/"+name+".creds", name)
	}
	var renamed []string
	for _, agent := range report.Renamed {
		w.wantIdentity(agent.File, agent.Name)
		renamed = append(renamed, agent.Name)
	}
	if diff := cmp.Diff(slices.Sorted(slices.Values(odd)), slices.Sorted(slices.Values(renamed))); diff != "" {
		t.Errorf("renamed: %s", diff)
	}
	folded := map[string]bool{}
	for file := range contents(parent) {
		folded[strings.ToLower(file)] = true
		if !slices.Contains([]string{"a/b", "a/b/agents", "a/b/hosts"}, filepath.Dir(file)) {
			t.Errorf("wrote %q", file)
		}
	}
	if want := len(w.roster) + 4; len(folded) != want {
		t.Errorf("%d distinct files, want %d", len(folded), want)
	}
	if text := report.String(); strings.ContainsAny(text, "\x00\x1b\u202e") {
		t.Errorf("the report is not plain text: %q", text)
	}
	slices.Reverse(w.roster)
	wantList(t, "written again", w.enroll(enroll.Flags{}).Written, "")

	star := w.start().connect(report.Renamed[slices.Index(renamed, "*")].File)
	say(star, subjects.From(ada), "forged")
	wantForbidden(t, star)
}

func TestLinksLeadNowhere(t *testing.T) {
	w := newTown(t, enroll.Flags{})
	outside := t.TempDir()
	must(0, os.Symlink(filepath.Join(outside, "file"), w.path("agents/eve.creds")))
	w.roster = []string{"eve"}
	w.enroll(enroll.Flags{})
	must(0, os.Symlink(outside, w.path("hosts")))
	if _, err := w.try(enroll.Flags{Shards: 1}); err == nil || len(contents(outside)) > 0 {
		t.Errorf("wrote %d files outside: %v", len(contents(outside)), err)
	}
}

func TestBadRequestsChangeNothing(t *testing.T) {
	w := newTown(t, enroll.Flags{})
	refuses := func(says string, run func() (enroll.Report, error)) {
		t.Helper()
		before := contents(w.dir)
		if _, err := run(); !errors.Is(err, enroll.ErrBadRequest) || !strings.Contains(err.Error(), says) {
			t.Errorf("got %v, want %q", err, says)
		}
		if !maps.Equal(before, contents(w.dir)) {
			t.Errorf("%s: the folder changed", says)
		}
	}
	for says, flags := range map[string]enroll.Flags{
		`"eve" is neither`:           {Revoke: []string{"ada", "eve"}},
		"both revoked and reissued":  {Revoke: []string{"ada"}, Reissue: []string{"ada"}},
		`no host is named "h"`:       {RevokeHost: []string{"h"}},
		`"eve" is not on the roster`: {Host: []string{"h=ada,eve"}},
		`"h=" is not NAME=`:          {Host: []string{"h="}},
		`"ada" is not NAME=`:         {Host: []string{"ada"}},
		"kept for --shards":          {Host: []string{"Shard-1-of-2=ada"}},
		"4 (got 5)":                  {Shards: 5},
		"4 (got -1)":                 {Shards: -1},
		"all nodes":                  {Cluster: []string{"a"}},
		"node 2":                     {Cluster: []string{"a", "a:6222"}},
		"node 1":                     {Cluster: []string{`a"]}`, "b"}},
		"both --tlscert":             {TLSCA: "ca.pem"},
		"needs --tlsca":              {TLSCert: "c", TLSKey: "k", TLSVerify: true},
		"control characters":         {TLSCert: "c\n", TLSKey: "k"},
	} {
		refuses(says, func() (enroll.Report, error) { return w.try(flags) })
	}
	refuses("a folder of its own", func() (enroll.Report, error) {
		return enroll.Run(context.Background(), enroll.Request{Scenario: "city", Flags: enroll.Flags{Out: w.dir}})
	})

	again := func() (enroll.Report, error) { return w.try(enroll.Flags{}) }
	good := contents(w.dir)["enrolment.json"]
	for enrolment, says := range map[string]string{
		good[:len(good)/2]: "damaged",
		`{"format": 1}`:    "damaged",
		`{"format": 2}`:    "later release",
		strings.ReplaceAll(good, string(ada), "*"): "damaged",
	} {
		must(0, os.WriteFile(w.path("enrolment.json"), []byte(enrolment), 0o600))
		refuses(says, again)
	}
	must(0, os.Remove(w.path("enrolment.json")))
	refuses("but no enrolment.json", again)

	defer must(disk.Lock(w.dir)).Close()
	if _, err := again(); !errors.Is(err, disk.ErrLocked) {
		t.Errorf("during another run: %v", err)
	}
}

func TestReport(t *testing.T) {
	w := newTown(t, enroll.Flags{Host: []string{"pair=ada,bo"}})
	w.roster = []string{"ada", "bo", "cy", "a/b"}
	report := w.enroll(enroll.Flags{Revoke: []string{"ada"}})
	report.Dir = "out"
	want := string(must(os.ReadFile("testdata/report.txt")))
	if diff := cmp.Diff(want, report.String()); diff != "" {
		t.Error(diff)
	}
}

// testdata/format1 is a folder that the first release wrote. It never changes.
func TestOpensFormat1(t *testing.T) {
	w := &town{T: t, dir: t.TempDir(), roster: []string{"ada", "bo", "cy"}}
	for file, text := range contents("testdata/format1") {
		file = w.path(strings.Replace(file, ".golden", ".creds", 1))
		must(0, os.MkdirAll(filepath.Dir(file), 0o700))
		must(0, os.WriteFile(file, []byte(text), 0o600))
	}
	check := func() {
		w.wantIdentity("hosts/pair.creds", "ada", "bo")
		w.wantLogin(w.path("revoked-cy.creds"), bus.ErrRevoked)
		planner := w.connect("planner.creds")
		must(bus.OpenLog(t.Context(), planner, scenario))
		heard := listen(planner, subjects.From("*"))
		say(w.connect("agents/ada.creds"), subjects.From(ada), "reply")
		wantNext(t, heard, "reply")
	}
	w.start()
	check()

	w.roster = append(w.roster, "di")
	wantList(t, "written", w.enroll(enroll.Flags{}).Written, "agents/di.creds")
	check()
	w.wantLogin(w.path("agents/di.creds"), nil)
	handedOut := w.handOut("agents/bo.creds")
	w.enroll(enroll.Flags{Revoke: []string{"bo"}})
	w.wantLogin(handedOut, bus.ErrRevoked)
}

func BenchmarkEnrol10000(b *testing.B) {
	names := make([]string, 10000)
	for i := range names {
		names[i] = fmt.Sprint("resident-", i+1)
	}
	for b.Loop() {
		must(enroll.Run(context.Background(), enroll.Request{Scenario: scenario, Names: names, Flags: enroll.Flags{Out: b.TempDir()}}))
	}
}

func TestEmptyShardsGetNoFile(t *testing.T) {
	w := newTown(t, enroll.Flags{Shards: 6, EmptyShards: true, AgentFiles: new(false)})
	w.wantIdentity("hosts/shard-4-of-6.creds", "di")
	w.roster = w.roster[:1]
	w.enroll(enroll.Flags{EmptyShards: true})
	wantList(t, "files", slices.Collect(maps.Keys(contents(w.dir))), "bus.conf enrolment.json hosts/shard-1-of-6.creds planner.creds")
}

func TestRenameMovesThePermissionsAndKeepsTheStore(t *testing.T) {
	w := newTown(t, enroll.Flags{}).start()
	must(bus.OpenLog(t.Context(), w.connect("planner.creds"), scenario))
	report := must(enroll.Run(context.Background(), enroll.Request{Scenario: "other", Names: w.roster, Flags: enroll.Flags{Out: w.dir, Rename: true}}))
	w.server.Restart()

	planner := w.connect("planner.creds")
	must(must(bus.OpenLog(t.Context(), planner, "other")).Append(t.Context(), "key", nil, 0))
	_, err := must(bus.FindLog(t.Context(), planner, scenario)).Append(t.Context(), "key", nil, 0)
	if !errors.Is(err, bus.ErrForbidden) || !report.Reload {
		t.Errorf("writing to the old name gives %v; reload: %v", err, report.Reload)
	}
}

func TestFilesThatAnEditorGaveAByteOrderMark(t *testing.T) {
	w := newTown(t, enroll.Flags{})
	for file, text := range contents(w.dir) {
		if err := os.WriteFile(w.path(file), []byte("\uFEFF"+text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	w.start().wantLogin(w.path("agents/ada.creds"), nil)
	wantList(t, "written", w.enroll(enroll.Flags{}).Written, "")
}
