package properties_test

import (
	"fmt"
	"math"
	"regexp"
	"strings"
)

// preference is what a member says, and what that means.
type preference struct {
	text    string // the keys of its entry
	inMoney bool
	utility func(x, paid float64) float64
	benefit func(x float64) float64 // set if the utility is this less what is paid
	glows   bool                    // it enjoys giving, so it may dislike a lower bill
	bends   bool                    // its demand may bend backwards, so no Lindahl equilibrium need exist
}

func ofBenefit(text string, benefit func(float64) float64) preference {
	return preference{
		text: text, inMoney: !strings.HasPrefix(text, "utility"), benefit: benefit,
		utility: func(x, paid float64) float64 { return benefit(x) - paid },
	}
}

var parameter = regexp.MustCompile(`\b[abk]\b`)

// formula writes a formula in a, b and k, either with their values in place or as params.
func (g generator) formula(key, formula string, a, b, k float64) string {
	values := map[string]float64{"a": a, "b": b, "k": k}
	if g.chance(0.7) {
		return fmt.Sprintf("%s: '%s'", key, parameter.ReplaceAllStringFunc(formula, func(name string) string { return fmt.Sprint(values[name]) }))
	}
	var params []string
	for _, name := range []string{"a", "b", "k"} {
		if regexp.MustCompile(`\b` + name + `\b`).MatchString(formula) {
			params = append(params, fmt.Sprintf("%s: %v", name, values[name]))
		}
	}
	return fmt.Sprintf("%s: '%s', params: {%s}", key, formula, strings.Join(params, ", "))
}

// triangle is the area up to x under a line that falls from a with the slope b, and stays at 0.
func triangle(a, b, x float64) float64 {
	x = min(x, a/b)
	return a*x - b*x*x/2
}

func (g generator) anyInMoney() preference {
	switch {
	case g.options > 0:
		return g.byOption()
	case g.whole && g.chance(0.5):
		return g.byList()
	}
	a, b, k := g.amount(1, 14), g.amount(1, 3), g.number(1, 8)
	forms := []struct {
		key, formula string
		benefit      func(x float64) float64
	}{
		{"benefit", "4*a*sqrt(x)", func(x float64) float64 { return 4 * a * math.Sqrt(x) }},
		{"benefit", "b + 3*a*ln(1 + Q)", func(x float64) float64 { return 3 * a * math.Log1p(x) }},
		{"benefit", "2*a*x - b*x^2", func(x float64) float64 { return 2*a*x - b*x*x }},
		{"benefit", "a*min(x, k)", func(x float64) float64 { return a * min(x, k) }},
		{"benefit", "min((a + b)*x, a*k + b*x)", func(x float64) float64 { return min((a+b)*x, a*k+b*x) }},
		{"benefit", "9*a*x/(x + k)", func(x float64) float64 { return 9 * a * x / (x + k) }},
		{"benefit", "-b*x^2/4", func(x float64) float64 { return -b * x * x / 4 }},
		{"benefit", "b*x - a*max(0, x - k)", func(x float64) float64 { return b*x - a*max(0, x-k) }},
		{"marginal_benefit", "b", func(x float64) float64 { return b * x }},
		{"marginal_benefit", "-b", func(x float64) float64 { return -b * x }},
		{"marginal_benefit", "a - b*Q", func(x float64) float64 { return a*x - b*x*x/2 }},
		{"marginal_benefit", "max(0, a - b*q)", func(x float64) float64 { return triangle(a, b, x) }},
		{"marginal_benefit", "a - b*max(0, x - k)", func(x float64) float64 { return a*x - b*max(0, x-k)*max(0, x-k)/2 }},
		{"marginal_benefit", "a/sqrt(x)", func(x float64) float64 { return 2 * a * math.Sqrt(x) }},
		{"marginal_benefit", "4*a/(k + x)", func(x float64) float64 { return 4 * a * math.Log1p(x/k) }},
		{"demand", "2*k - P/b", func(x float64) float64 { return triangle(2*k*b, b, x) }},
		{"demand", "max(0, (a - p)/b)", func(x float64) float64 { return triangle(a, b, x) }},
		{"demand", "min(k, (a - p)/b)", func(x float64) float64 { return triangle(a, b, min(x, k)) }},
		{"demand", "(a/p)^2", func(x float64) float64 { return 2 * a * math.Sqrt(x) }},
		{"demand", "a/p", func(x float64) float64 { return a * math.Log(x) }},
	}
	form := forms[g.IntN(len(forms))]
	if form.formula == "b" && g.chance(0.5) {
		return ofBenefit(fmt.Sprint("marginal_benefit: ", b), form.benefit)
	}
	return ofBenefit(g.formula(form.key, form.formula, a, b, k), form.benefit)
}

