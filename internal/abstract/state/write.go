package state

import (
	"slices"

	"github.com/absvet/absvet/internal/abstract/domain/nilness"
	"github.com/absvet/absvet/internal/abstract/domain/zone"
	"github.com/absvet/absvet/internal/abstract/effects"
	"github.com/absvet/absvet/internal/ir"
)

// An Aliaser may know that two registers never refer to the same memory.
type Aliaser interface {
	MayAlias(a, b ir.Reg) bool
}

// apart reports whether the memory at a and at b is known not to overlap.
func (s *State) apart(a, b Term, pts Aliaser) bool {
	x, y := s.Info(a), s.Info(b)
	switch {
	case a == b:
		return false
	case x.Site != 0 && y.Site != 0:
		return x.Site != y.Site
	case x.Site > 0 && y.Flags&Old != 0, y.Site > 0 && x.Flags&Old != 0:
		return true
	}
	return x.Origin != ir.NoReg && y.Origin != ir.NoReg && !pts.MayAlias(x.Origin, y.Origin)
}

// Store writes v to p. The update is strong at p and weak wherever p may be.
// writes has the classes of the parts of v.
func (s *State) Store(p Place, v Term, writes *effects.Set, pts Aliaser) {
	s.invalidate(func(d *def) bool {
		switch {
		case d.a == p.Base && d.b == p.Index && d.loc() == p.Loc:
			return false
		case d.loc().Owner() != p.Loc.Owner() || !writes.Clobbers(d.loc()):
			return true
		case d.a == p.Base && d.loc().OtherField(p.Loc),
			d.a == p.Base && d.loc() == p.Loc && p.Loc != effects.MapEntry && !s.Diff(d.b, p.Index).Contains(0),
			s.apart(d.a, p.Base, pts):
			return true
		case d.loc().Aggregate():
			return d.soil(writes)
		}
		return len(writes.Locs) == 1 && d.loc().Class() == p.Loc.Class() && s.weaken(d, v)
	})
	if s.Info(p.Base).Site <= 0 {
		s.noteWrites(writes)
	}
	s.Define(p.key(opCell), v)
}

// weaken joins v into a cell, and reports whether anything is left to know of it.
func (s *State) weaken(d *def, v Term) bool {
	if d.v == v {
		return true
	}
	a, b := s.Info(d.v), s.Info(v)
	r := s.Bounds(d.v).Join(s.Bounds(v))
	info := Info{Nil: a.Nil | b.Nil, Flags: (a.Flags | b.Flags) & Sized}
	switch class := d.loc().Class(); {
	case class == ir.Int || class == ir.Bool:
		info.Nil = nilness.Top
	case class == ir.String || class == ir.Slice:
		info.Flags = Sized
	case !class.Nilable() || info.Nil == nilness.Top || d.loc() == effects.MapEntry:
		return false
	}
	d.v = s.New(zone.Range{Interval: r}, info)
	return true
}

// soil marks the parts of an aggregate's cell that writes may change, and reports whether others remain.
func (d *def) soil(writes *effects.Set) bool {
	for _, l := range writes.Locs {
		if l.Owner() != d.loc().Owner() || l == effects.MapEntry {
			continue
		}
		if l.Aggregate() || d.loc().Class() == ir.Opaque {
			return false
		}
		d.dirty |= dirtyBit(l)
	}
	return true
}

// invalidate drops the cells that keep rejects.
func (s *State) invalidate(keep func(*def) bool) {
	n := 0
	for i := range s.defs {
		if s.defs[i].op != opCell || keep(&s.defs[i]) {
			if n != i {
				s.defs[n] = s.defs[i]
			}
			n++
		}
	}
	s.defs = s.defs[:n]
}

func (s *State) noteWrites(writes *effects.Set) {
	for _, l := range writes.Locs {
		s.written |= writtenBit(l)
	}
}

// NoteWriter records that the calls, a set as in Info.Calls, are the latest to have written memory.
func (s *State) NoteWriter(calls uint32) { s.writer = calls }

// Clobberers returns the calls that a value read from the class may depend on.
func (s *State) Clobberers(l effects.Loc) uint32 {
	if s.written&writtenBit(l) == 0 {
		return 0
	}
	return s.writer
}

// Write forgets what writes to the classes in writes.Locs may change. If base
// is not the zero Term, they all go to the memory that it refers to.
func (s *State) Write(writes *effects.Set, base Term, pts Aliaser) {
	if len(writes.Locs) == 0 {
		return
	}
	s.noteWrites(writes)
	s.invalidate(func(d *def) bool {
		switch {
		case !writes.Clobbers(d.loc()), base.Var != 0 && s.apart(d.a, base, pts):
			return true
		}
		return d.loc().Aggregate() && d.soil(writes)
	})
}

// Expose forgets the cells that unknown code may change: all that survives rejects.
// With soft, it keeps their values as guesses, and forgets only the evidence.
func (s *State) Expose(soft bool, survives func(loc effects.Loc, origin ir.Reg) bool) {
	s.written = ^uint64(0)
	s.invalidate(func(d *def) bool {
		if survives(d.loc(), s.Info(d.a).Origin) {
			return true
		}
		d.stale = true
		return soft
	})
}

// ForgetCells drops the cells that drop accepts.
func (s *State) ForgetCells(drop func(effects.Loc, Term) bool) {
	s.invalidate(func(d *def) bool { return !drop(d.loc(), d.v) })
}

// ForgetMemory drops all that is known of memory and of addresses in it.
func (s *State) ForgetMemory() {
	s.defs = slices.DeleteFunc(s.defs, func(d def) bool { return d.memory() })
}

// ForgetElements drops what is known of single elements of strings, slices, arrays and maps.
func (s *State) ForgetElements() {
	s.defs = slices.DeleteFunc(s.defs, func(d def) bool {
		return d.op == OpElement || d.op == opCell && (d.loc().IsElement() || d.loc() == effects.MapEntry)
	})
}

// ForgetResults drops the remembered results of calls, but for those known not to be nil.
func (s *State) ForgetResults() {
	s.defs = slices.DeleteFunc(s.defs, func(d def) bool {
		return d.op == OpResult && (d.v.Var == 0 || s.Info(d.v).Nil != nilness.NonNil)
	})
}

// Rewind makes the state describe the memory at the function's entry.
func (s *State) Rewind() {
	s.invalidate(func(*def) bool { return false })
	for i := range s.defs {
		if d := &s.defs[i]; d.op == opInitial {
			d.op = opCell
		}
	}
}

// ForgetOpen forgets that channels are open, but for those that stays accepts. It gets a register that held one.
func (s *State) ForgetOpen(stays func(origin ir.Reg) bool) {
	for v := range s.infos {
		if info := &s.infos[v]; info.Flags&Open != 0 && (stays == nil || info.Origin == ir.NoReg || !stays(info.Origin)) {
			info.Flags &^= Open
		}
	}
}
