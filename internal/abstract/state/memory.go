package state

import (
	"slices"

	"github.com/absvet/absvet/internal/abstract/domain/interval"
	"github.com/absvet/absvet/internal/abstract/domain/nilness"
	"github.com/absvet/absvet/internal/abstract/domain/zone"
	"github.com/absvet/absvet/internal/abstract/effects"
	"github.com/absvet/absvet/internal/ir"
)

// A Place is a memory location: a field or an element of Base, or what Base points to.
type Place struct {
	Base, Index Term
	Loc         effects.Loc
}

func (p Place) key(op Op) Key { return Key{op, uint64(p.Loc), p.Base, p.Index} }

// Address returns the address of a field or an element.
func (s *State) Address(p Place) Term {
	if v, ok := s.Lookup(p.key(opAddress)); ok {
		return v
	}
	base := s.Info(p.Base)
	info := Info{Nil: nilness.NonNil, Flags: base.Flags & Old, Site: base.Site, Origin: base.Origin, Calls: base.Calls}
	if s.atEntry(p) {
		info.Flags |= Entry
	}
	return s.Define(p.key(opAddress), s.New(zone.Range{Interval: interval.Top()}, info))
}

// At returns the place at an address, to which the client gives the class loc.
func (s *State) At(addr Term, loc effects.Loc) Place {
	for i := len(s.defs) - 1; i >= 0; i-- {
		if d := &s.defs[i]; d.v == addr && d.op == opAddress {
			return Place{d.a, d.b, d.loc()}
		}
	}
	return Place{Base: addr, Loc: effects.Plain(loc.Class()).In(loc.Owner())}
}

// FromEntry reports whether t is a constant or a value that the caller supplies.
func (s *State) FromEntry(t Term) bool { return t.Var == 0 || s.infos[t.Var].Flags&Entry != 0 }

func (s *State) atEntry(p Place) bool {
	return p.Base.Var != 0 && s.FromEntry(p.Base) && s.FromEntry(p.Index)
}

// dirtyBit stands for a class in the mask of an aggregate's overwritten parts.
func dirtyBit(l effects.Loc) uint64 {
	if l.IsPlain() {
		return 1 << l.Class()
	}
	return 1 << (16 + uint64(l)>>4&0xfff%48)
}

func (d *def) clean(l effects.Loc) bool {
	return d.dirty == 0 || !l.Aggregate() && d.dirty&(dirtyBit(l)|1<<l.Class()) == 0
}

func writtenBit(l effects.Loc) uint64 { return 1 << (uint64(l) * 0x9e3779b97f4a7c15 >> 58) }

// Peek returns the value at p, if the state has one.
func (s *State) Peek(p Place, shape ir.Shape, mk Maker) (Term, bool) {
	d := s.find(p.key(opCell))
	switch {
	case d == nil:
		if v, ok := s.inherited(p, p.Loc, shape, mk); ok {
			return s.Define(p.key(opCell), v), true
		}
		return Term{}, false
	case d.stale:
		if d.stale = false; p.Loc.Aggregate() {
			d.dirty = 0
			d.v = mk.Unknown(s, shape)
		} else {
			d.v = s.resemble(d.v, shape)
		}
	case d.dirty != 0:
		return s.assemble(p, *d), true
	}
	return d.v, true
}

// resemble returns a value with the bounds and the nilness of v, and no evidence for either.
func (s *State) resemble(v Term, shape ir.Shape) Term {
	info := Info{Nil: s.Info(v).Nil, Dyn: s.Info(v).Dyn, Text: s.Info(v).Text}
	if shape.Class == ir.String || shape.Class == ir.Slice {
		info.Flags = Sized
	}
	return s.New(zone.Range{Interval: s.Bounds(v)}, info)
}