func (g generator) byOption() preference {
	values, listed := []float64{0}, []string(nil)
	for k := range g.options {
		values = append(values, g.amount(-3, 14))
		listed = append(listed, fmt.Sprintf("o%d: %v", k+1, values[k+1]))
	}
	return ofBenefit("benefit: {"+strings.Join(listed, ", ")+"}", func(x float64) float64 { return values[int(x)] })
}

// byList lists the units' values or their running total. Most lists fall.
func (g generator) byList() preference {
	key, length, falls := "marginal_benefit", 1+g.IntN(6), g.chance(0.75)
	if g.top() <= 8 && g.chance(0.4) {
		key, length = "benefit", int(g.top())
	}
	tidy := func(v float64) float64 { return math.Round(v*1e4) / 1e4 }
	totals, listed, value := []float64{0}, []string(nil), g.amount(0, 12)
	for k := range length {
		totals = append(totals, tidy(totals[k]+value))
		listed = append(listed, fmt.Sprint(map[string]float64{"benefit": totals[k+1], "marginal_benefit": value}[key]))
		if falls {
			value = max(0, tidy(value-g.amount(0, 3)))
		} else {
			value = g.amount(-4, 12)
		}
	}
	return ofBenefit(key+": ["+strings.Join(listed, ", ")+"]", func(x float64) float64 { return totals[int(min(x, float64(length)))] })
}

func (g generator) anyUtility(w float64) preference {
	a, b, k := g.number(1, 4)/8, g.number(1, 4)/8, g.number(1, 8)
	byKept := func(text string, u func(x, y float64) float64) preference {
		return preference{text: text, utility: func(x, paid float64) float64 { return u(x, w-paid) }}
	}
	switch g.IntN(9) {
	case 0:
		return byKept(fmt.Sprintf("utility: log, params: {a: %v, b: %v}", a, b),
			func(x, y float64) float64 { return a*math.Log(x) + b*math.Log(y) })
	case 1:
		return byKept(fmt.Sprintf("utility: cobb-douglas, params: {a: %v, b: %v}", a, b),
			func(x, y float64) float64 { return math.Pow(x, a) * math.Pow(y, b) })
	case 2:
		r := []float64{-2, -0.5, 0.5, 0.9}[g.IntN(4)]
		return byKept(fmt.Sprintf("utility: ces, params: {a: %v, b: %v, r: %v}", a, 1-a, r),
			func(x, y float64) float64 { return math.Pow(a*math.Pow(x, r)+(1-a)*math.Pow(y, r), 1/r) })
	case 3:
		return byKept(g.formula("utility", "k*sqrt(x) + 3*sqrt(y)", a, b, k),
			func(x, y float64) float64 { return k*math.Sqrt(x) + 3*math.Sqrt(y) })
	case 4:
		return byKept(g.formula("utility", "a*min(x, k) + 2*ln(y)", a, b, k),
			func(x, y float64) float64 { return a*min(x, k) + 2*math.Log(y) })
	case 5:
		p := byKept(g.formula("utility", "ln(y) - a*x/20", a, b, k), func(x, y float64) float64 { return math.Log(y) - a*x/20 })
		p.bends = true
		return p
	case 6:
		a = g.amount(4, 40)
		return ofBenefit(g.formula("utility", "a*sqrt(x) + y", a, b, k), func(x float64) float64 { return a * math.Sqrt(x) })
	case 7:
		a = g.amount(1, 12)
		return ofBenefit(g.formula("utility", "a*min(x, k) - t", a, b, k), func(x float64) float64 { return a * min(x, k) })
	}
	return g.quadratic()
}

func (g generator) quadratic() preference {
	a, b, d := g.amount(-5, 20), g.amount(0, 2), float64(g.IntN(2))*g.number(1, 8)/64/g.money
	p := ofBenefit(fmt.Sprintf("utility: quadratic, params: {a: %v, b: %v, d: %v}", a, b, d), func(x float64) float64 { return a*x - b*x*x })
	if d > 0 {
		p.benefit, p.bends = nil, true
		p.utility = func(x, paid float64) float64 { return a*x - b*x*x - paid - d*paid*paid }
	}
	return p
}
