package numeric

import "testing"

func TestSumKeepsWhatPlainAdditionLoses(t *testing.T) {
	var sum Sum
	for _, v := range []float64{1, 1e100, 1, -1e100} {
		sum.Add(v)
	}
	if got := sum.Value(); got != 2 {
		t.Errorf("sum = %v, want 2", got)
	}
}
