package pointsto

import (
	"go/types"
	"iter"
)

// A value is what a register refers to: the locations of a node, each moved by
// an offset, or without a node the one location off. Copies, field addresses
// and uses of a known address thus need no node and no constraint.
//
// A struct or an array refers to the variables that it was loaded from. Where
// the order of statements is ignored, that is as good as a copy of them.
type value struct {
	node node
	off  int32
}

func addressOf(l loc) value { return value{off: int32(l)} }

func unknown() value { return addressOf(outside) }

func (v value) isNil() bool { return v == value{} }

func (a *analysis) newValue() value { return value{node: a.solver.newNode()} }

// shift returns the address of the cell at an offset from v.
func (a *analysis) shift(v value, off int32) value {
	if v.node == 0 {
		return addressOf(a.mem.shift(loc(v.off), off))
	}
	return value{v.node, v.off + off}
}

// flow makes dst include v.
func (a *analysis) flow(dst node, v value) {
	switch {
	case dst == 0 || v.isNil():
	case v.node == 0:
		a.solver.address(dst, loc(v.off))
	case v.off == 0:
		a.solver.copy(dst, v.node)
	default:
		a.solver.offset(dst, v.node, v.off)
	}
}

// nodeOf returns a node that includes v.
func (a *analysis) nodeOf(v value) node {
	if v.node != 0 && v.off == 0 {
		return v.node
	}
	n := a.solver.newNode()
	a.flow(n, v)
	return n
}

// each calls f on every location that v has or gains.
func (a *analysis) each(v value, f func(loc)) {
	if v.node != 0 {
		a.solver.watch(a.nodeOf(v), f)
	} else if !v.isNil() {
		f(loc(v.off))
	}
}

// loadCell returns the reference in the one cell at p.
func (a *analysis) loadCell(p value) value {
	switch {
	case p.isNil() || p == unknown():
		return p
	case p.node == 0:
		return value{node: a.mem.content(loc(p.off))}
	}
	v := a.newValue()
	a.solver.load(v.node, p.node, p.off)
	return v
}

func (a *analysis) storeCell(p, v value) {
	switch {
	case p.isNil() || v.isNil():
	case p.node == 0:
		a.flow(a.mem.content(loc(p.off)), v)
	default:
		a.solver.store(p.node, p.off, a.nodeOf(v))
	}
}

// load returns the value of type t at p.
func (a *analysis) load(p value, t types.Type) value {
	switch {
	case len(a.types.layout(t).pointers) == 0:
		return value{}
	case aggregate(t):
		return p
	}
	return a.loadCell(p)
}

// store puts v, of type t, at p.
func (a *analysis) store(p, v value, t types.Type) {
	switch {
	case v.isNil():
	case aggregate(t):
		for _, off := range a.types.layout(t).pointers {
			a.storeCell(a.shift(p, off), a.loadCell(a.shift(v, off)))
		}
	default:
		a.storeCell(p, v)
	}
}

// convert returns v, of type from, as a value of type to. Generic code lays
// out its variables without knowing the type arguments, so a value that enters
// or leaves it goes by way of the outside.
func (a *analysis) convert(v value, from, to types.Type) value {
	if from == to || !a.types.generic(from) && !a.types.generic(to) || types.Identical(from, to) {
		return v
	}
	a.escape(v, from)
	return unknown()
}

// locations yields the solution for v.
func (a *analysis) locations(v value) iter.Seq[loc] {
	return func(yield func(loc) bool) {
		if v.node == 0 {
			if !v.isNil() {
				yield(loc(v.off))
			}
			return
		}
		for l := range a.solver.pointees(v.node).all() {
			if l = a.mem.shift(l, v.off); l != nowhere && !yield(l) {
				return
			}
		}
	}
}
