package state

import (
	"slices"

	"github.com/absvet/absvet/internal/abstract/domain/interval"
	"github.com/absvet/absvet/internal/abstract/domain/zone"
	"github.com/absvet/absvet/internal/ir"
)

// The functions of this file serve the search for evidence. No proof depends on them.

// Derived reports whether t comes from arithmetic that a zone cannot express,
// or is an operand of such arithmetic. Its bounds may then be out of reach.
func (s *State) Derived(t Term) bool {
	return t.Var != 0 && slices.ContainsFunc(s.defs, func(d def) bool {
		return (d.op == OpArith || d.op == opWrap) && (d.v.Var == t.Var && s.Vars[t.Var].Lo != 0 || d.a.Var == t.Var)
	})
}

// Guarded reports whether a test has compared t with a number about which little else is known.
func (s *State) Guarded(t Term) bool {
	return slices.ContainsFunc(s.Edges, func(e zone.Edge) bool {
		return e.Tag > Tested && (e.Y == t.Var && s.Vars[e.X].LoTag <= Tested || e.X == t.Var && s.Vars[e.Y].HiTag <= Tested && s.infos[e.Y].Flags&Sized == 0)
	})
}

// Coherent reports whether s is plausible: above all, whether elements that
// have turned out to be at the same index can be equal. It is not for proofs.
func (s *State) Coherent() bool {
	for i := range s.defs {
		d := &s.defs[i]
		// Code that tells two strings apart before it uses the length of one in the other knows a prefix.
		if d.op == opEqual && ir.Class(d.aux) == ir.String && d.v == (Term{}) && s.Diff(d.a, d.b).Interval == (interval.Interval{}) &&
			(s.Bounds(d.b).Lo != s.Bounds(d.b).Hi && s.Bounds(d.a).Lo != s.Bounds(d.a).Hi || s.searched(d.a, d.b)) {
			return false
		}
		if d.op != OpElement && (d.op != opCell || !d.loc().IsElement() || d.loc().Class() != ir.Int) {
			continue
		}
		for _, e := range s.defs[:i] {
			if e.op == d.op && e.aux == d.aux && e.a == d.a && s.Diff(d.b, e.b).Interval == (interval.Interval{}) &&
				s.Equal(d.v, e.v, ir.Int) == Truth(false) {
				return false
			}
		}
	}
	return true
}

// Bytes calls f with the bytes that the string x is known to contain.
func (s *State) Bytes(x Term, f func(int64)) {
	for _, d := range s.defs {
		if c, known := s.Known(d.v); known && d.op == OpElement && d.a == x {
			f(c)
		}
	}
}

// Tags calls f with the evidence that the state holds, but for that about the values of bytes.
func (s *State) Tags(f func(Tag)) {
	visit := func(t Tag) {
		if t > Tested {
			f(t)
		}
	}
	for v, r := range s.Vars {
		visit(s.infos[v].NilTag)
		if r.Lo < 0 || r.Hi > 255 || s.infos[v].Flags&Sized != 0 || !s.element(zone.Var(v)) {
			visit(r.LoTag)
			visit(r.HiTag)
		}
	}
	for _, e := range s.Edges {
		visit(e.Tag)
	}
}

func (s *State) element(v zone.Var) bool {
	return slices.ContainsFunc(s.defs, func(d def) bool {
		return d.v.Var == v && (d.op == OpElement || d.op == opCell && d.loc().IsElement())
	})
}

// Retag replaces each of the client's tags.
func (s *State) Retag(f func(Tag) Tag) {
	replace := func(t *Tag) {
		if *t > Tested {
			*t = f(*t)
		}
	}
	for v := range s.Vars {
		replace(&s.Vars[v].LoTag)
		replace(&s.Vars[v].HiTag)
		replace(&s.infos[v].NilTag)
	}
	for i := range s.Edges {
		replace(&s.Edges[i].Tag)
	}
}

// Demote turns the evidence about the caller's values into mere records that
// they were tested. With keepBounds, only that for their being nil.
func (s *State) Demote(keepBounds bool) {
	demote := func(t *Tag) { *t = min(*t, Tested) }
	for v := range s.infos {
		if s.infos[v].Flags&Entry == 0 {
			continue
		}
		if demote(&s.infos[v].NilTag); !keepBounds {
			demote(&s.Vars[v].LoTag)
			demote(&s.Vars[v].HiTag)
		}
	}
	for i := range s.Edges {
		if e := &s.Edges[i]; !keepBounds && s.infos[e.X].Flags&s.infos[e.Y].Flags&Entry != 0 {
			demote(&e.Tag)
		}
	}
}

// Capped reports whether a test has bounded t from above.
func (s *State) Capped(t Term) bool {
	return s.Vars[t.Var].Hi < 1<<31-1 && s.Vars[t.Var].HiTag > Tested || slices.ContainsFunc(s.Edges, func(e zone.Edge) bool { return e.X == t.Var && e.Tag > Tested })
}

// searched reports whether one of two strings was found in the other.
func (s *State) searched(a, b Term) bool {
	return slices.ContainsFunc(s.defs, func(d def) bool {
		return d.op == OpOpaque && d.aux >= Hint && d.v == Truth(true) && (d.a == a && d.b == b || d.a == b && d.b == a)
	})
}
