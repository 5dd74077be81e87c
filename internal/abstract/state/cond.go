package state

import (
	"github.com/absvet/absvet/internal/abstract/domain/interval"
	"github.com/absvet/absvet/internal/abstract/domain/nilness"
	"github.com/absvet/absvet/internal/abstract/domain/zone"
	"github.com/absvet/absvet/internal/ir"
)

// Truth returns a bool constant.
func Truth(b bool) Term {
	if b {
		return zone.Const(1)
	}
	return Term{}
}

// Flag returns a new bool of unknown value.
func (s *State) Flag() Term { return s.Number(interval.Interval{Hi: 1}) }

// pending returns the value of a test that the state does not decide.
func (s *State) pending(k Key) Term {
	if v, ok := s.Lookup(k); ok {
		return v
	}
	v := s.Flag()
	if s.FromEntry(k.A) && s.FromEntry(k.B) {
		s.Info(v).Flags = Entry
	}
	return s.Define(k, v)
}

// Less returns a < b, for integers.
func (s *State) Less(a, b Term) Term {
	if d := s.Diff(a, b); d.Hi < 0 || d.Lo >= 0 {
		return Truth(d.Hi < 0)
	}
	return s.pending(Key{Op: opLess, A: a, B: b})
}

// Borderline is Less, but keeps a test that only just holds, or only just fails,
// for no known reason. Assuming it then gives the bound one.
func (s *State) Borderline(a, b Term) Term {
	d := s.Diff(a, b)
	if a.Var == 0 || b.Var == 0 || !(d.Hi == -1 && d.HiTag == zone.Loose || d.Lo == 0 && d.LoTag == zone.Loose) {
		return s.Less(a, b)
	}
	v := s.pending(Key{Op: opLess, A: a, B: b})
	s.Equate(v, Truth(d.Hi == -1), zone.Exact)
	return v
}

// Not returns !a.
func (s *State) Not(a Term) Term {
	if c, ok := s.Known(a); ok {
		return Truth(c == 0)
	}
	return s.pending(Key{Op: opNot, A: a})
}

func hasNumber(class uint64) bool { return ir.Class(class) == ir.Int || ir.Class(class) == ir.Bool }

// Equal returns a == b, for values of the class.
func (s *State) Equal(a, b Term, class ir.Class) Term {
	if a.Var < b.Var {
		a, b = b, a
	}
	x, y := s.Info(a), s.Info(b)
	switch {
	case class == ir.Int || class == ir.Bool:
		d := s.Diff(a, b)
		if !d.Contains(0) || b == (Term{}) && s.NonZero(a) {
			return Truth(false)
		}
		if d.Lo == d.Hi {
			return Truth(true)
		}
		a, b = Term{Var: a.Var}, b.Plus(-a.Off)
	case class == ir.String:
		if a == b || s.Bounds(a).Hi == 0 && s.Bounds(b).Hi == 0 {
			return Truth(true)
		}
		if !s.Diff(a, b).Contains(0) || x.Text != 0 && y.Text != 0 && x.Text != y.Text {
			return Truth(false)
		}
	case class.Nilable():
		if x.Nil|y.Nil == nilness.Nil {
			return Truth(true)
		}
		if x.Nil&y.Nil == 0 {
			return Truth(false)
		}
	}
	return s.pending(Key{Op: opEqual, Aux: uint64(class), A: a, B: b})
}

// AssumeTruth adds that the bool t is want, and what follows from it. tag is
// the evidence for the bounds and the nil that result.
func (s *State) AssumeTruth(t Term, want bool, tag Tag) bool {
	if c, ok := s.Known(t); ok && t.Var == 0 {
		return (c != 0) == want
	}
	if !s.Equate(t, Truth(want), min(tag, Tested)) {
		return false
	}
	for i := len(s.defs) - 1; i >= 0; i-- {
		d := s.defs[i]
		if d.v != t {
			continue
		}
		switch d.op {
		case opNot:
			return s.AssumeTruth(d.a, !want, tag)
		case opLess:
			x, y := d.b, d.a
			if want {
				x, y = d.a.Plus(1), d.b
			}
			return s.Assume(x, y, tag) && s.skipZero(x.Var) && s.skipZero(y.Var)
		case opEqual:
			s.defs[i].v = Truth(want)
			if want {
				return s.identify(d.a, d.b, ir.Class(d.aux), tag)
			}
			return s.distinguish(d.a, d.b, ir.Class(d.aux), tag)
		case OpPresent:
			if !s.AssumeNil(d.a, !want, zone.Loose) {
				return false
			}
		case OpIs:
			return !want || s.AssumeType(d.a, int32(d.aux))
		}
	}
	return true
}

