package cli

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// paceCollector lets garbage pile up in proportion to what a collection has to scan,
// and not to the whole heap, as Go does. A large roster is columns without
// pointers, which cost a collection nothing, and would else take twice their memory.
// GOGC in the environment turns this off.
func paceCollector() {
	if os.Getenv("GOGC") == "" {
		repace(100)
	}
}

// repace calls itself again after the next collection.
func repace(percent int) {
	samples := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/scan/total:bytes"}}
	metrics.Read(samples)
	if next := garbagePercent(samples[0].Value.Uint64(), samples[1].Value.Uint64()); next != percent {
		percent = next
		debug.SetGCPercent(percent)
	}
	runtime.AddCleanup(new(*byte), repace, percent)
}

// garbagePercent returns the GOGC for a heap with so many live bytes, of which so many are scanned.
func garbagePercent(live, scanned uint64) int {
	const leastBytes, leastPercent = 24 << 20, 3
	allowed := leastBytes + 2*scanned // an object is scanned only up to its last pointer
	return int(min(max(100*allowed/(live+1), leastPercent), 100))
}
