package result

import (
	stdjson "encoding/json"
	"reflect"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"
	jsonv1 "github.com/go-json-experiment/json/v1"
)

func TestAnAllocationAndAnElectionEachKeepTheirCost(t *testing.T) {
	results := map[string]Result{
		`"level":2,"cost":7`:   {Allocation: &Allocation{Level: 2, Cost: 7}},
		`"budget":10,"cost":7`: {Election: &Election{Budget: 10, Cost: 7, Projects: []Project{{Name: "bench", Cost: 7, Funded: 7}}}},
	}
	for keys, want := range results {
		printed, err := stdjson.Marshal(want)
		stored, storeErr := json.Marshal(&want, jsonv1.DefaultOptionsV1())
		if err != nil || storeErr != nil || string(printed) != string(stored) || !strings.Contains(string(printed), keys) {
			t.Fatalf("want %s in both\n%s (%v)\n%s (%v)", keys, printed, err, stored, storeErr)
		}
		if want.Election != nil && (strings.Contains(string(printed), `"level"`) || strings.Contains(string(printed), `"agents"`)) {
			t.Errorf("an election has a level or agents: %s", printed)
		}
		var read, loaded Result
		if err := stdjson.Unmarshal(printed, &read); err != nil || !reflect.DeepEqual(read, want) {
			t.Errorf("encoding/json read %+v (%v), want %+v", read, err, want)
		}
		if err := json.Unmarshal(stored, &loaded); err != nil || !reflect.DeepEqual(loaded, want) {
			t.Errorf("the store read %+v (%v), want %+v", loaded, err, want)
		}
	}
}
