package state

import (
	"github.com/absvet/absvet/internal/abstract/domain/interval"
	"github.com/absvet/absvet/internal/abstract/domain/nilness"
	"github.com/absvet/absvet/internal/abstract/domain/zone"
	"github.com/absvet/absvet/internal/abstract/effects"
	"github.com/absvet/absvet/internal/ir"
)

// An Import says how to bring a callee's state into a caller's.
type Import struct {
	Maker Maker
	// Retag translates the callee's evidence. old says that it is about a value
	// that the caller already had. If Retag is nil, all evidence is dropped.
	Retag func(t Tag, old bool) Tag
	// Calls is added to the dependencies of the new values.
	Calls uint32
	// Initial records new cells as Remember does.
	Initial bool

	// Guessed is set if a test that the callee made narrowed a value of the caller's.
	Guessed bool
	// Roots is set to the callee's roots, as values of the caller.
	Roots []Term
}

// Apply adds to s what c says, where c's first roots are args. It reports whether the two can hold together.
func (sp *Space) Apply(s, c *State, args []Term, im *Import) bool {
	sp.mapped, sp.bound = cleared(sp.mapped, len(c.Vars)), cleared(sp.bound, len(c.Vars))
	sp.bound[0] = true
	ap := apply{Space: sp, Import: im, s: s, c: c, old: zone.Var(len(s.Vars))}
	im.Guessed, im.Roots = false, im.Roots[:0]
	for i, arg := range args {
		if !ap.bind(c.Roots[i], arg, false) {
			return false
		}
	}
	for i := range c.defs {
		if !ap.define(&c.defs[i]) {
			return false
		}
	}
	for v := 1; v < len(c.Vars); v++ {
		if !ap.restrict(zone.Var(v)) {
			return false
		}
	}
	for _, e := range c.Edges {
		x, y := sp.mapped[e.X], sp.mapped[e.Y]
		old := ap.supplied(e.X) && ap.supplied(e.Y)
		if old && e.Tag > zone.Exact && !s.Entails(x, y.Plus(e.C)) {
			im.Guessed = true
		}
		if !s.AssumeDiff(x, y, e.C, ap.tag(e.Tag, old)) {
			return false
		}
	}
	for _, t := range c.Roots {
		im.Roots = append(im.Roots, ap.get(t))
	}
	return len(s.defs) == 0 || s.Saturate()
}

type apply struct {
	*Space
	*Import
	s, c *State
	old  zone.Var // the caller's symbols below it were there before
}

func (ap *apply) tag(t Tag, old bool) Tag {
	switch {
	case ap.Retag == nil || t == Tested && !old:
		return zone.Loose
	case t == Tested:
		return t
	case t > zone.Exact:
		return ap.Retag(t, old)
	case old:
		return zone.Loose
	}
	return t
}

// supplied reports whether the callee's v is a value that the caller had, whether or not it had a symbol for it.
func (ap *apply) supplied(v zone.Var) bool {
	return ap.mapped[v].Var < ap.old || ap.c.infos[v].Flags&Entry != 0
}

// get returns the caller's value for t, making a symbol if there is none.
func (ap *apply) get(t Term) Term {
	if !ap.bound[t.Var] {
		info := Info{Nil: nilness.Top, Flags: ap.c.infos[t.Var].Flags & (Sized | Zeroed), intType: ap.c.infos[t.Var].intType, Calls: ap.Calls}
		ap.mapped[t.Var], ap.bound[t.Var] = ap.s.New(zone.Range{Interval: interval.Top()}, info), true
	}
	return ap.mapped[t.Var].Plus(t.Off)
}

// bind makes the callee's t the caller's u. If they are only numbers, a
// symbol that also stands for a string or a slice keeps an identity of its own.
func (ap *apply) bind(t, u Term, number bool) bool {
	if !ap.bound[t.Var] && !(number && ap.c.infos[t.Var].Flags&Sized != 0) {
		ap.mapped[t.Var], ap.bound[t.Var] = u.Plus(-t.Off), true
		return true
	}
	v := ap.get(t)
	if v == u {
		return true
	}
	if ap.Retag != nil && v.Var == 0 && ap.s.Diff(u, v).Interval != (interval.Interval{}) {
		ap.Guessed = true
	}
	return ap.s.Equate(u, v, zone.Loose) && (number || ap.s.shareNilness(u, v, zone.Loose))
}

