package formula

import "math"

// Most of a formula's time goes to exp, log and pow. The versions here use lookup tables, and agree with
// package math to a few roundings. They are worth their code: with package math in their place, a whole
// simulation of 50,000 agents takes about 55% more CPU time for a*x^c + b*y^(1 - c), and 70% more for a
// CES utility. BenchmarkFormulas in tests/e2e has those cases.

// Each table divides one doubling into tableSize intervals. With 128 intervals, the remainder
// after a lookup is below 1/256, so a Taylor polynomial of degree 5 or 7 reaches full precision.
const (
	tableBits = 7
	tableSize = 1 << tableBits
)

// powersOfTwo[j] is 2^(j/tableSize). logarithms[j] is ln(m) for m = 1 + j/tableSize, or ln(m/2)
// from m = 1.5 on. The halving keeps the logarithm of a number just below 1 free of cancellation.
var powersOfTwo, logarithms = func() (powers, logs [tableSize]float64) {
	for j := range tableSize {
		part := float64(j) / tableSize
		powers[j], logs[j] = math.Exp2(part), math.Log(pick(part < 0.5, 1+part, (1+part)/2))
	}
	return powers, logs
}()

// exp returns e^x, faster than math.Exp. It writes x as k·ln(2)/tableSize + r with a whole k
// and a small r. Then e^x is 2^(k/tableSize), from the table, times a Taylor polynomial for e^r.
func exp(x float64) float64 {
	const (
		limit   = 700      // beyond about ±708 the result overflows or is subnormal
		rounder = 0x1.8p52 // adding this rounds to a whole number, and leaves that number in the last bits

		// ln(2)/tableSize in two parts. The first has so few digits that its product with k is exact.
		intervalHigh = 0x1.62e42feep-1 / tableSize
		intervalLow  = math.Ln2/tableSize - intervalHigh
	)
	if !(x > -limit && x < limit) {
		return math.Exp(x)
	}
	shifted := x*(tableSize/math.Ln2) + rounder
	k, kBits := shifted-rounder, math.Float64bits(shifted)
	r := x - k*intervalHigh - k*intervalLow
	doublings := kBits >> tableBits // these are added to the exponent bits of the table's entry
	scale := math.Float64frombits(math.Float64bits(powersOfTwo[kBits%tableSize]) + doublings<<fractionBits)
	rr := r * r
	return scale + scale*(r+rr*(1.0/2+r*(1.0/6))+rr*rr*(1.0/24+r*(1.0/120)))
}

// log returns ln(x), faster than math.Log. It rounds x to a nearby number with only tableBits bits of
// fraction, whose logarithm follows from its exponent and the table. To that logarithm it adds
// a Taylor polynomial for ln(1 + r), where r is the small relative distance from that number to x.
func log(x float64) float64 {
	const (
		limit       = 1e300 // keeps x and its rounding clear of overflow and of the subnormal numbers
		droppedBits = fractionBits - tableBits
	)
	if !(x > 1/limit && x < limit) {
		return math.Log(x)
	}
	keptBits := (math.Float64bits(x) + 1<<(droppedBits-1)) >> droppedBits
	rounded := math.Float64frombits(keptBits << droppedBits)
	// Adding half the table's size counts one more doubling where the table's entry is halved.
	doublings := float64(int64(keptBits+tableSize/2)>>tableBits - exponentBias)
	r := (x - rounded) / rounded
	rr := r * r
	series := r + (rr*(r*(1.0/3)-1.0/2) + rr*rr*(r*(1.0/5)-1.0/4+rr*(r*(1.0/7)-1.0/6)))
	return doublings*math.Ln2 + logarithms[keptBits%tableSize] + series
}

// pow returns a^b, faster than math.Pow for a positive base and the small exponents that preferences have.
// It multiplies out the whole number nearest to b, and computes only the rest of the
// power as exp(rest·ln(a)), because the error of that expression grows with the exponent.
func pow(a, b float64) float64 {
	const (
		maxExponent = 4    // bounds the number of multiplications, each of which rounds
		maxBase     = 1e75 // maxBase^maxExponent is 1e300, so the products cannot overflow or underflow
	)
	switch b {
	case 1:
		return a
	case 2:
		return a * a
	case 0.5:
		return math.Sqrt(a)
	}
	if isModerate := a > 1/maxBase && a < maxBase && b > -maxExponent && b < maxExponent; !isModerate {
		return math.Pow(a, b)
	}
	whole := int(b+(maxExponent+0.5)) - maxExponent // the shift makes the conversion round to the nearest
	result := 1.0
	for range max(whole, -whole) {
		result *= a
	}
	if whole < 0 {
		result = 1 / result
	}
	if rest := b - float64(whole); rest != 0 {
		result *= exp(rest * log(a))
	}
	return result
}
