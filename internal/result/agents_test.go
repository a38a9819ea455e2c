package result

import (
	"encoding/json"
	"reflect"
	"strings"
	"testing"
)

func TestAgentsAreAListOfAgentInJSON(t *testing.T) {
	rows := []Agent{
		{Name: "ada", Contribution: 1e-7, Share: 0.5, Tax: new(0.0)},
		{Name: "<bo>", Charge: -1e21, Tax: new(2.0), Gain: new(-1.5)},
		{Name: "Zoë", UnitPrice: new(0.1), Tax: new(3.0), Weight: new(2.0)},
	}
	want, _ := json.Marshal(rows)
	got, err := json.Marshal(AgentsOf(rows...))
	if err != nil || string(got) != string(want) {
		t.Fatalf("got %s and %v, want %s", got, err, want)
	}
	var read Agents
	if err := json.Unmarshal(got, &read); err != nil || !reflect.DeepEqual(read.Rows(), rows) || !read.Equal(AgentsOf(rows...)) {
		t.Errorf("got %+v and %v", read, err)
	}
	rows[2].Gain = new(0.0)
	if read.Equal(AgentsOf(rows...)) {
		t.Error("a missing gain equals one of 0")
	}
	for _, bad := range []string{`{}`, `[1]`, `[{"name": 1}]`} {
		if json.Unmarshal([]byte(bad), &read) == nil {
			t.Errorf("%s was read", bad)
		}
	}
}

func TestFiguresAreTheFieldsOfAnAgent(t *testing.T) {
	agents := AgentsOf(Agent{
		"ada", 1, 2, 3, new(4.0), new(5.0), new(6.0), new(7.0), new(8.0), new(9.0), new(10.0), new(11.0), new(12.0), new(13.0),
	})
	figures := agents.Figures()
	for i := 1; i < reflect.TypeFor[Agent]().NumField(); i++ {
		name, _, _ := strings.Cut(reflect.TypeFor[Agent]().Field(i).Tag.Get("json"), ",")
		if f := figures[i-1]; f.Name != name || f.Values[0] != float64(i) {
			t.Errorf("got %+v for %s", f, name)
		}
	}
}
