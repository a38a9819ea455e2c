package scenario

import (
	"slices"
	"strings"
	"testing"
	"time"

	"publicgood/internal/economy"
)

// networksOf returns each agent's record with nothing but its figures of the network.
func networksOf(s *Scenario) (agents []economy.Agent) {
	for _, a := range agentsOf(s) {
		agents = append(agents, economy.Agent{Delay: a.Delay, Loss: a.Loss, SilentFrom: a.SilentFrom})
	}
	return agents
}

func TestEachAgentDrawsItsOwnNetwork(t *testing.T) {
	const count = 2000
	s := mustLoad(t, `agents:
- {name: a, count: 2000, benefit: x, delay: {uniform: [10ms, 1s]}, loss: {uniform: [0, 20%]}, leaves_after: {uniform: [0, 4]}}
- {name: b, count: 2000, benefit: x, delay: {lognormal: {median: 20ms, sigma: 1}}}`, "", whole)
	agents := networksOf(s)
	var seconds, loss float64
	var silentFrom [5]int
	for _, a := range agents[:count] {
		if a.Delay < 10*time.Millisecond || a.Delay > time.Second || a.Loss > 0.2 {
			t.Fatalf("out of bounds: %+v", a)
		}
		seconds, loss = seconds+a.Delay.Seconds()/count, loss+a.Loss/count
		silentFrom[a.SilentFrom]++
	}
	var delays []time.Duration
	for _, a := range agents[count:] {
		delays = append(delays, a.Delay)
	}
	slices.Sort(delays)
	const samplingError = 0.1 // relative; it is more than three standard errors of each of these figures
	for what, ratio := range map[string]float64{
		"mean delay": seconds / 0.505, "mean loss": loss / 0.1, "median delay": delays[count/2].Seconds() / 0.02,
		"leavers after 0 or 1 rounds": float64(silentFrom[1]+silentFrom[2]) / (count / 2),
		"leavers after 2 or 3 rounds": float64(silentFrom[3]+silentFrom[4]) / (count / 2),
	} {
		if ratio < 1-samplingError || ratio > 1+samplingError {
			t.Errorf("%s: got %v times the expected", what, ratio)
		}
	}
	wantEqual(t, strings.Contains(s.Sources[0].String(), "delay uniform from 10ms to 1s"), true)

	built, err := Build(Data{Source: "d", Members: []Values{s.Member(7), {
		"name": "b-1", "benefit": "x", "delay": Values{"lognormal": Values{"median": 20 * time.Millisecond, "sigma": 1}},
	}}}, whole)
	if err != nil {
		t.Fatal(err)
	}
	wantEqual(t, networksOf(built), []economy.Agent{agents[7], agents[count]})
}

func TestANetworkFigureStaysWithinItsBounds(t *testing.T) {
	for field, want := range map[string]string{
		"delay: {uniform: [1, 5]}":                     "must be a duration with its unit",
		"delay: {uniform: [-1s, 5s]}":                  "delay.uniform must be 0 or more",
		"delay: {uniform: [5s, 20ms]}":                 "in that order (got [5s, 20ms])",
		"delay: {uniform: [0s, 60w]}":                  "at most a year",
		"delay: {lognormal: {median: 0s, sigma: 1}}":   "median must be positive",
		"delay: {lognormal: {median: 1s, sigma: 5}}":   "at most a year, but lognormal with median 1s and sigma 5 can give 7.77e+12 days",
		"delay: {lognormal: {median: 1s, sigma: 500}}": "can overflow",
		"loss: {uniform: [0, 2]}":                      "loss must be from 0 to 1, but uniform from 0 to 2 can give 2",
		"loss: {lognormal: {median: 0.1, sigma: 1}}":   "loss must be from 0 to 1, but lognormal",
		"leaves_after: -1":                             "leaves_after must be a number of rounds from 0 to 1e9",
		"leaves_after: 2.5":                            "without a fraction",
		"leaves_after: 1e30":                           "from 0 to 1e9",
		"leaves_after: {uniform: [-3, 3]}":             "can give -3",
	} {
		_, err := loadText(t, "agents:\n- {name: a, benefit: x, "+field+"}", "", whole)
		wantError(t, err, `s.yaml:2: agent "a": `)
		wantError(t, err, want)
	}
}

const networkTable = "agents:\n- file: t.csv\n  benefit: x\n  columns: {delay: Ping, loss: loss, leaves_after: Stays}\n"

func TestATableGivesTheNetworkOnlyIfItsColumnsAreChosen(t *testing.T) {
	const rows = "name,Ping,loss,Stays\nada,20ms,0.25,0\nbo,,0,\ncy,1m 30s,1,7\n"
	s := mustLoad(t, networkTable+"  delay: 1s\n", rows, whole)
	wantEqual(t, networksOf(s), []economy.Agent{
		{Delay: 20 * time.Millisecond, Loss: 0.25, SilentFrom: 1}, {Delay: time.Second}, {Delay: 90 * time.Second, Loss: 1, SilentFrom: 8},
	})
	wantEqual(t, s.MayHaveLeavers(), true)

	const unchosen = "name,delay,leaves_after\nada,20ms,3\n"
	s = mustLoad(t, "agents: [{file: t.csv, benefit: x}]", unchosen, whole)
	wantEqual(t, networksOf(s), []economy.Agent{{}})
	wantEqual(t, len(s.Warnings), 2)
	wantEqual(t, s.MayHaveLeavers(), false)
	wantEqual(t, mustLoad(t, "agents: [{file: t.csv}]", unchosen, Options{View: Public}).PrivateFields, nil)

	for row, want := range map[string]string{
		"20,0,1": "delay must be a duration with its unit", "-1s,0,1": "delay must be 0 or more", "60w,0,1": "at most a year",
		"1s,2,1": "loss must be from 0 to 1", "1s,0,1.5": "without a fraction",
	} {
		_, err := loadText(t, networkTable, "name,Ping,loss,Stays\nada,"+row+"\n", whole)
		wantError(t, err, "t.csv: row 2, column ")
		wantError(t, err, want)
	}
}

func TestAParameterOrAnOptionKeepsAColumnWithTheNameOfANetworkFigure(t *testing.T) {
	const entry, rows = "agents:\n- file: t.csv\n  columns: {loss: Damage}\n", "name,Damage\nada,0.5\n"
	ownFile := whole
	ownFile.View = Private
	for _, c := range []struct {
		yaml, csv string
		options   Options
	}{
		{entry + "  benefit: loss*x\n", rows, whole},
		{entry + "  benefit: x\n  claims: {benefit: loss*x}\n", rows, whole},
		{entry, "name,Damage,benefit\nada,0.5,loss*x\n", whole},
		{"options: [{name: loss, cost: 1}]\n" + entry, rows, whole},
		{entry, rows, ownFile},
		{entry + "  benefit: x\n  plays: loss*2\n", rows, whole},
	} {
		a := agentsOf(mustLoad(t, c.yaml, c.csv, c.options))[0]
		isParameter := slices.Contains(slices.Concat(a.Preference.Values, a.Claims.Values, a.Plays.Values), 0.5)
		if a.Loss != 0 || !isParameter {
			t.Errorf("%s\ngives %+v", c.yaml, a)
		}
	}
}
