package search

// Balance weighs the case for going further along a search against the case for stopping, such
// as a marginal benefit against a marginal cost. The two sides are kept apart, because their
// sizes show how much of their difference is rounding.
type Balance struct {
	For, Against float64
}

// Net returns For less Against.
func (b Balance) Net() float64 { return b.For - b.Against }
