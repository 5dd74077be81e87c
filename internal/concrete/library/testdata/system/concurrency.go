package main

import (
	"context"
	"fmt"
	"iter"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

func try(f func()) {
	defer func() { fmt.Println("recovered:", recover()) }()
	f()
}

func locks() {
	var (
		mu    sync.Mutex
		rw    sync.RWMutex
		wg    sync.WaitGroup
		once  sync.Once
		total int
	)
	cond, open := sync.NewCond(&mu), false
	for i := range 4 {
		wg.Go(func() {
			mu.Lock()
			defer mu.Unlock()
			for !open {
				cond.Wait()
			}
			runtime.Gosched()
			once.Do(func() { total += 100 })
			total += i
		})
	}
	runtime.Gosched()
	mu.Lock()
	open = true
	cond.Broadcast()
	mu.Unlock()
	wg.Wait()
	rw.RLocker().Lock()
	fmt.Println(total, rw.TryLock(), rw.TryRLock(), mu.TryLock(), mu.TryLock())
	try(wg.Done)
	var failing sync.Once
	try(func() { failing.Do(func() { panic("once") }) })
	try(func() { failing.Do(func() { panic("twice") }) })
	fmt.Println(sync.OnceValue(func() int { return 7 })())
}

func shared() {
	var m sync.Map
	m.Store("a", 1)
	fmt.Println(m.LoadOrStore("a", 2))
	fmt.Println(m.LoadOrStore(3, 2))
	fmt.Println(m.Swap(3, 4))
	fmt.Println(m.CompareAndSwap(3, 5, 6), m.CompareAndSwap(3, 4, 6), m.CompareAndDelete("a", 1))
	for k, v := range m.Range {
		fmt.Println(k, v)
	}
	pool := sync.Pool{New: func() any { return 1 }}
	fmt.Println(pool.Get(), new(sync.Pool).Get())

	var (
		n atomic.Uint32
		b atomic.Bool
		p atomic.Pointer[int]
		v atomic.Value
		i int64
	)
	fmt.Println(n.Add(^uint32(0)), n.And(6), n.Or(1), n.Load(), b.Swap(true), b.CompareAndSwap(true, false), atomic.AddInt64(&i, -2))
	fmt.Println(p.Load() == nil, p.CompareAndSwap(nil, new(int)), *p.Load(), v.Load(), v.CompareAndSwap(nil, 1), v.Swap(2))
	try(func() { v.Store("s") })
	try(func() { v.Store(nil) })
}

func timers() {
	start := time.Now()
	ctx, cancel := context.WithTimeout(context.WithValue(context.Background(), "k", 1), 2*time.Millisecond)
	defer cancel()
	select {
	case <-ctx.Done():
	case <-time.After(time.Minute):
	}
	fmt.Println(ctx.Err(), ctx.Value("k"), time.Since(start) >= 2*time.Millisecond)
	ticker := time.NewTicker(time.Millisecond)
	fmt.Println((<-ticker.C).Before(<-ticker.C))
	ticker.Stop()
	timer := time.NewTimer(time.Millisecond)
	time.Sleep(3 * time.Millisecond)
	fmt.Println(timer.Stop(), timer.Stop(), timer.Reset(0), (<-timer.C).After(start))
	try(func() { time.NewTicker(0) })
	try(func() { new(time.Timer).Stop() })
	day, err := time.Parse(time.RFC3339, "2020-02-29T10:00:00+01:00")
	fmt.Println(day.UTC().AddDate(1, 0, 0), err, 90*time.Second, start.Local().Year() > 2020)
}

func main() {
	locks()
	shared()
	timers()
	next, stop := iter.Pull(slices.Values([]int{1, 2, 3}))
	fmt.Println(next())
	fmt.Println(next())
	stop()
	fmt.Println(next())
}
