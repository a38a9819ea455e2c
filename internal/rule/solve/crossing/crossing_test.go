package crossing

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"publicgood/internal/economy"
)

func TestTheBracketClosesOnAnyShapeAtAnyScale(t *testing.T) {
	for name, c := range map[string]struct {
		wish   func(x float64) float64 // falls through 1 at x = 1
		passes int                     // the median allowed where a round has two points
	}{
		"a power":  {func(x float64) float64 { return math.Pow(x, -0.7) }, 10},
		"straight": {func(x float64) float64 { return 2 - x }, 15},
		"curved":   {func(x float64) float64 { return 2 / (1 + x*x) }, 25},
		"a step":   {func(x float64) float64 { return 1 + math.Copysign(0.5, 1-x) }, 70},
		"a tie":    {func(x float64) float64 { return max(2-x, min(1, 3-x)) }, 80},
	} {
		for _, width := range []int{64, 9, 2} {
			var passes []int
			for seed := range uint64(100) {
				root := math.Pow(10, 20*rand.New(rand.NewPCG(seed, 0)).Float64()-8)
				s, asked := New(Range{Least: 1e-100, Top: 1e30, Start: 1, Tolerance: 1e-9, Noise: 1e-14}), 0
				for round := 0; !s.Done(); round++ {
					places := s.Next(width)
					if round > 80 || len(places) > max(width, 3) {
						t.Fatalf("%s, width %d, root %g: round %d has %d places", name, width, root, round, len(places))
					}
					var points []Point
					for _, at := range places {
						points = append(points, Point{At: at, Balance: Balance{For: economy.Saturate(c.wish(at / root)), Against: 1}})
					}
					s.Learn(points)
					asked += len(points)
				}
				if got := s.Root(); math.Abs(got-root) > 1e-9*root {
					t.Errorf("%s, width %d: got %v, want %v", name, width, got, root)
				}
				passes = append(passes, asked)
			}
			slices.Sort(passes)
			if width == 2 && passes[50] > c.passes {
				t.Errorf("%s: a median of %d points", name, passes[50])
			}
		}
	}
}

func TestWholeNumbers(t *testing.T) {
	for _, width := range []int{64, 9, 2} {
		for _, want := range []float64{0, 1, 2, 7, 64, 1000, 123456789, 1e15} {
			s := New(Range{Top: 1e15, Whole: true, Start: 1, Tolerance: 1e-9})
			for !s.Done() {
				var points []Point
				for _, at := range s.Next(width) {
					if at != math.Floor(at) {
						t.Fatalf("%v is not whole", at)
					}
					points = append(points, Point{At: at, Balance: Balance{For: want + 1, Against: at + 1}})
				}
				s.Learn(points)
			}
			if s.Root() != want {
				t.Errorf("width %d: got %v, want %v", width, s.Root(), want)
			}
		}
	}
}
