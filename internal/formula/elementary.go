package formula

import "math"

// Most of a formula's time goes to these three functions. With a table they are as
// accurate as those of package math, to a rounding or two, in about half the time.

// A table has 2^tableBits steps for each doubling.
const (
	tableBits = 7
	tableSize = 1 << tableBits
)

// powersOfTwo has 2^(j/tableSize). logarithms has that of 1 + j/tableSize, or of its half if that is nearer to 1.
var powersOfTwo, logarithms = func() (powers, logs [tableSize]float64) {
	for j := range tableSize {
		part := float64(j) / tableSize
		powers[j], logs[j] = math.Exp2(part), math.Log(pick(part < 0.5, 1+part, (1+part)/2))
	}
	return powers, logs
}()

func exp(x float64) float64 {
	if !(x > -700 && x < 700) {
		return math.Exp(x)
	}
	const (
		rounder = 0x1.8p52 // adding it leaves the nearest whole number in the last bits
		stepHi  = 0x1.62e42feep-1 / tableSize
		stepLo  = math.Ln2/tableSize - stepHi
	)
	shifted := x*(tableSize/math.Ln2) + rounder
	steps, k := shifted-rounder, math.Float64bits(shifted)
	r := x - steps*stepHi - steps*stepLo
	scale := math.Float64frombits(math.Float64bits(powersOfTwo[k%tableSize]) + k>>tableBits<<52)
	rr := r * r
	return scale + scale*(r+rr*(1.0/2+r*(1.0/6))+rr*rr*(1.0/24+r*(1.0/120)))
}

func log(x float64) float64 {
	if !(x > 1e-300 && x < 1e300) {
		return math.Log(x)
	}
	const dropped = 52 - tableBits
	k := (math.Float64bits(x) + 1<<(dropped-1)) >> dropped
	near := math.Float64frombits(k << dropped)
	doublings := float64(int64(k+tableSize/2)>>tableBits - 1023)
	r := (x - near) / near
	rr := r * r
	return doublings*math.Ln2 + logarithms[k%tableSize] + (r + (rr*(r*(1.0/3)-1.0/2) + rr*rr*(r*(1.0/5)-1.0/4+rr*(r*(1.0/7)-1.0/6))))
}

func pow(a, b float64) float64 {
	switch b {
	case 1:
		return a
	case 2:
		return a * a
	case 0.5:
		return math.Sqrt(a)
	}
	if !(a > 1e-75 && a < 1e75 && b > -4 && b < 4) {
		return math.Pow(a, b)
	}
	// The whole part is multiplied out, as the logarithm's error grows with the exponent.
	whole, result := int(b+4.5)-4, 1.0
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
