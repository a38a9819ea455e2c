package scenario

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"publicgood/internal/economy"
	"publicgood/internal/formula"
)

// parametersOf stands in for the agents' side, which this package may not
// import. A formula's parameters are its lone letters other than x, t, w and y.
func parametersOf(_ economy.Statement, utility string, _ formula.Letters) ([]string, error) {
	switch utility {
	case "log", "cobb-douglas":
		return []string{"a", "b"}, nil
	case "ces":
		return []string{"a", "b", "r"}, nil
	case "quadratic":
		return []string{"a", "b", "c", "d"}, nil
	case "x +":
		return nil, errors.New("ends too soon")
	}
	var names []string
	for _, word := range strings.FieldsFunc(utility, func(r rune) bool { return strings.ContainsRune("+-*/^() ,", r) }) {
		if word == "votes" || word == "loss" || len(word) == 1 && !strings.ContainsAny(word, "xptwy0123456789") {
			names = append(names, word)
		}
	}
	return names, nil
}

var (
	procedures = []economy.Procedure{
		{Outcome: economy.Welfare, Method: economy.Bracket, Tolerance: 1e-9, MaxRounds: 500},
		{Outcome: economy.Welfare, Method: economy.Subgradient, Tolerance: 1e-4, MaxRounds: 100_000, StaleAnswers: true},
		{Outcome: economy.Lindahl, Method: economy.Bracket, Tolerance: 1e-9, MaxRounds: 500},
	}
	whole = Options{ParametersOf: parametersOf, Procedures: procedures}
)

// with is whole with some overrides.
func with(settings ...string) Options {
	o := whole
	o.Set = settings
	return o
}

func parse(path, data string, o Options) (*Scenario, error) {
	f, err := parseFile(path, data)
	if err != nil {
		return nil, err
	}
	return f.Load(o)
}

func utility(text string, names []string, values ...float64) economy.Preference {
	return economy.Preference{Statement: economy.ByUtility, Text: text, Names: names, Values: values}
}

// loadText loads s.yaml from a new working directory, with t.csv beside it.
func loadText(t testing.TB, yaml, csv string, o Options) (*Scenario, error) {
	t.Helper()
	folder := t.TempDir()
	for name, contents := range map[string]string{"s.yaml": yaml, "t.csv": csv} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(contents), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	t.Chdir(folder)
	return Load("s.yaml", o)
}

func mustLoad(t testing.TB, yaml, csv string, o Options) *Scenario {
	t.Helper()
	s, err := loadText(t, yaml, csv, o)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func agentsOf(s *Scenario) []economy.Agent {
	agents := make([]economy.Agent, s.Roster.Names.Len())
	for i := range agents {
		s.Agent(i, &agents[i])
	}
	return agents
}

func wantEqual[T any](t *testing.T, got, want T, options ...cmp.Option) {
	t.Helper()
	if diff := cmp.Diff(want, got, append(options, cmpopts.EquateEmpty())...); diff != "" {
		t.Errorf("(-want +got)\n%s", diff)
	}
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got  %v\nwant %s", err, want)
	}
}
