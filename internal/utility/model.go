package utility

// Point is a level and a contribution.
type Point struct{ X, T float64 }

// Value is utility and its two slopes at a Point.
type Value struct{ U, Dx, Dt float64 }

// Model is a utility function that is known only by its values.
type Model interface {
	// Evaluate sets values[i] for each points[i]. Points have x > 0 and t < w.
	// Values may be infinite, and must be the same whenever they are asked. At
	// a kink both slopes must belong to the same side of it.
	Evaluate(points []Point, values []Value) error
}
