package exec

import (
	"github.com/absvet/absvet/internal/concrete/term"
)

// coverage knows which branches of the own packages have been taken.
type coverage struct {
	// Fresh counts the ways that a branch has gone for the first time since [Machine.Forget].
	Fresh int

	taken []uint32 // by edge, the era in which it was last taken
	era   uint32
	spots map[term.Place]Spot
}

// Forget makes every branch count as not yet taken.
func (c *coverage) Forget() { c.era++ }

// SpotOf returns the instruction of an own package that stands at a place. For a branch, Index is that of its block.
func (c *coverage) SpotOf(p term.Place) Spot { return c.spots[p] }

func (c *coverage) newBranch() int32 {
	c.taken = append(c.taken, 0, 0)
	return int32(len(c.taken) - 2)
}

// decide records a condition of the running frame.
func (m *Machine) decide(f *Frame, s *site, role term.Role, cond term.ID, choices int32) {
	d := term.Decision{Cond: cond, Role: role, Own: f.Func.Own, Place: s.place, Range: choices, Watch: s.watch}
	if c := f.Caller; c != nil && c.at != nil {
		if d.Context = c.at.place * 31; c.Caller != nil && c.Caller.at != nil {
			d.Context += c.Caller.at.place
		}
	}
	for c := f; !c.Func.Own && role == term.Check; {
		if c = c.Caller; c == nil || c.at == nil {
			break
		}
		d.Watch = c.at.watch
	}
	m.Trace.Decide(d)
}

// Decide records a condition for the call that is running. Rank tells apart the conditions of one native.
func (m *Machine) Decide(role term.Role, cond term.ID, rank int) {
	if cond <= 0 {
		return
	}
	f := m.g.top
	if f == nil || f.at == nil {
		m.Trace.Decide(term.Decision{Cond: cond, Role: role, Own: true, Place: term.Place(rank)})
		return
	}
	m.decide(f, &site{place: f.at.place + term.Place(rank+1)*0x9E3779B1, watch: f.at.watch}, role, cond, 0)
}

// Place identifies the call that is running, for a world that answers each call on its own.
func (m *Machine) Place() term.Place {
	if f := m.g.top; f != nil && f.at != nil {
		return f.at.place
	}
	return 0
}

// Not returns the negation of a condition, or 0 if that is none.
func (m *Machine) Not(cond term.ID) term.ID {
	if cond <= 0 {
		return 0
	}
	return m.Trace.Unary(term.Not, term.Int64, cond, m.Trace.Terms[cond].Value^1)
}

// Compute applies an operator to two ints.
func (m *Machine) Compute(op term.Op, x, y Value) Value {
	return Value{N: term.Int64.Apply(op, x.N, y.N), Sym: m.Trace.Binary(op, term.Int64, x.Sym, x.N, y.Sym, y.N)}
}

// Test returns the truth of a bool, and records it as a branch of the running call.
func (m *Machine) Test(cond Value, rank int) bool {
	m.Decide(term.Branch, cond.Sym, rank)
	return cond.N != 0
}
