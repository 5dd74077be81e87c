package parallel

import (
	"slices"
	"sync"
)

// EachAfter calls work for each item, once it has returned for those that the item needs. They
// must come earlier in items, or not at all. Of the items that are ready, the first goes first.
func EachAfter[T comparable](c Crew, items []T, needs func(T) []T, work func(T)) {
	if c < 2 {
		Each(c, items, work)
		return
	}
	g := &graph{waits: make([]int, len(items)), users: make([][]int, len(items)), left: len(items)}
	g.changed.L = &g.mu
	index := make(map[T]int, len(items))
	for i, item := range items {
		for _, need := range needs(item) {
			if j, ok := index[need]; ok {
				g.users[j] = append(g.users[j], i)
				g.waits[i]++
			}
		}
		if index[item] = i; g.waits[i] == 0 {
			g.ready = append(g.ready, i)
		}
	}
	together(int(c), func() {
		defer g.stop() // after a panic, some items would never be ready
		for i, ok := g.take(); ok; i, ok = g.take() {
			work(items[i])
			g.finish(i)
		}
	})
}

// A graph says which items may start.
type graph struct {
	mu      sync.Mutex
	changed sync.Cond
	waits   []int   // by item: for how many others
	users   [][]int // by item
	ready   []int   // sorted
	left    int     // to be taken
}

func (g *graph) take() (item int, ok bool) {
	g.mu.Lock()
	defer g.mu.Unlock()
	for len(g.ready) == 0 && g.left > 0 {
		g.changed.Wait()
	}
	if g.left == 0 {
		return 0, false
	}
	g.left--
	item, g.ready = g.ready[0], g.ready[1:]
	return item, true
}

func (g *graph) finish(item int) {
	g.mu.Lock()
	defer g.mu.Unlock()
	for _, user := range g.users[item] {
		if g.waits[user]--; g.waits[user] == 0 {
			at, _ := slices.BinarySearch(g.ready, user)
			g.ready = slices.Insert(g.ready, at, user)
			g.changed.Signal()
		}
	}
}

func (g *graph) stop() {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.left = 0
	g.changed.Broadcast()
}
