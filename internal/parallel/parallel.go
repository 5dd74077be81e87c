// Package parallel spreads the work on one package over the cores.
//
// It decides only when a piece of work runs. Each caller sees to it that no result depends on that.
package parallel

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
)

// A Crew is a number of goroutines. One of fewer than two works on its caller's goroutine.
type Crew int

// minInstrs is the size from which a package repays the waking of other threads.
// A driver keeps the cores busy with the small ones anyway.
const minInstrs = 10_000

// For returns the crew for a package of so many instructions.
func For(instrs int) Crew {
	if instrs < minInstrs {
		return 1
	}
	return Crew(runtime.GOMAXPROCS(0))
}

// Each calls work for all items. It starts them in order, so work may wait for what an earlier item does.
// A panic is raised again here, once the others have ended.
func Each[T any](c Crew, items []T, work func(T)) {
	if c < 2 || len(items) < 2 {
		for _, item := range items {
			work(item)
		}
		return
	}
	var next atomic.Int64
	together(min(int(c), len(items)), func() {
		for i := next.Add(1) - 1; i < int64(len(items)); i = next.Add(1) - 1 {
			work(items[i])
		}
	})
}

// Do runs tasks that do not wait for each other: all at once, or in order if the crew is of one.
func (c Crew) Do(tasks ...func()) {
	if c > 1 {
		c = Crew(len(tasks))
	}
	Each(c, tasks, func(task func()) { task() })
}

// together runs work on n goroutines.
func together(n int, work func()) {
	var wg sync.WaitGroup
	faults := make([]string, n)
	for i := range n {
		wg.Go(func() {
			defer func() {
				if r := recover(); r != nil {
					faults[i] = fmt.Sprint(r, " in ", panicker())
				}
			}()
			work()
		})
	}
	wg.Wait()
	if fault := slices.Max(faults); fault != "" {
		panic(fault)
	}
}

// panicker returns, to a deferred function, the name of the one that has panicked.
func panicker() string {
	var pcs [16]uintptr
	for frames := runtime.CallersFrames(pcs[:runtime.Callers(3, pcs[:])]); ; {
		if f, more := frames.Next(); !more || !strings.HasPrefix(f.Function, "runtime.") {
			return f.Function[strings.LastIndexByte(f.Function, '/')+1:]
		}
	}
}
