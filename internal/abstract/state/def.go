package state

import (
	"slices"

	"github.com/absvet/absvet/internal/abstract/effects"
	"github.com/absvet/absvet/internal/ir"
)

// An Op is the operator of a definition.
type Op uint8

const (
	opCell    Op = iota // the location Aux of A, at index B, holds the value
	opInitial           // as opCell, at the function's entry
	opAddress           // the address of that location
	opField             // the field Aux of the struct A
	opBase              // the struct A has the fields of the value, but those that are dirty
	opAdd               // A + B, which does not wrap
	opSub               // A - B, which does not wrap
	opWrap              // A + B or A - B in an integer type, which may wrap; see Wrapping
	opLess              // A < B, as 0 or 1
	opEqual             // A == B for values of class Aux, as 0 or 1
	opNot               // !A
	opConvert           // A converted to the integer type Aux
	OpCap               // the capacity of A
	OpPayload           // the value in the interface A
	OpIs                // whether the interface A has the client's type Aux
	OpPresent           // whether A is not nil
	OpStatic            // the constant Aux
	OpGlobal            // the address of the client's global Aux
	OpElement           // the byte B of the string A
	OpArith             // another integer operation, named by Aux
	OpOpaque            // an operation on A and B of which only its repeatability is known; the low byte of Aux is their class
	OpResult            // what the call Aux returned for A and B, and probably would again
)

// Hint is the least Aux of an OpOpaque that is only a guess, and never makes a state empty.
const Hint = 1 << 40

// A Key is the left side of a definition.
type Key struct {
	Op   Op
	Aux  uint64
	A, B Term
}

type def struct {
	op    Op
	stale bool // a cell that hidden writes may have changed; only the search for evidence keeps it
	aux   uint64
	dirty uint64 // for a struct or an array: the parts written since, by dirtyBit
	a, b  Term
	v     Term
}

// maxDefs bounds the definitions while a block runs, and keptDefs between blocks.
const (
	maxDefs  = 128
	keptDefs = 40
	keptSums = 8
)

func (d *def) loc() effects.Loc { return effects.Loc(d.aux) }

func (d *def) memory() bool { return d.op <= opAddress }

// private reports whether the definition means nothing in another package.
func (d *def) private() bool {
	return d.op == OpIs || d.op == OpGlobal || d.memory() && d.loc().Owner() != 0
}

// generic reports whether the definition compares values of a type parameter's type.
// One caller may pass strings and another their lengths, which have the same symbols.
func (d *def) generic() bool {
	return (d.op == opEqual || d.op == OpOpaque && d.aux < Hint) && ir.Class(d.aux) == ir.Opaque
}

// numeric reports whether the value is an integer or a bool, as opposed to something that has a length.
func (d *def) numeric() bool {
	switch d.op {
	case opCell, opInitial, opField:
		c := d.loc().Class()
		return c != ir.String && c != ir.Slice
	case OpStatic:
		return false
	}
	return true
}

func (s *State) find(k Key) *def {
	for i := len(s.defs) - 1; i >= 0; i-- {
		if d := &s.defs[i]; d.a == k.A && d.op == k.Op && d.aux == k.Aux && d.b == k.B {
			return d
		}
	}
	return nil
}

// Lookup returns the value that k is defined to have.
func (s *State) Lookup(k Key) (Term, bool) {
	if d := s.find(k); d != nil {
		return d.v, true
	}
	return Term{}, false
}

// Define records that k, which has no definition yet, has the value v. It returns v.
func (s *State) Define(k Key, v Term) Term {
	if len(s.defs) >= maxDefs {
		s.defs = slices.Delete(s.defs, 0, maxDefs/2)
	}
	s.defs = append(s.defs, def{op: k.Op, aux: k.Aux, a: k.A, b: k.B, v: v})
	return v
}

// Private reports whether s says anything that only its own package can interpret.
func (s *State) Private() bool {
	return slices.ContainsFunc(s.defs, func(d def) bool { return d.private() })
}