// Tested returns the operands of the undecided test t, looking through negations.
func (s *State) Tested(t Term) (a, b Term) {
	for i := len(s.defs) - 1; i >= 0 && t.Var != 0; i-- {
		if d := &s.defs[i]; d.v == t && (d.op == opLess || d.op == opEqual || d.op == OpIs) {
			return d.a, d.b
		} else if d.v == t && d.op == opNot {
			t = d.a
		}
	}
	return t, Term{}
}

// AssumeType adds that the interface x is not nil and, if dyn is positive, has that dynamic type.
func (s *State) AssumeType(x Term, dyn int32) bool {
	if !s.AssumeNil(x, false, zone.Loose) {
		return false
	}
	if info := s.Info(x); dyn > 0 && info.Dyn == 0 {
		info.Dyn = dyn
	}
	return true
}

// AssumeNil adds that t is nil, or that it is not.
func (s *State) AssumeNil(t Term, isNil bool, tag Tag) bool {
	info := s.Info(t)
	if t.Var == 0 {
		return isNil
	}
	if !isNil {
		if info.Nil == nilness.Top {
			info.NilTag = min(tag, Tested)
		}
		info.Nil &= nilness.NonNil
		return info.Nil != 0
	}
	if info.Nil == nilness.Top {
		info.NilTag = tag
	}
	info.Nil &= nilness.Nil
	return info.Nil != 0 && (info.Flags&Sized == 0 || s.Equate(t, Term{}, tag))
}

// Equate adds that the numbers of a and b are equal.
func (s *State) Equate(a, b Term, tag Tag) bool { return s.Assume(a, b, tag) && s.Assume(b, a, tag) }

// AssumeNonZero adds that t's number is not 0.
func (s *State) AssumeNonZero(t Term, tag Tag) bool { return s.distinguish(t, Term{}, ir.Int, tag) }

// identify adds a == b.
func (s *State) identify(a, b Term, class ir.Class, tag Tag) bool {
	switch x, y := s.Info(a), s.Info(b); {
	case class == ir.Bool && b.Var == 0:
		return s.AssumeTruth(a, b.Off != 0, tag)
	case class == ir.Int || class == ir.Bool:
		return s.Equate(a, b, tag) && (b != Term{} || !x.NonZero || a.Off != 0)
	case class == ir.String:
		if a.Var != 0 && b.Var != 0 {
			x.Text = max(x.Text, y.Text)
			y.Text = x.Text
			tag = zone.Loose // a comparison of contents is no guard of the length
		}
		return s.Equate(a, b, tag)
	case class.Nilable():
		if b.Var != 0 {
			tag = zone.Loose
		}
		return s.shareNilness(a, b, tag)
	}
	return true
}

func (s *State) shareNilness(a, b Term, tag Tag) bool {
	both := s.Info(a).Nil & s.Info(b).Nil
	if both == nilness.Top || both == 0 {
		return both != 0
	}
	return s.AssumeNil(a, both == nilness.Nil, tag) && s.AssumeNil(b, both == nilness.Nil, tag)
}

// distinguish adds a != b.
func (s *State) distinguish(a, b Term, class ir.Class, tag Tag) bool {
	switch {
	case class == ir.Bool && b.Var == 0:
		return s.AssumeTruth(a, b.Off == 0, tag)
	case class == ir.Int || class == ir.Bool, class == ir.String && s.Bounds(b).Hi == 0:
		if a.Var != 0 && b == zone.Const(a.Off) {
			s.Info(a).NonZero = true
		}
		return s.separate(a, b, tag)
	case class.Nilable() && s.Info(b).Nil == nilness.Nil:
		return s.AssumeNil(a, false, tag)
	case class.Nilable() && s.Info(a).Nil == nilness.Nil:
		return s.AssumeNil(b, false, tag)
	}
	return true
}

// skipZero moves a bound of v off 0, if v is known not to be 0.
func (s *State) skipZero(v zone.Var) bool {
	return !s.infos[v].NonZero || s.separate(Term{Var: v}, Term{}, zone.Exact)
}

// separate adds that two numbers differ, where that moves a bound.
func (s *State) separate(a, b Term, tag Tag) bool {
	switch d := s.Diff(a, b); {
	case d.Lo == 0:
		return s.Assume(b.Plus(1), a, moved(d.LoTag, tag))
	case d.Hi == 0:
		return s.Assume(a.Plus(1), b, moved(d.HiTag, tag))
	}
	return true
}

// moved returns the tag of a bound that a disequality has moved by one.
func moved(bound, test Tag) Tag {
	if test == zone.Exact {
		return bound
	}
	return test
}
