// Change prints the state that initialisation left, and then changes all of it.
package p

import (
	"fmt"
	"math/rand"
	"strings"
	"sync"
	"sync/atomic"
	"time"
)

type node struct {
	n    int
	next *node
}

var (
	count   = 1
	unset   [1000]int
	list    = &node{1, &node{2, nil}}
	spare   = make([]int, 1, 500)
	small   = map[string]int{"a": 1}
	large   = map[int]*node{1: list, 2: nil, 3: nil, 4: nil, 5: nil, 6: nil, 7: nil, 8: nil, 9: nil, 10: nil}
	queue   = make(chan int, 3)
	idle    = make(chan int)
	next    = counter()
	once    sync.Once
	mu      sync.Mutex
	group   sync.WaitGroup
	cache   sync.Map
	pool    sync.Pool
	hits    atomic.Int64
	builder strings.Builder
)

func init() {
	queue <- 1
	cache.Store("a", 1)
	pool.Put(1)
	builder.WriteString("a")
}

func counter() func() int {
	n := 0
	return func() int { n++; return n }
}

func Change() {
	_, cached := cache.Load("b")
	println(count, unset[0], unset[999], list.next.n, spare[:500][499], len(queue), next(), mu.TryLock(), cached, hits.Add(1))
	println(fmt.Sprint(small, len(large), pool.Get(), builder.String(), rand.Int(), time.Now().UnixNano(), new(int)))
	for k := range large {
		print(k, " ")
	}
	select {
	case idle <- 1:
		println("a receiver was left")
	default:
	}
	once.Do(func() { println("first") })
	group.Wait()

	count, unset[0], list.next.n = 2, 1, 3
	unset[999], unset[0], spare[:500][499] = 1, 2, 1
	list.next, small["b"] = new(node), 2
	delete(small, "a")
	clear(large)
	large[11] = list
	queue <- <-queue + 1
	queue <- 3
	close(queue)
	cache.Store("b", 2)
	pool.Put(2)
	builder.WriteString("b")
	group.Add(1)
	go func() { <-idle }()
	time.AfterFunc(time.Minute, func() { println("a timer was left") })
	time.Sleep(time.Second)
}
