package numeric

// Sum adds finite numbers while carrying the rounding error along, so that its
// accuracy does not fall with their count. The zero value is an empty sum.
type Sum struct {
	rounded, lost float64
}

// Add adds v, by Knuth's error-free two-sum.
func (s *Sum) Add(v float64) {
	next := s.rounded + v
	taken := next - s.rounded
	s.lost += (s.rounded - (next - taken)) + (v - taken)
	s.rounded = next
}

// Value returns the sum so far.
func (s *Sum) Value() float64 {
	return s.rounded + s.lost
}

// SumBySign returns the sum of the positive values, and the magnitude of the sum of the
// negative ones. For contributions, those are the money paid in and the money paid out.
func SumBySign(values []float64) (positive, negative float64) {
	var above, below Sum
	for _, v := range values {
		if v > 0 {
			above.Add(v)
		} else {
			below.Add(-v)
		}
	}
	return above.Value(), below.Value()
}
