package result

import (
	"slices"
	"testing"
)

func TestDues(t *testing.T) {
	for name, c := range map[string]struct {
		currency             string
		fund                 *float64
		contributions, taxes []float64
		dues                 []float64
		fundUsed             float64
	}{
		"neither currency nor fund":  {contributions: []float64{1.234}},
		"a currency":                 {currency: "JPY", contributions: []float64{10.5, 10.5}, dues: []float64{11, 10}},
		"an empty fund":              {fund: new(0.0), contributions: []float64{1.234}, dues: []float64{1.23}},
		"a third from the fund":      {fund: new(300.0), contributions: []float64{450, 300, 150}, dues: []float64{300, 200, 100}, fundUsed: 300},
		"more fund than cost":        {fund: new(1e3), contributions: []float64{0.1, 0.2, 99.7}, dues: []float64{0, 0, 0}, fundUsed: 100},
		"one who is paid keeps that": {fund: new(60.0), contributions: []float64{120, -20}, dues: []float64{60, -20}, fundUsed: 60},
		"the fund pays no tax":       {fund: new(500.0), contributions: []float64{50, 50}, taxes: []float64{7.126, 0}, dues: []float64{7.13, 0}, fundUsed: 100},
		"nothing bought":             {fund: new(500.0), contributions: []float64{0, 0}, dues: []float64{0, 0}},
		"too large for cents":        {fund: new(1.0), contributions: []float64{1e18}, fundUsed: 1},
	} {
		r := &Result{Allocation: &Allocation{}}
		r.Settings.Words.Currency, r.Settings.Fund = c.currency, c.fund
		var rows []Agent
		for _, contribution := range c.contributions {
			rows = append(rows, Agent{Name: "member", Contribution: contribution})
		}
		r.Agents = AgentsOf(rows...)
		r.Agents.Taxes = c.taxes
		r.SetDues()
		if !slices.Equal(r.Agents.Dues, c.dues) || !slices.Equal(r.Agents.Contributions, c.contributions) {
			t.Errorf("%s: the dues are %v, want %v, and the contributions %v", name, r.Agents.Dues, c.dues, r.Agents.Contributions)
		}
		if (r.FundUsed != nil) != (c.fund != nil) || r.FundUsed != nil && *r.FundUsed != c.fundUsed {
			t.Errorf("%s: the fund used is %v, want %v", name, r.FundUsed, c.fundUsed)
		}
	}
}