func (ap *apply) define(d *def) bool {
	s := ap.s
	a, b := ap.get(d.a), ap.get(d.b)
	k := Key{d.op, d.aux, a, b}
	shape := shapeOf(d.loc())
	number := d.numeric() && (!d.memory() && d.op != opField || shape.Class == ir.Int || shape.Class == ir.Bool)
	switch d.op {
	case opCell:
		return ap.cell(d, Place{a, b, d.loc()}, number)
	case opAddress:
		return ap.bind(d.v, s.Address(Place{a, b, d.loc()}), false)
	case opField:
		if a.Var == 0 || s.Info(a).Flags&Zeroed != 0 && a.Var < ap.old || s.find(Key{Op: opBase, A: a}) != nil && a.Var < ap.old {
			return ap.bind(d.v, s.Field(a, d.loc(), shape, ap.Maker), number)
		}
	case OpIs:
		if is, known := ap.c.Known(d.v); known && int32(d.aux) > 0 {
			dyn := s.Info(a).Dyn
			if dyn != 0 && is == 1 && dyn != int32(d.aux) {
				return false
			}
			ap.Guessed = ap.Guessed || dyn == 0
		}
	case opAdd:
		return ap.bind(d.v, s.Add(a, b), true)
	case opSub:
		return ap.bind(d.v, s.Sub(a, b), true)
	case opEqual:
		if d.v.Var == 0 {
			eq := s.Equal(a, b, ir.Class(d.aux))
			ap.Guessed = ap.Guessed || eq.Var != 0 && a.Var < ap.old && b.Var < ap.old && d.v.Off != 0
			return s.AssumeTruth(eq, d.v.Off != 0, zone.Loose)
		}
	}
	if v, ok := s.Lookup(k); ok {
		return d.op == opBase || d.op == OpOpaque && d.aux >= Hint || ap.bind(d.v, v, number && d.op != OpPayload && d.op != OpGlobal)
	}
	fresh := !ap.bound[d.v.Var]
	v := s.Define(k, ap.get(d.v))
	s.defs[len(s.defs)-1].dirty = d.dirty
	if fresh && d.op == opField && s.FromEntry(a) {
		s.Info(v).Flags |= Entry
	}
	return true
}

func (ap *apply) cell(d *def, p Place, number bool) bool {
	s := ap.s
	if p.Loc.IsPlain() {
		if p = s.At(p.Base, p.Loc); p.Loc.Class() != d.loc().Class() {
			return true // one side is generic
		}
	}
	if p.Base.Var == 0 {
		return true
	}
	if own := s.find(p.key(opCell)); own != nil && own.stale {
		own.stale, own.dirty = false, d.dirty
		own.v = ap.get(d.v)
		return true
	} else if d.dirty != 0 {
		if own == nil {
			s.Define(p.key(opCell), ap.get(d.v))
			s.defs[len(s.defs)-1].dirty = d.dirty
		}
		return true
	}
	if p.Loc == effects.MapEntry {
		return true
	}
	if v, ok := s.Peek(p, shapeOf(p.Loc), ap.Maker); ok {
		return ap.bind(d.v, v, number)
	}
	if ap.bound[d.v.Var] {
		s.Define(p.key(opCell), ap.get(d.v))
	} else {
		s.Remember(p, ap.get(d.v), ap.Initial)
	}
	return true
}

// shapeOf returns the widest shape of a class, which is all that a location tells.
func shapeOf(l effects.Loc) ir.Shape {
	if l.Class() == ir.Slice {
		return ir.Shape{Class: ir.Slice, Bits: 1}
	}
	return ir.Shape{Class: l.Class()}
}

// restrict gives the caller's value for v what the callee knows of v.
func (ap *apply) restrict(v zone.Var) bool {
	s := ap.s
	t := ap.get(Term{Var: v})
	old := ap.supplied(v)
	r, from := ap.c.Vars[v], &ap.c.infos[v]
	if have := s.Bounds(t); old && (r.LoTag > zone.Exact && r.Lo > have.Lo || r.HiTag > zone.Exact && r.Hi < have.Hi) {
		ap.Guessed = true
	}
	r.LoTag, r.HiTag = ap.tag(r.LoTag, old), ap.tag(r.HiTag, old)
	if !s.Within(t, r) || from.NonZero && !s.AssumeNonZero(t, zone.Loose) {
		return false
	}
	if own := &s.Vars[t.Var]; !old && t.Off == 0 {
		// The absence of a bound can be evidence too, as for a parsed number.
		if own.Lo == interval.NegInf {
			own.LoTag = r.LoTag
		}
		if own.Hi == interval.Inf {
			own.HiTag = r.HiTag
		}
	}
	info := s.Info(t)
	if from.Nil != nilness.Top && t.Off == 0 {
		tag := ap.tag(from.NilTag, old)
		if old && from.NilTag > zone.Exact && info.Nil == nilness.Top {
			ap.Guessed, tag = true, Tested
		}
		if !s.AssumeNil(t, from.Nil == nilness.Nil, tag) {
			return false
		}
	}
	if t.Var != 0 && t.Off == 0 {
		if from.Flags&Zeroed != 0 && !old {
			info.NilTag = ap.tag(from.NilTag, old)
		}
		if from.Text != 0 && info.Text != 0 && from.Text != info.Text {
			return false
		}
		info.Text, info.Flags = max(info.Text, from.Text), info.Flags|from.Flags&Open
		if info.Dyn == 0 {
			info.Dyn = from.Dyn
		}
	}
	return true
}
