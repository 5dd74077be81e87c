// Package constant is the domain of constant propagation: the flat lattice of integers.
package constant

import (
	"github.com/absvet/absvet/internal/abstract/domain/interval"
	"github.com/absvet/absvet/internal/abstract/lattice"
)

// A Value is no integer, one known integer, or any integer.
type Value = lattice.Flat[int64]

// Abstract returns the least value that stands for all of a.
func Abstract(a interval.Interval) Value {
	if a.IsEmpty() {
		return Value{}
	}
	if c, ok := a.Const(); ok {
		return lattice.Exactly(c)
	}
	return lattice.Any[int64]()
}

// Interval returns the least interval that contains what v stands for.
func Interval(v Value) interval.Interval {
	if v.IsBottom() {
		return interval.Bottom()
	}
	if c, ok := v.Value(); ok {
		return interval.Of(c)
	}
	return interval.Top()
}

// Round forgets all about a unless it is a single value or empty.
func Round(a interval.Interval) interval.Interval { return Interval(Abstract(a)) }

// Binary returns v op w in type t. An unknown operand may still give a constant, as in x * 0.
func Binary(op interval.Op, v, w Value, t interval.Type) Value {
	return Abstract(interval.Binary(op, Interval(v), Interval(w), t))
}
