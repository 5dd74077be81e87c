// Package state is the abstract state of the interpreter: what is known of a
// list of values, and of the memory that can be reached from them.
//
// A value is a [Term]: a symbol plus a constant. Symbols are local to one
// state. Each has a number, kept in a zone, and an [Info]. The number of an
// integer is its value, that of a bool 0 or 1, and that of a string or a slice
// its length. The zero Term is the zero value of every type.
//
// Symbols are tied together by definitions, op(a, b) = v: the cell at a field
// of a holds v; a + b is v; a < b is v. Looking a definition up before making
// a symbol gives two loads of p.f, or two additions of i and n, one value.
//
// [Space.Merge] joins two states by pairing their symbols, starting from the
// roots and following the definitions that both have. A state also serves as a
// function's input or as one case of its result: [State.Apply] maps it into
// the state of a caller.
package state

import (
	"slices"

	"github.com/absvet/absvet/internal/abstract/domain/interval"
	"github.com/absvet/absvet/internal/abstract/domain/nilness"
	"github.com/absvet/absvet/internal/abstract/domain/zone"
	"github.com/absvet/absvet/internal/ir"
)

type (
	// A Term is an abstract value.
	Term = zone.Term
	// A Tag names the evidence for a bound or a nil.
	Tag = zone.Tag
)

// Tested is the tag of a bool or a non-nil value that a branch decided. It is no evidence.
const Tested = zone.Exact + 1

// Info is what is known of a symbol beside its number.
type Info struct {
	Nil     nilness.Value
	NonZero bool
	Flags   Flags
	intType uint8  // packed: the integer type that it was made as any value of, or 0
	NilTag  Tag    // why it is nil
	Dyn     int32  // the client's name for its dynamic type or its function; 0 if unknown
	Text    uint32 // a hash of a string's content; 0 if unknown
	Site    int32  // the allocation that it points into: a register, or minus a global's number
	Origin  ir.Reg // a register that held it
	Used    int32  // one more than the operation whose passing showed that it is not nil, zero or too short
	Calls   uint32 // the calls that it depends on, as a set of the client's choosing
}

// Flags are properties of a symbol.
type Flags uint8

const (
	Sized  Flags = 1 << iota // it may be a string or a slice, whose number is only its length
	Old                      // it points into memory that is older than this call
	Entry                    // it is a parameter, or reached from one in the memory at entry
	Zeroed                   // it is a struct or an array that holds zero values, for the reason NilTag
	Open                     // it is a channel that has not been closed
)

// A State is a set of concrete states. Its methods that report false have
// found it empty, and it must not be used again.
type State struct {
	zone.Zone
	// Roots are the values that the state is about. The client knows which is which.
	Roots []Term
	// Trail is the client's record of the path that led here.
	Trail int32

	slot    int    // in its Space
	infos   []Info // parallel to Vars
	defs    []def
	written uint64 // the classes of memory written since entry, hashed
	writer  uint32 // the Calls of the latest call that wrote memory
}

// Reset makes s the state that knows nothing.
func (s *State) Reset() {
	s.Zone.Reset()
	s.infos = append(s.infos[:0], Info{Nil: nilness.Nil})
	s.Roots, s.defs, s.Trail, s.written, s.writer = s.Roots[:0], s.defs[:0], 0, 0, 0
}

// CopyFrom makes s a copy of o, reusing s's memory.
func (s *State) CopyFrom(o *State) {
	s.Zone.CopyFrom(&o.Zone)
	s.infos = append(s.infos[:0], o.infos...)
	s.Roots = append(s.Roots[:0], o.Roots...)
	s.defs = append(s.defs[:0], o.defs...)
	s.Trail, s.written, s.writer = o.Trail, o.written, o.writer
}

// Clone returns a copy of s that shares no memory with it.
func (s *State) Clone() *State {
	c := new(State)
	c.CopyFrom(s)
	return c
}

// Size measures the work of copying s.
func (s *State) Size() int { return len(s.Vars) + len(s.defs) + len(s.Roots) }

// New returns a new symbol.
func (s *State) New(r zone.Range, info Info) Term {
	s.infos = append(s.infos, info)
	return Term{Var: s.Fresh(r)}
}

// Number returns a new symbol for an integer within r.
func (s *State) Number(r interval.Interval) Term {
	return s.New(zone.Range{Interval: r}, Info{Nil: nilness.Top})
}

// Info returns the information on t's symbol. That of a constant must not be changed.
func (s *State) Info(t Term) *Info { return &s.infos[t.Var] }

// Bounds returns the range of t's number.
func (s *State) Bounds(t Term) interval.Interval { return s.Range(t).Interval }

// Known returns t's number, if it has just one.
func (s *State) Known(t Term) (int64, bool) { return s.Bounds(t).Const() }

// NonZero reports whether t's number is never 0.
func (s *State) NonZero(t Term) bool {
	return !s.Bounds(t).Contains(0) || t.Off == 0 && s.infos[t.Var].NonZero
}

// Dynamic calls f with the Dyn of each symbol, which Code leaves out.
func (s *State) Dynamic(f func(dyn int32)) {
	for _, info := range s.infos {
		f(info.Dyn)
	}
}

// Disown forgets which values came from a caller.
func (s *State) Disown() {
	for v := range s.infos {
		s.infos[v].Flags &^= Entry
	}
}

// Detach forgets what only the function that made s can interpret. If foreign,
// it also forgets what only its package can.
func (s *State) Detach(foreign bool) {
	for v := 1; v < len(s.infos); v++ {
		info := &s.infos[v]
		info.Site, info.Origin, info.Used, info.Calls = 0, 0, 0, 0
		info.Flags &^= Old
		if foreign {
			info.Dyn = 0
		}
	}
	s.defs = slices.DeleteFunc(s.defs, func(d def) bool {
		return d.op == opInitial || d.op == OpResult || d.stale || d.generic() || foreign && d.private()
	})
	s.Trail, s.written, s.writer = 0, 0, 0
}

// Sized reports whether t's number is the length of a string or a slice.
func (s *State) Sized(t Term) bool { return s.infos[t.Var].Flags&Sized != 0 }
