package vettool

import (
	"runtime"
	"syscall"
)

// preferHugePages asks the kernel to back the first size bytes of the heap with
// huge pages. A unit touches each page for the first time, and with small
// pages the faults cost as much as the analysis. The runtime has no setting for
// this, so the range is allocated, advised, and left for the heap to reuse.
func preferHugePages(size int) {
	// It is only advice: without transparent huge pages the call fails, and nothing changes.
	_ = syscall.Madvise(make([]byte, size), syscall.MADV_HUGEPAGE)
	runtime.GC()
}
