package state

import (
	"github.com/absvet/absvet/internal/abstract/domain/interval"
	"github.com/absvet/absvet/internal/abstract/domain/nilness"
	"github.com/absvet/absvet/internal/abstract/domain/zone"
	"github.com/absvet/absvet/internal/ir"
)

// Project returns what s says of roots and of what can be reached from them.
// Its definitions are ordered so that each mentions only earlier values.
func (sp *Space) Project(s *State, roots []Term) *State {
	sp.reach(s, roots)
	sp.prune(s)

	vars, defs := 0, 0
	for _, n := range sp.uses {
		vars += min(int(n), 1)
	}
	for _, i := range sp.order {
		defs += min(i+1, 1)
	}
	out := sp.New()
	out.reserve(vars, defs, len(roots))
	out.Reset()
	out.Trail, out.written, out.writer = s.Trail, s.written, s.writer
	sp.rename = cleared(sp.rename, len(s.Vars))
	rename := func(t Term) Term {
		if t.Var != 0 && sp.rename[t.Var] == 0 {
			sp.rename[t.Var] = out.New(s.Vars[t.Var], s.infos[t.Var]).Var
		}
		return Term{Var: sp.rename[t.Var], Off: t.Off}
	}
	for _, t := range roots {
		out.Roots = append(out.Roots, rename(t))
	}
	for _, i := range sp.order {
		if i >= 0 {
			d := s.defs[i]
			d.a, d.b, d.v = rename(d.a), rename(d.b), rename(d.v)
			out.defs = append(out.defs, d)
		}
	}
	for _, e := range s.Edges {
		if x, y := sp.rename[e.X], sp.rename[e.Y]; x != 0 && y != 0 && !s.Redundant(e) {
			out.Edges = append(out.Edges, zone.Edge{X: x, Y: y, C: e.C, Tag: e.Tag})
		}
	}
	return out
}

// Extract is Project, but its result does not belong to the space.
func (sp *Space) Extract(s *State, roots []Term) *State {
	projected := sp.Project(s, roots)
	defer sp.Free(projected)
	return projected.Clone()
}

// many is where the count of a symbol's uses sticks.
const many = 200

func (sp *Space) use(t Term) {
	if sp.uses[t.Var] < many {
		sp.uses[t.Var]++
	}
}

func (sp *Space) unuse(t Term) {
	if sp.uses[t.Var] < many {
		sp.uses[t.Var]--
	}
}

// reach lists in sp.order the definitions whose operands can be reached, and counts the uses of each symbol.
func (sp *Space) reach(s *State, roots []Term) {
	sp.uses = cleared(sp.uses, len(s.Vars))
	sp.taken = cleared(sp.taken, len(s.defs))
	sp.order = sp.order[:0]
	sp.uses[0] = many
	for _, t := range roots {
		sp.uses[t.Var] = many
	}
	// A live address keeps what it points into, or its cell could not be found.
	for i := len(s.defs) - 1; i >= 0; i-- {
		if d := &s.defs[i]; d.op == opAddress && sp.uses[d.v.Var] != 0 {
			sp.uses[d.a.Var], sp.uses[d.b.Var] = many, many
		}
	}
	for again := true; again; {
		again = false
		skipped := false
		for i := range s.defs {
			d := &s.defs[i]
			if sp.taken[i] {
				continue
			}
			if sp.uses[d.a.Var] == 0 || sp.uses[d.b.Var] == 0 {
				skipped = true
				continue
			}
			again = again || skipped && sp.uses[d.v.Var] == 0
			sp.taken[i] = true
			sp.order = append(sp.order, i)
			sp.use(d.a)
			sp.use(d.b)
			sp.use(d.v)
		}
	}
}

// prune strikes from sp.order the definitions that say nothing, and the oldest of too many.
func (sp *Space) prune(s *State) {
	kept, sums := 0, 0
	for n := len(sp.order) - 1; n >= 0; n-- {
		d := &s.defs[sp.order[n]]
		alone := sp.uses[d.v.Var] == 1
		keep := !alone || sp.informs(s, d)
		switch {
		case d.op == opEqual && d.v.Var == 0:
			keep = !s.evident(d)
		case d.op == opAdd || d.op == opSub:
			sums++
			keep = keep && (sums <= keptSums || !alone)
		}
		if keep && (kept < keptDefs || !alone && d.v.Var != 0 && kept < 2*keptDefs) {
			kept++
			continue
		}
		sp.unuse(d.a)
		sp.unuse(d.b)
		sp.unuse(d.v)
		sp.order[n] = -1
	}
}

// informs reports whether a definition is worth keeping although nothing else uses its value.
func (sp *Space) informs(s *State, d *def) bool {
	info, r := s.Info(d.v), s.Bounds(d.v)
	switch d.op {
	case opAddress, OpStatic, OpGlobal, opLess, opNot:
		return false
	case opEqual, OpIs, OpOpaque:
		return r.Lo == r.Hi
	case opCell, opInitial, opField, OpPayload, OpResult, opBase:
		if info.Nil != nilness.Top || info.NonZero || info.Flags&Zeroed != 0 || !unremarkable(r, info) {
			return true
		}
	case opConvert, opWrap, OpArith, OpElement:
		if info.NonZero || !unremarkable(r, info) {
			return true
		}
	case OpCap:
		if r.Lo > s.Bounds(d.a).Lo {
			return true
		}
	}
	for _, e := range s.Edges {
		other := e.X
		if other == d.v.Var {
			other = e.Y
		} else if e.Y != d.v.Var {
			continue
		}
		if sp.uses[other] != 0 && (other != d.a.Var && other != d.b.Var || d.op == opCell) {
			return true
		}
	}
	return (d.op == opAdd || d.op == opSub) && (r.Lo > 0 || r.Hi < 1<<16)
}

// unremarkable reports whether r is no more than the range of a type, or of a length.
func unremarkable(r interval.Interval, info *Info) bool {
	if info.intType != 0 { // a test may have confined an int to just the range of a narrower type
		return r == unpackType(uint64(info.intType)).Range()
	}
	return (r.Lo == 0 || r.Lo == -r.Hi-1) && (r.Hi == 255 || r.Hi == 65535 || r.Hi >= 1<<31-1) && r.Hi != zone.CounterLimit
}

// evident reports whether the rest of the state implies a decided comparison.
func (s *State) evident(d *def) bool {
	class := ir.Class(d.aux)
	switch equal := d.v.Off != 0; {
	case hasNumber(d.aux):
		return equal || !s.Diff(d.a, d.b).Contains(0) || d.b == Term{}
	case class == ir.String || class.Nilable():
		return d.b.Var == 0
	}
	return false
}
