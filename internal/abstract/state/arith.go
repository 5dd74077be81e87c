package state

import (
	"slices"

	"github.com/absvet/absvet/internal/abstract/domain/interval"
	"github.com/absvet/absvet/internal/abstract/domain/nilness"
	"github.com/absvet/absvet/internal/abstract/domain/zone"
)

// Add returns a + b, which the caller knows not to wrap.
func (s *State) Add(a, b Term) Term {
	if a.Var > b.Var {
		a, b = b, a
	}
	off := a.Off + b.Off
	switch {
	case !zone.Small(off):
		return s.Number(interval.Add(s.Bounds(a), s.Bounds(b)))
	case a.Var == 0:
		return Term{Var: b.Var, Off: off}
	}
	return s.linear(opAdd, a.Var, b.Var).Plus(off)
}

// Sub returns a - b, which the caller knows not to wrap.
func (s *State) Sub(a, b Term) Term {
	off := a.Off - b.Off
	switch {
	case !zone.Small(off):
		return s.Number(s.Diff(a, b).Interval)
	case a.Var == b.Var:
		return zone.Const(off)
	case b.Var == 0:
		return Term{Var: a.Var, Off: off}
	}
	return s.linear(opSub, a.Var, b.Var).Plus(off)
}

func (s *State) linear(op Op, a, b zone.Var) Term {
	k := Key{Op: op, A: Term{Var: a}, B: Term{Var: b}}
	if v, ok := s.Lookup(k); ok {
		return v
	}
	calls := s.infos[a].Calls | s.infos[b].Calls
	v := s.Define(k, s.New(zone.Range{Interval: interval.Top()}, Info{Nil: nilness.Top, Calls: calls}))
	s.balance(len(s.defs) - 1) // v is new, so nothing can contradict this
	return v
}

// sum returns a definition by opAdd or opSub as total = x + y.
func (d *def) sum() (total, x, y Term) {
	if d.op == opAdd {
		return d.v, d.a, d.b
	}
	return d.a, d.b, d.v
}

// balance passes bounds among the three parts of the i-th definition, a sum,
// and between it and the earlier sums that share a part with it.
func (s *State) balance(i int) bool {
	t, x, y := s.defs[i].sum()
	if !s.DiffWithin(t, x, s.Range(y)) || !s.DiffWithin(t, y, s.Range(x)) ||
		!s.Within(y, s.Diff(t, x)) || !s.Within(x, s.Diff(t, y)) {
		return false
	}
	for j, seen := i-1, 0; j >= 0 && seen < keptSums; j-- {
		if op := s.defs[j].op; op != opAdd && op != opSub {
			continue
		}
		seen++
		u, p, q := s.defs[j].sum()
		if !s.compareSums(t, x, y, u, p, q) || !s.compareSums(t, x, y, u, q, p) ||
			!s.compareSums(t, y, x, u, p, q) || !s.compareSums(t, y, x, u, q, p) {
			return false
		}
	}
	return true
}

// compareSums uses t = x + y and u = p + q. If x - p is a constant, t - u and
// y - q differ by it; if t - u is one, so do x - p and q - y.
func (s *State) compareSums(t, x, y, u, p, q Term) bool {
	if x.Var != 0 && x.Var == p.Var {
		y = y.Plus(x.Off - p.Off)
		return s.DiffWithin(t, u, s.Diff(y, q)) && s.DiffWithin(y, q, s.Diff(t, u))
	}
	if t.Var != 0 && t.Var == u.Var {
		return s.DiffWithin(x, p, s.Diff(q.Plus(t.Off-u.Off), y))
	}
	return true
}

func packType(t interval.Type) uint64 {
	if t.Signed {
		return uint64(t.Bits) + 1
	}
	return uint64(t.Bits)
}

func unpackType(aux uint64) interval.Type {
	return interval.Type{Bits: uint8(aux) &^ 1, Signed: aux&1 != 0}
}

// Fits reports whether every value in r, of the type from, is one of the type to.
func Fits(r interval.Interval, from, to interval.Type) bool {
	limit := to.Range()
	high := r.Hi < interval.Inf && r.Hi <= limit.Hi || to.Bits == 64 && (from.Signed || !to.Signed)
	return high && r.Lo >= limit.Lo
}

// Convert returns the integer x, of the type from, converted to the type to.
func (s *State) Convert(x Term, from, to interval.Type) Term {
	r := s.Bounds(x).Meet(from.Range())
	if Fits(r, from, to) {
		return x
	}
	k := Key{Op: opConvert, Aux: packType(from)<<8 | packType(to), A: x}
	if v, ok := s.Lookup(k); ok {
		return v
	}
	v := s.Number(interval.Convert(r, from, to))
	s.Info(v).Calls = s.Info(x).Calls
	return s.Define(k, v)
}

// unwrap equates a conversion with its operand once either shows that it did
// not wrap, which is how uint(i) < uint(n) bounds i on both sides.
func (s *State) unwrap(d def) bool {
	from, to := unpackType(d.aux>>8), unpackType(d.aux&0xff)
	if Fits(s.Bounds(d.a).Meet(from.Range()), from, to) || to.Bits >= from.Bits && Fits(s.Bounds(d.v), to, from) {
		return s.Equate(d.a, d.v, zone.Exact)
	}
	return true
}

