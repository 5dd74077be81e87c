package vettool

import (
	"fmt"
	"math"
	"os"
	"syscall"
)

// addressRoom returns how many more bytes the process may map, if ulimit -v caps that.
// The runtime reserves over a gigabyte as it starts, so this is far less than the cap.
func addressRoom() (room int64, capped bool) {
	var limit syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_AS, &limit) != nil || limit.Cur > math.MaxInt64 {
		return 0, false
	}
	var pages int64
	statm, _ := os.ReadFile("/proc/self/statm")
	if _, err := fmt.Sscan(string(statm), &pages); err != nil {
		return 0, false
	}
	return int64(limit.Cur) - pages*int64(os.Getpagesize()), true
}
