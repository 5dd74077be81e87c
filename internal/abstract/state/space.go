package state

import (
	"slices"
	"sync"

	"github.com/absvet/absvet/internal/abstract/domain/zone"
)

// A Space owns the memory of the states of one analysis, and the scratch memory
// of the operations that make them. Its zero value is ready.
type Space struct {
	live  []*State // in the order of their making; nil where freed
	free  []*State
	spare []*State

	merger zone.Merger
	pairs  []zone.Pair
	paired []pairing
	heads  []int32
	rename []zone.Var
	uses   []uint8
	order  []int
	taken  []bool
	mapped []Term
	bound  []bool
}

var idle = sync.Pool{New: func() any { return new(Space) }}

// maxIdle bounds the states that an idle space keeps, or each would stay as large as the largest function made it.
const maxIdle = 1024

// Scratch returns an empty space that one goroutine may use until it calls Close.
func Scratch() *Space { return idle.Get().(*Space) }

// Close frees all states, and leaves the memory to the next Scratch.
func (sp *Space) Close() {
	sp.Release(0)
	if cap(sp.free) > 2*maxIdle {
		sp.free, sp.live = slices.Clone(sp.free[:min(len(sp.free), maxIdle)]), nil
	}
	idle.Put(sp)
}

// New returns a state of undefined content, which is valid until Free gets it or Release passes it.
func (sp *Space) New() *State {
	var s *State
	if n := len(sp.free); n > 0 {
		s, sp.free = sp.free[n-1], sp.free[:n-1]
	} else {
		s = new(State)
	}
	s.slot = len(sp.live)
	sp.live = append(sp.live, s)
	return s
}

// Free reuses a state that New returned. Fresh memory costs a short-lived
// process more than anything that it computes.
func (sp *Space) Free(s *State) {
	sp.live[s.slot] = nil
	sp.free = append(sp.free, s)
}

// Mark returns the present extent of the space, for Release.
func (sp *Space) Mark() int { return len(sp.live) }

// Release frees the states made since mark.
func (sp *Space) Release(mark int) {
	for _, s := range sp.live[mark:] {
		if s != nil {
			sp.free = append(sp.free, s)
		}
	}
	sp.live = sp.live[:mark]
}

// reserve makes room in an empty state, in one step. States are used again, so one that grows will grow again.
func (s *State) reserve(vars, defs, roots int) {
	s.Vars, s.infos = room(s.Vars, vars), room(s.infos, vars)
	s.defs, s.Roots = room(s.defs, defs), room(s.Roots, roots)
}

func room[T any](buf []T, n int) []T {
	if cap(buf) < n {
		return make([]T, 0, max(n+n/4, 2*cap(buf)))
	}
	return buf[:0]
}

func cleared[T any](buf []T, n int) []T {
	if cap(buf) < n {
		return make([]T, n, 2*n)
	}
	buf = buf[:n]
	clear(buf)
	return buf
}

// Borrow returns a copy of s to work on. Return gives it back.
func (sp *Space) Borrow(s *State) *State {
	var c *State
	if n := len(sp.spare); n > 0 {
		c, sp.spare = sp.spare[n-1], sp.spare[:n-1]
	} else {
		c = new(State)
	}
	c.CopyFrom(s)
	return c
}

// Return takes back a borrowed state.
func (sp *Space) Return(s *State) { sp.spare = append(sp.spare, s) }
