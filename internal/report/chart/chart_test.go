package chart

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"testing"
)

func TestThinKeepsEndsAndSpikes(t *testing.T) {
	for _, n := range []int{MaxPoints + 1, 597, 100_000} {
		points := make([]Point, n)
		for i := range points {
			points[i].X = float64(i) / float64(n-1)
		}
		points[123].Y, points[124].Y = 5, -5
		got := thin(points)
		for _, want := range []Point{points[0], points[123], points[124], points[n-1]} {
			if !slices.Contains(got, want) {
				t.Errorf("of %d points, %v is lost", n, want)
			}
		}
		if len(got) > MaxPoints || !slices.IsSortedFunc(got, func(a, b Point) int { return cmp.Compare(a.X, b.X) }) {
			t.Errorf("of %d points, want at most %d in order, got %v", n, MaxPoints, got)
		}
	}
}

func TestAxesFitTheirValues(t *testing.T) {
	for _, c := range []struct {
		values []float64
		want   string
	}{
		{[]float64{1, 2, 3}, "n: 1 2 3"},
		{[]float64{0.1, 0.25, 0.3}, "n: 0.10 0.15 0.20 0.25 0.30"},
		{[]float64{1, 250, 500, 750, 1000}, "n: 0 200 400 600 800 1,000"},
		{[]float64{1, 10, 100, 1000}, "n, logarithmic scale: 1 10 100 1,000"},
		{[]float64{0, 1e-6, 1e-5, 1e-3}, "n, logarithmic scale: ≈ 0 1e-6 1e-5 1e-4 1e-3"},
		{[]float64{2e7, 5e7}, "n, in millions: 20 25 30 35 40 45 50"},
		{[]float64{-2.5, -2.5}, "n: -2.5 -2.0 -1.5 -1.0 -0.5 0.0"},
		{[]float64{0}, "n: 0 1"},
	} {
		a := Fitting("n", c.values, false)
		got := a.Title + ":"
		for _, tick := range a.ticks {
			got += " " + tick.label
		}
		if got != c.want {
			t.Errorf("%v: got %q, want %q", c.values, got, c.want)
		}
		for _, v := range c.values {
			if at := a.Position(v); math.IsNaN(at) || math.Abs(at-0.5) > 0.5001 {
				t.Errorf("%v: %v lies at %v", c.values, v, at)
			}
		}
	}
}

func TestPointsLandWhereTheAxesSay(t *testing.T) {
	got := string(Chart{X: Linear("", 0, 10), Y: Log("", 1, 100), Series: []Series{
		{Class: "a", Curve: []Point{{0, 1}, {5, 10}, {6, math.NaN()}, {10, 100}}, Dots: []Point{{2, 10}, {11, 10}}},
		{Class: "b", Curve: Upright(4)},
	}}.HTML())
	for _, want := range []string{`d="M0 100L50 50M100 0"`, `cx="20%" cy="50%"`, `d="M40 100L40 0"`} {
		if !strings.Contains(got, want) || strings.Count(got, "<circle") != 1 {
			t.Errorf("want %s, and one dot, in %s", want, got)
		}
	}
}
