package simulate

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestOnlyAgentsThatLeaveTogetherShareAHost(t *testing.T) {
	const roster = `agents:
- {name: stays, count: 1200, benefit: sqrt(x)}
- {name: late, count: 30, benefit: sqrt(x), leaves_after: 9}
- {name: early, count: 2, benefit: sqrt(x), leaves_after: 3}`
	for _, c := range []struct {
		text      string
		hosts     int
		wantSizes []int
		wantNote  bool
	}{
		{roster, 0, []int{300, 300, 300, 300, 2, 30}, false},
		{roster, 2, []int{616, 616}, true},
		{"agents: [{name: a, count: 1004, benefit: sqrt(x), leaves_after: 1}]", 0, []int{1004}, false},
		{"agents: [{name: a, count: 1004, benefit: sqrt(x), leaves_after: {uniform: [0, 1e9]}}]", 0, []int{251, 251, 251, 251}, true},
		{"agents: [{name: a, count: 1004, benefit: sqrt(x), loss: {uniform: [0, 0.1]}}]", 0, []int{251, 251, 251, 251}, true},
		{"agents: [{name: a, count: 1004, benefit: sqrt(x), delay: 1ms}]", 0, []int{251, 251, 251, 251}, false},
	} {
		parties := partiesOf(t, c.text, c.hosts)
		var sizes []int
		for _, group := range parties.groups {
			sizes = append(sizes, group.Len())
		}
		hasNote := strings.Contains(fmt.Sprint(parties.Problem.Notes), "share a host")
		if !slices.Equal(sizes, c.wantSizes) || hasNote != c.wantNote {
			t.Errorf("%s\non %d hosts: got sizes %v and the notes %q", c.text, c.hosts, sizes, parties.Problem.Notes)
		}
	}
}

func TestAnAgentThatLeavesAfterTheLastRoundIsNotMissed(t *testing.T) {
	const text = "outcome: lindahl\nagents: [{name: a, benefit: 9*sqrt(x)}, {name: b, benefit: 5*ln(1 + x)%s}]"
	want := converge(t, partiesOf(t, fmt.Sprintf(text, ""), 0), Gains)
	got := converge(t, partiesOf(t, fmt.Sprintf(text, fmt.Sprint(", leaves_after: ", want.Rounds)), 0), Gains)
	if !got.Agents.Equal(want.Agents) || len(got.Notes) > 0 {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
