package page

import (
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestHistogramCounts(t *testing.T) {
	h := histogramOf("", []float64{0, 0.1, 0.6, 0.6, 2.3, 4})
	want := []int{2, 0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 1} // bins of 0.2
	if diff := cmp.Diff(want, h.counts); diff != "" || h.outside != 0 {
		t.Errorf("%d outside, and counts (-want +got):\n%s", h.outside, diff)
	}
}
