package numeric

import "math"

// These functions make random draws that need no state: a draw is a hash of the seed and of what it is for.
// They are part of the scenario's format, since any change to them would change every generated population.

// HashText returns the 64-bit FNV-1a hash of s. Unlike package hash/fnv, it allocates nothing.
func HashText(s string) uint64 {
	h := uint64(0xcbf29ce484222325)
	for i := range len(s) {
		h = (h ^ uint64(s[i])) * 0x100000001b3
	}
	return h
}

// Draws are all the random draws of one agent.
type Draws uint64

// DrawsOf returns the draws that a seed gives the agent with this name.
func DrawsOf(seed int64, agent string) Draws {
	return Draws(mixBits(mixBits(uint64(seed)) ^ HashText(agent)))
}

// Bits returns the 64 random bits of one draw. The salt tells that draw from the agent's others.
func (d Draws) Bits(salt uint64) uint64 { return mixBits(uint64(d) ^ salt) }

// mixBits scrambles z as the SplitMix64 generator does, so that similar inputs give unrelated outputs.
func mixBits(z uint64) uint64 {
	z += 0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Uniform maps random bits to a number strictly between 0 and 1. It rises with the bits.
func Uniform(bits uint64) float64 { return (float64(bits>>12) + 0.5) / (1 << 52) }

// Normal maps random bits to a draw from the normal distribution with mean 0 and a standard deviation. It rises with the bits.
func Normal(bits uint64, deviation float64) float64 {
	return deviation * math.Sqrt2 * math.Erfinv(2*Uniform(bits)-1)
}