// Wrapping returns x + y, or x - y if minus, in the type t. It may have wrapped, and lies in r.
func (s *State) Wrapping(x, y Term, minus bool, t interval.Type, r interval.Interval) Term {
	k := Key{Op: opWrap, Aux: packType(t)<<1 | uint64(Truth(minus).Off), A: x, B: y}
	if v, ok := s.Lookup(k); ok {
		return v
	}
	v := s.Number(r)
	s.Info(v).Calls = s.Info(x).Calls | s.Info(y).Calls
	return s.Define(k, v)
}

// settle makes a wrapping operation exact once its result shows that it did
// not wrap: it moved the way that it should, or stayed on its side of zero.
// That is how the checks of s[i:i+4] give the slice a length of 4.
func (s *State) settle(i int) bool {
	d := s.defs[i]
	t, minus := unpackType(d.aux>>1), d.aux&1 != 0
	exact := func(x, y Term) bool {
		a, b, v := s.Bounds(x), s.Bounds(y), s.Bounds(d.v)
		switch {
		case b.Lo >= 0 && !minus, b.Hi <= 0 && minus:
			return s.Entails(x, d.v) || t.Signed && v.Lo >= 0 || t.Holds(interval.Add(a, b)) && !minus
		case b.Lo >= 0, b.Hi <= 0:
			return s.Entails(d.v, x) || t.Signed && a.Lo >= 0 || minus && b.Lo >= 0 && s.Entails(y, x)
		}
		return false
	}
	if !exact(d.a, d.b) && (minus || !exact(d.b, d.a)) {
		return true
	}
	s.defs = slices.Delete(s.defs, i, i+1)
	if minus {
		return s.Equate(d.v, s.Sub(d.a, d.b), zone.Exact)
	}
	return s.Equate(d.v, s.Add(d.a, d.b), zone.Exact)
}

// Saturate draws what follows from the definitions after new bounds were assumed.
func (s *State) Saturate() bool {
	first := len(s.defs) // of the latest few sums
	for sums := 0; first > 0 && sums < keptSums; {
		if first--; s.defs[first].op == opAdd || s.defs[first].op == opSub {
			sums++
		}
	}
	for i, n := 0, len(s.defs); i < min(n, len(s.defs)); i++ {
		ok := true
		switch d := &s.defs[i]; d.op {
		case opAdd, opSub:
			ok = i < first || s.balance(i)
		case opWrap:
			ok = s.settle(i)
		case opConvert:
			ok = s.unwrap(*d)
		case opEqual:
			if d.v == zone.Const(0) && hasNumber(d.aux) {
				ok = s.separate(d.a, d.b, zone.Exact)
			}
		}
		if !ok {
			return false
		}
	}
	return true
}

// Either returns a new number that is x or y.
func (s *State) Either(x, y Term) Term {
	v := s.Number(s.Bounds(x).Join(s.Bounds(y)))
	s.Info(v).Calls = s.Info(x).Calls | s.Info(y).Calls
	var buf [8]zone.Var
	others := append(buf[:0], x.Var, y.Var)
	for _, e := range s.Edges {
		if e.X == x.Var || e.X == y.Var {
			others = append(others, e.Y)
		} else if e.Y == x.Var || e.Y == y.Var {
			others = append(others, e.X)
		}
	}
	for _, o := range others {
		w := Term{Var: o}
		s.DiffWithin(v, w, zone.Range{Interval: s.Diff(x, w).Join(s.Diff(y, w).Interval)})
	}
	return v
}

// Midpoint uses that v is half of the non-negative x, rounded down. If x is a
// sum, then v lies between the two parts, which is what a binary search needs.
func (s *State) Midpoint(v, x Term) {
	for i := range s.defs {
		d := s.defs[i]
		if d.op != opAdd || d.v.Var != x.Var || x.Var == 0 {
			continue
		}
		a, b := d.a, d.b.Plus(x.Off-d.v.Off)
		for range 2 {
			// With a - b in [lo, hi], v - b = (a - b) / 2 rounded down.
			r := s.Diff(a, b).Interval
			if r.Lo != interval.NegInf {
				r.Lo >>= 1
			}
			if r.Hi != interval.Inf {
				r.Hi >>= 1
			}
			s.DiffWithin(v, b, zone.Range{Interval: r})
			a, b = b, a
		}
	}
}

// Scaled uses that v is x * c, with no wrap-around and x >= 0. If x <= n/c - k
// for a quotient of non-negative n, then v <= n - k*c. quotients are the
// operations that divide by c, whatever their first operand.
func (s *State) Scaled(v, x Term, c int64, quotients [2]Key) {
	for i := range s.defs {
		d := s.defs[i]
		k := Key{Op: d.op, Aux: d.aux, B: d.b}
		if k != quotients[0] && k != quotients[1] || s.Bounds(d.a).Lo < 0 {
			continue
		}
		if gap, _ := s.Upper(x, d.v); -1<<20 < gap && gap < 1<<20 && c < 1<<20 {
			s.AssumeDiff(v, d.a, gap*c, zone.Loose)
		}
	}
}
