package faults_test

import (
	"encoding/json"
	"math"
	"os"
	"testing"

	"publicgood/internal/result"
)

// The store holds a finished run that owes ada a bill, and a run that dropped
// ada and was interrupted after two rounds.
func TestARunStoredInFormat1Resumes(t *testing.T) {
	data, err := os.ReadFile("../../internal/planner/journal/testdata/v1/store.json")
	var values map[string]string
	if err != nil || json.Unmarshal(data, &values) != nil {
		t.Fatal("cannot read the store: ", err)
	}
	s := town(t, "barrier: {on_timeout: drop}", 120)
	want := faultFree(t, s, apart, "ada")
	simulate(t, 1, func(w *world) {
		for key, value := range values {
			w.disk.put(key, []byte(value))
		}
		w.startHosts(s, apart[1:])
		p := w.newPlanner(s).start()
		got := w.result(p, result.Partial)
		_, known := values["run."+got.Run+".entry"]
		w.wantEqual("the run is a stored one", known, true)
		w.wantEqual("rounds that were not played again", got.Rounds-int(p.metric("rounds_total", "")), 2)
		w.wantEqual("notes", got.Notes, []string(nil))
		if math.Abs(got.Level/want.Level-1) > s.Tolerance {
			t.Errorf("level %v, want %v", got.Level, want.Level)
		}

		ada := w.startHost(s, apart[0])
		delivered, _ := w.deliverBills(s)
		w.wantEqual("overdue bills", []int{delivered, len(ada.taken)}, []int{1, 1})
	})
}
