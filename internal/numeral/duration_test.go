package numeral_test

import (
	"testing"
	"time"

	"publicgood/internal/numeral"
)

func TestDuration(t *testing.T) {
	for typed, want := range map[string]time.Duration{
		"250ms": 250 * time.Millisecond, "3µs": 3 * time.Microsecond, "1m 30s": 90 * time.Second, "0": 0,
		"7d": 168 * time.Hour, "1d12h": 36 * time.Hour, "1.5 Days": 36 * time.Hour, "2w": 336 * time.Hour,
		"30 min": 30 * time.Minute, "-1d": -24 * time.Hour,
	} {
		if got, err := numeral.Duration(typed); got != want || err != nil {
			t.Errorf("%q is %v (%v), want %v", typed, got, err, want)
		}
	}
	for _, typed := range []string{"", "7", "d", "1 month", "1.2.3d", "999999w"} {
		if got, err := numeral.Duration(typed); err == nil {
			t.Errorf("%q was read as %v", typed, got)
		}
	}
}
