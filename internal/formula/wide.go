package formula

import "math"

// wide is fraction·2^exponent, a float64 with a far larger range. It rescues
// formulas such as (x^-40 + y^-40)^(-1/40), whose parts overflow or underflow
// at ordinary sums of money although the whole does not.
type wide struct{ fraction, exponent float64 }

func newWide(v, exponent float64) wide {
	if v == 0 || v-v != 0 { // 0, infinite or NaN
		return wide{v, 0}
	}
	const limit = 1e300
	if bits := math.Float64bits(v); bits<<1>>53 != 0 && exponent > -limit && exponent < limit { // as Frexp does, but faster
		return wide{math.Float64frombits(bits&^(0x7ff<<52) | 1022<<52), exponent + float64(int(bits<<1>>53)-1022)}
	}
	fraction, shift := math.Frexp(v)
	return wide{fraction, min(max(exponent+float64(shift), -limit), limit)}
}

func (a wide) float() float64 {
	if a.exponent > -1000 && a.exponent < 1000 {
		return a.fraction * math.Float64frombits(uint64(a.exponent+1023)<<52)
	}
	const beyond = 2000 // any float64's exponent
	return math.Ldexp(a.fraction, int(min(max(a.exponent, -beyond), beyond)))
}

func (a wide) add(b wide) wide {
	if a.fraction == 0 || (b.fraction != 0 && b.exponent > a.exponent) {
		a, b = b, a
	}
	return newWide(a.fraction+wide{b.fraction, b.exponent - a.exponent}.float(), a.exponent)
}

func (a wide) sub(b wide) wide { return a.add(wide{-b.fraction, b.exponent}) }

func (a wide) pow(p float64) wide {
	if a.fraction == 0 || a.fraction-a.fraction != 0 || p-p != 0 {
		return newWide(math.Pow(a.float(), p), 0)
	}
	sign := 1.0
	if a.fraction < 0 {
		sign = math.Pow(-1, p)
	}
	// The exponent's product is split exactly, so that its size costs no digits.
	product := a.exponent * p
	whole := math.Floor(product)
	rest := twoTo(product - whole + math.FMA(a.exponent, p, -product) + p*(log(2*math.Abs(a.fraction))*math.Log2E-1))
	return newWide(sign*rest.fraction, whole+rest.exponent)
}

func twoTo(power float64) wide {
	if power-power != 0 {
		return wide{math.Exp2(power), 0}
	}
	whole := math.Floor(power)
	return newWide(exp((power-whole)*math.Ln2), whole)
}

// runWide repeats an evaluation in wide numbers, from the inputs in values.
func runWide(nodes []node, values []float64, v []wide) {
	for i, n := range nodes {
		if n.op <= opParameter {
			v[i] = newWide(values[i], 0)
			continue
		}
		switch a, b := v[n.a], v[n.b]; n.op {
		case opAdd:
			v[i] = a.add(b)
		case opSub:
			v[i] = a.sub(b)
		case opMul:
			v[i] = newWide(a.fraction*b.fraction, a.exponent+b.exponent)
		case opDiv:
			v[i] = newWide(a.fraction/b.fraction, a.exponent-b.exponent)
		case opPow:
			v[i] = a.pow(b.float())
		case opLog:
			v[i] = newWide(log(a.fraction)+a.exponent*math.Ln2, 0)
		case opExp:
			v[i] = twoTo(a.float() * math.Log2E)
		case opSqrt:
			v[i] = a.pow(0.5)
		case opMin, opMax:
			v[i] = pick((a.sub(b).fraction < 0) == (n.op == opMin), a, b)
			if math.IsNaN(a.fraction) || math.IsNaN(b.fraction) {
				v[i] = wide{math.NaN(), 0}
			}
		case opOr:
			v[i] = pick(a.fraction != 0, a, b)
		case opPick:
			v[i] = pick(v[n.c].fraction < 0, a, b)
		}
	}
}
