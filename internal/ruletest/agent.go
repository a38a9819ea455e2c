package ruletest

import (
	"math"

	"publicgood/internal/agent/utility"
	"publicgood/internal/economy"
)

// Agent is a member of a test economy. Its slopes are worked out here, apart
// from the code that answers the solver, so that they can judge the result.
type Agent struct {
	Utility           string // a family or a formula
	Weight, Endowment float64
	A, B, C, D        float64 // for ces, c is r
}

// Formulas with a kink at x = c and another at y = d.
const (
	bentLines = "a*min(x/c, 0.8 + 0.2*x/c) + b*min(y/d, 0.7 + 0.3*y/d)"
	bentLogs  = "a*min(log(x/c), 0.2*log(x/c)) + b*min(log(y/d), 0.3*log(y/d))"
)

func (g Agent) spec() utility.Spec {
	spec := utility.Spec{Preference: economy.Preference{Statement: economy.ByUtility, Text: g.Utility}, Endowment: g.Endowment}
	switch g.Utility {
	case "log", "cobb-douglas":
		spec.Names, spec.Values = []string{"a", "b"}, []float64{g.A, g.B}
	case "ces":
		spec.Names, spec.Values = []string{"a", "b", "r"}, []float64{g.A, g.B, g.C}
	case "quadratic", bentLines, bentLogs:
		spec.Names, spec.Values = []string{"a", "b", "c", "d"}, []float64{g.A, g.B, g.C, g.D}
	}
	return spec
}

// at returns the utility and its slopes in x and in y = w − t.
func (g Agent) at(x, t float64) (u, ux, uy float64) {
	y := max(g.Endowment-t, 1e-300)
	x = max(x, 1e-300)
	kx, ky := 1.0, 1.0
	if x > g.C {
		kx = 0.2
	}
	if y > g.D {
		ky = 0.3
	}
	switch g.Utility {
	case bentLines:
		return g.A*(1+kx*(x/g.C-1)) + g.B*(1+ky*(y/g.D-1)), g.A * kx / g.C, g.B * ky / g.D
	case bentLogs:
		return g.A*kx*math.Log(x/g.C) + g.B*ky*math.Log(y/g.D), g.A * kx / x, g.B * ky / y
	case "log":
		return g.A*math.Log(x) + g.B*math.Log(y), g.A / x, g.B / y
	case "cobb-douglas":
		u = math.Pow(x, g.A) * math.Pow(y, g.B)
		return u, g.A * u / x, g.B * u / y
	case "ces":
		r, unit := g.C, max(x, y)
		if r < 0 {
			unit = min(x, y)
		}
		u = unit * math.Pow(g.A*math.Pow(x/unit, r)+g.B*math.Pow(y/unit, r), 1/r)
		return u, g.A * math.Pow(u/x, 1-r), g.B * math.Pow(u/y, 1-r)
	}
	return g.A*x - g.B*x*x - g.C*t - g.D*t*t, g.A - 2*g.B*x, g.C + 2*g.D*t
}
