package report

import (
	"encoding/json"
	"errors"
	"maps"
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/result"
)

// settingsOf returns the settings that have these keys, with the typed values that the keys give.
func settingsOf(byKey map[string]any) (settings result.Settings) {
	encoded, err := json.Marshal(byKey)
	if err := errors.Join(err, json.Unmarshal(encoded, &settings)); err != nil {
		panic(err)
	}
	settings.ByKey = byKey
	return settings
}

// set changes some of a sample's settings.
func set(r *result.Result, changes map[string]any) {
	maps.Copy(r.Settings.ByKey, changes)
	r.Settings = settingsOf(r.Settings.ByKey)
}

// lights is a problem in money. Its members' marginal benefits are 40 − 2x, 30 − x and 20 − x.
func lights() *result.Result {
	r := town()
	r.Scenario, r.Outcome, r.Rounds = "high street", economy.Lindahl, 5
	r.Settings = settingsOf(map[string]any{"outcome": "lindahl", "unit_cost": 42.0, "good": "street lights", "unit": "lamps", "currency": "EUR", "seed": 1})
	r.Allocation, r.Agents, r.Curves = &result.Allocation{Level: 12, Cost: 504, Surplus: new(288.0)}, result.Agents{}, &result.Curves{}
	for x := 0.5; x <= 24; x += 0.5 {
		r.Curves.Levels, r.Curves.Sum = append(r.Curves.Levels, x), append(r.Curves.Sum, 90-4*x)
	}
	for _, m := range []struct {
		name       string
		top, slope float64
	}{{"bakery", 40, 2}, {"pharmacy", 30, 1}, {"bookshop", 20, 1}} {
		price, curve := m.top-12*m.slope, result.Curve{Name: m.name}
		r.Agents = result.AgentsOf(append(r.Agents.Rows(), result.Agent{Name: m.name, Contribution: 12 * price, Share: price / 42, UnitPrice: &price, Gain: new(72 * m.slope)})...)
		for _, x := range r.Curves.Levels {
			curve.Values = append(curve.Values, m.top-m.slope*x)
		}
		r.Curves.Members = append(r.Curves.Members, curve)
	}
	return r
}

// roof is a choice between options, with a tax and a member who loses.
func roof() *result.Result {
	r := lights()
	r.Scenario, r.Outcome = "roof", economy.Clarke
	r.Settings = settingsOf(map[string]any{"good": "a new roof", "currency": "$", "options": []economy.Option{{Name: "patch", Cost: 3000}, {Name: "tiles", Cost: 9000}, {Name: "Welsh slate, by hand", Cost: 21000}}})
	r.Allocation = &result.Allocation{Level: 2, Option: "tiles", Cost: 9000, Surplus: new(4600.0)}
	r.Curves = &result.Curves{Levels: []float64{1, 2, 3}, Sum: []float64{5000, 14000, 19000}}
	r.Agents = result.AgentsOf(
		result.Agent{Name: "top floor", Contribution: 3000, Tax: new(400.0), Gain: new(4600.0)},
		result.Agent{Name: "first floor", Contribution: 3000, Tax: new(0.0), Gain: new(1000.0)},
		result.Agent{Name: "ground floor", Contribution: 3000, Tax: new(0.0), Gain: new(-1000.0)},
	)
	return r
}

// closingIn is a trace in which each agent's level nears the result's, and its price its share.
func closingIn(r *result.Result, rounds int) []result.Round {
	trace := descent(rounds)
	for k := range trace {
		for i, a := range r.Agents.All() {
			off := math.Cos(float64(i)*2+math.Log(float64(k+1))) / math.Sqrt(float64(k+1))
			trace[k].Agents = append(trace[k].Agents, result.Exchange{
				Name:     a.Name,
				Quoted:   map[string]float64{"price": 0.01, "personal_price": a.Share * (1 - off)},
				Answered: map[string]float64{"level": r.Level * (1 + off), "contribution": a.Contribution},
			})
		}
	}
	return trace
}

// moneySamples have what format 1 lacked.
func moneySamples() []sample {
	variant := func(name string, r *result.Result, change func(*result.Result)) sample {
		change(r)
		return sample{name, r, descent(5)[:1]}
	}
	apart := func(r *result.Result) {
		r.Curves, r.Surplus = nil, nil
		r.Agents.Gains = nil
	}
	return []sample{
		variant("lights", lights(), func(*result.Result) {}),
		variant("lights-apart", lights(), apart),
		variant("roof", roof(), func(*result.Result) {}),
		variant("roof-apart", roof(), apart),
		variant("whole-tied", lights(), func(r *result.Result) {
			set(r, map[string]any{"levels": "whole", "fixed_cost": 10.0})
			r.LevelOpen = true
			r.Curves = &result.Curves{}
			for x := 1.0; x <= 20; x++ {
				r.Curves.Levels, r.Curves.Sum = append(r.Curves.Levels, x), append(r.Curves.Sum, 90-4*x)
			}
		}),
		variant("lie", lights(), func(r *result.Result) {
			r.Lie = &result.Lie{HonestLevel: 14, Count: 1, Liars: []result.Liar{{Name: "bakery", Gained: new(20.5)}}, Gained: new(20.5), Others: new(-31.0)}
		}),
		variant("held-back", town(), func(r *result.Result) {
			r.Binding, r.Notes = []string{"endowment", "max_level"}, []string{`town.csv:9: "Total" looks like a sum of the rows above; --set last_row=8 leaves it out`}
			for i := range r.Agents.Len() {
				r.Agents.Weights = append(r.Agents.Weights, float64(1+i%2))
			}
		}),
		variant("hostile-words", lights(), func(r *result.Result) {
			set(r, map[string]any{"good": hostileNames[0], "unit": hostileNames[2], "currency": hostileNames[6] + `"<img>`})
			r.Curves.Members[0].Name, r.Curves.Members[1].Name = hostileNames[1], hostileNames[8]
		}),
		{"closing-in", town(), closingIn(town(), 3000)},
	}
}
