package vettool

import (
	"os"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

// A unit lives for a second or so, and most never need a collection. The heap
// may grow to heapFloor before the first, and then to heapGrowth times what is
// live, but past heapCeiling only by a third. A fixed memory limit would instead
// make a package that needs more spend its time collecting.
const (
	heapFloor   = 96 << 20
	heapCeiling = 224 << 20
	heapGrowth  = 4
	runtimeHeap = 4 << 20 // the runtime's smallest goal, at GOGC=100
)

// tuneCollector trades memory for time, unless the user has tuned the collector.
// Under a cap on address space, it has the collector keep the heap within that.
func tuneCollector() {
	if os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	if room, capped := addressRoom(); capped {
		debug.SetMemoryLimit(max(room*3/4, heapFloor/2)) // the limit is soft, and the heap grows in large steps
	}
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(gcPercent(0))
		go retune()
	}
}

// retune sets the goal of the next collection after each. It polls: a cleanup would run only when its object
// is swept, which on a busy machine is after the heap has grown by the percentage that suited a small one.
func retune() {
	sample, live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}, uint64(0)
	for range time.Tick(20 * time.Millisecond) {
		if metrics.Read(sample); sample[0].Value.Uint64() != live {
			live = sample[0].Value.Uint64()
			debug.SetGCPercent(gcPercent(live))
		}
	}
}

func gcPercent(live uint64) int {
	goal := min(max(live*heapGrowth, heapFloor), max(heapCeiling, live+live/3))
	// The runtime scales its smallest goal by the same percentage.
	return int(100 * (goal - live) / max(live, runtimeHeap))
}
