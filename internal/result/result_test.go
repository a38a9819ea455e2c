package result

import "testing"

// Scripts depend on these names and codes.
func TestStatuses(t *testing.T) {
	type meaning struct {
		exitCode          int
		solved, resumable bool
	}
	want := map[Status]meaning{
		"converged":     {0, true, false},
		"partial":       {0, true, false},
		"played":        {0, true, false},
		"failed":        {1, false, false},
		"not_converged": {3, false, false},
		"timed_out":     {4, false, true},
		"interrupted":   {130, false, true},
	}
	for _, s := range Statuses() {
		if got := (meaning{s.ExitCode(), s.Solved(), s.Resumable()}); got != want[s] {
			t.Errorf("%s: got %+v, want %+v", s, got, want[s])
		}
		delete(want, s)
	}
	if len(want) > 0 {
		t.Errorf("Statuses lacks %v", want)
	}
}