// inherited reads p out of the value last stored in an aggregate around it,
// provided that leaf, the location that is wanted in the end, is still as it was.
func (s *State) inherited(p Place, leaf effects.Loc, shape ir.Shape, mk Maker) (Term, bool) {
	var outer ir.Shape
	switch {
	case p.Loc.IsField():
		outer.Class = ir.Struct
	case p.Loc.IsElement() && s.Info(p.Base).Flags&Sized == 0:
		outer.Class = ir.Array
	default:
		return Term{}, false
	}
	parent := s.At(p.Base, effects.Plain(outer.Class).In(p.Loc.Owner()))
	var whole Term
	if d := s.find(parent.key(opCell)); d != nil {
		if d.stale || !d.clean(leaf) {
			return Term{}, false
		}
		whole = d.v
	} else if v, ok := s.inherited(parent, leaf, outer, mk); ok {
		whole = v
	} else {
		return Term{}, false
	}
	if outer.Class == ir.Array {
		// An array is rarely left as it was made, so its zeros are no evidence.
		return Term{}, whole.Var == 0 || s.Info(whole).Flags&Zeroed != 0
	}
	return s.Field(whole, p.Loc, shape, mk), true
}

// assemble returns the value of a struct, some fields of which were written after old was stored.
func (s *State) assemble(p Place, old def) Term {
	v := s.New(zone.Range{Interval: interval.Top()}, Info{Nil: nilness.Top})
	s.defs = slices.DeleteFunc(s.defs, func(d def) bool { return d == old })
	if p.Loc.Class() == ir.Struct {
		s.Define(Key{Op: opBase, A: v}, old.v)
		s.defs[len(s.defs)-1].dirty = old.dirty
	}
	s.Remember(p, v, false)
	return v
}

// Remember records that p, at which the state had no value, holds the new
// symbol v. With initial, it also records whether p held v at entry.
func (s *State) Remember(p Place, v Term, initial bool) {
	if p.Loc.Class() == ir.Struct {
		addr, ok := p.Base, true
		if !p.Loc.IsPlain() {
			addr, ok = s.Lookup(p.key(opAddress))
		}
		for i := 0; ok && i < len(s.defs) && len(s.defs) < maxDefs; i++ {
			if d := s.defs[i]; d.op == opCell && d.a == addr && d.loc().IsField() && !d.stale && d.dirty == 0 {
				s.Define(Key{Op: opField, Aux: uint64(d.loc().In(0)), A: v}, d.v)
			}
		}
	}
	s.Define(p.key(opCell), v)
	if initial && v.Var != 0 && s.atEntry(p) && s.written&writtenBit(p.Loc) == 0 && s.find(p.key(opInitial)) == nil {
		s.Info(v).Flags |= Entry
		s.Define(p.key(opInitial), v)
	}
}

// Field returns a field of the struct value x.
func (s *State) Field(x Term, loc effects.Loc, shape ir.Shape, mk Maker) Term {
	if x.Var == 0 {
		return Term{}
	}
	k := Key{Op: opField, Aux: uint64(loc.In(0)), A: x}
	if v, ok := s.Lookup(k); ok {
		return v
	}
	if base := s.find(Key{Op: opBase, A: x}); base != nil && base.clean(loc) {
		return s.Define(k, s.Field(base.v, loc, shape, mk))
	}
	outer := *s.Info(x)
	if outer.Flags&Zeroed != 0 {
		return s.Define(k, mk.Zero(s, shape, outer.NilTag))
	}
	v := mk.Unknown(s, shape)
	s.Info(v).Flags |= outer.Flags & Entry
	s.Info(v).Calls = outer.Calls
	return s.Define(k, v)
}

// Source follows fields and elements from t back to the value that it was read from.
func (s *State) Source(t Term) Term {
	for i := len(s.defs) - 1; i >= 0 && t.Var != 0; i-- {
		if d := &s.defs[i]; d.v.Var == t.Var && (d.op == opInitial || d.op == opAddress || d.op == opField) {
			t = d.a
		}
	}
	return t
}

// Cells calls f with each cell.
func (s *State) Cells(f func(p Place, v Term)) {
	for _, d := range s.defs {
		if d.op == opCell && !d.stale && d.dirty == 0 {
			f(Place{d.a, d.b, d.loc()}, d.v)
		}
	}
}
