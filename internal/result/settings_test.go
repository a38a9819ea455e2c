package result

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"publicgood/internal/economy"
)

func TestStoredSettingsAreReadAsValuesAndWrittenUnchanged(t *testing.T) {
	const stored = `{"a_later_key":[1.50],"currency":"EUR","fixed_cost":5,"options":[{"cost":30,"name":"patch"}],` +
		`"outcome":"vote","seed":4611686018427387905}`
	var got Settings
	if err := json.Unmarshal([]byte(stored), &got); err != nil {
		t.Fatal(err)
	}
	good := economy.Good{FixedCost: 5, Options: []economy.Option{{Name: "patch", Cost: 30}}}
	want := Settings{
		Terms: economy.Terms{Outcome: economy.Vote, Floor: math.Inf(-1), Good: good},
		Words: economy.Words{Currency: "EUR"},
		Seed:  1<<62 + 1,
	}
	if diff := cmp.Diff(want, got, cmpopts.IgnoreFields(got, "ByKey")); diff != "" {
		t.Errorf("-want +got:\n%s", diff)
	}
	if written, err := json.Marshal(got); err != nil || string(written) != stored {
		t.Errorf("got %s and %v, want %s", written, err, stored)
	}
}

func TestAResultWithoutSettingsIsWrittenWithoutThem(t *testing.T) {
	var r Result
	if err := json.Unmarshal([]byte(`{"format":1}`), &r); err != nil {
		t.Fatal(err)
	}
	if written, err := json.Marshal(r); err != nil || strings.Contains(string(written), "settings") {
		t.Errorf("got %s and %v", written, err)
	}
}
