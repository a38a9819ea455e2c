package cli

import (
	"fmt"
	"runtime"
	"runtime/metrics"
	"testing"

	"publicgood/internal/bus/bustest"
)

func TestTheCollectorFollowsTheHeap(t *testing.T) {
	t.Setenv("GOGC", "")
	paceCollector()
	await := func(least, most uint64) {
		t.Helper()
		bustest.Eventually(t, func() error {
			runtime.GC()
			sample := []metrics.Sample{{Name: "/gc/gogc:percent"}}
			metrics.Read(sample)
			if got := sample[0].Value.Uint64(); got < least || got > most {
				return fmt.Errorf("GOGC is %d, want %d to %d", got, least, most)
			}
			return nil
		})
	}
	figures := make([]float64, 32<<20)
	await(3, 20)
	pointers := make([]*float64, 32<<20)
	await(100, 100)
	runtime.KeepAlive(figures)
	runtime.KeepAlive(pointers)
}
