package state

import (
	"github.com/absvet/absvet/internal/domain/zone"
)

// A Space owns the memory of the states of one analysis, and the scratch memory
// of the operations that make them. Its zero value is ready.
type Space struct {
	states []*State
	used   int
	spare  []*State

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

// New returns a state of undefined content, which is valid until Release passes it.
func (sp *Space) New() *State {
	if sp.used == len(sp.states) {
		sp.states = append(sp.states, new(State))
	}
	sp.used++
	return sp.states[sp.used-1]
}

// Mark returns the present extent of the space, for Release.
func (sp *Space) Mark() int { return sp.used }

// Release reuses the states made since mark.
func (sp *Space) Release(mark int) { sp.used = mark }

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
