// Package zone is the domain of differences: constraints x - y <= c among
// variables over the mathematical integers, beside an interval for each.
//
// The constraints are sparse. A difference that the intervals imply is not
// stored, and the stored ones are kept closed as each is added, so a query is
// one lookup. Near [MaxEdges] the oldest differences are dropped, which loses
// precision and never soundness.
//
// Every bound carries a [Tag], so that a client can ask not only what holds
// but on whose word.
package zone

import "github.com/absvet/absvet/internal/abstract/domain/interval"

// MaxEdges bounds the number of differences in one zone.
const MaxEdges = 96

// farthest bounds the constant of a stored difference. Larger ones come from
// the ranges of types, and prove nothing.
const farthest = 1 << 40

// A Var indexes Zone.Vars. Variable 0 is the number zero.
type Var int32

// A Term is a variable plus a constant.
type Term struct {
	Var Var
	Off int64
}

// Const returns the term for the number c.
func Const(c int64) Term { return Term{Off: c} }

// Plus returns t + c. Offsets are small enough not to overflow; see [Small].
func (t Term) Plus(c int64) Term { return Term{t.Var, t.Off + c} }

// Small reports whether c may be the offset of a term.
func Small(c int64) bool { return -1<<58 < c && c < 1<<58 }

// A Tag says where a bound comes from. Tags above Exact are the client's.
type Tag int32

const (
	Loose Tag = iota // an over-approximation: nothing suggests that the bound is reached
	Exact            // a definition or a constant
)

// And returns the tag of a bound derived from two others.
func (t Tag) And(u Tag) Tag {
	if t == Loose || u == Loose {
		return Loose
	}
	return max(t, u)
}

// A Range is an interval with a tag on each end.
type Range struct {
	interval.Interval
	LoTag, HiTag Tag
}

// An Edge states X - Y <= C.
type Edge struct {
	X, Y Var
	C    int64
	Tag  Tag
}

// A Zone is a conjunction of constraints. After an operation reports a
// contradiction the zone must not be used again.
type Zone struct {
	Vars  []Range
	Edges []Edge
}

// Reset makes z the zone that has only variable 0.
func (z *Zone) Reset() {
	z.Vars = append(z.Vars[:0], Range{interval.Interval{}, Exact, Exact})
	z.Edges = z.Edges[:0]
}

// CopyFrom makes z a copy of o, reusing z's memory.
func (z *Zone) CopyFrom(o *Zone) {
	z.Vars = append(z.Vars[:0], o.Vars...)
	z.Edges = append(z.Edges[:0], o.Edges...)
}

// Fresh adds a variable.
func (z *Zone) Fresh(r Range) Var {
	z.Vars = append(z.Vars, r)
	return Var(len(z.Vars) - 1)
}

// Range returns the bounds of t.
func (z *Zone) Range(t Term) Range {
	r := z.Vars[t.Var]
	if t.Off != 0 {
		r.Interval = r.Shift(t.Off)
	}
	return r
}

// Upper returns the least known c with x - y <= c, or interval.Inf.
func (z *Zone) Upper(x, y Term) (int64, Tag) {
	c, tag := z.upper(x.Var, y.Var)
	return sum(c, x.Off-y.Off), tag
}

// Diff returns the bounds of x - y.
func (z *Zone) Diff(x, y Term) Range {
	var r Range
	r.Hi, r.HiTag = z.Upper(x, y)
	r.Lo, r.LoTag = z.Upper(y, x)
	r.Lo = negate(r.Lo)
	return r
}

// Entails reports whether x <= y holds throughout.
func (z *Zone) Entails(x, y Term) bool {
	c, _ := z.Upper(x, y)
	return c <= 0
}

func (z *Zone) upper(x, y Var) (int64, Tag) {
	if x == y {
		return 0, Exact
	}
	c, tag := z.implied(x, y)
	if x != 0 && y != 0 {
		if e := z.edge(x, y); e != nil && (e.C < c || e.C == c && e.Tag != Loose) {
			return e.C, e.Tag
		}
	}
	return c, tag
}

// implied bounds x - y by the intervals alone.
func (z *Zone) implied(x, y Var) (int64, Tag) {
	a, b := &z.Vars[x], &z.Vars[y]
	return sum(a.Hi, negate(b.Lo)), a.HiTag.And(b.LoTag)
}

func (z *Zone) edge(x, y Var) *Edge {
	for i := range z.Edges {
		if e := &z.Edges[i]; e.X == x && e.Y == y {
			return e
		}
	}
	return nil
}

// sum adds two upper bounds, rounding upwards.
func sum(a, b int64) int64 {
	s := a + b
	switch {
	case a == interval.Inf || b == interval.Inf || a > 0 && b > 0 && s < 0:
		return interval.Inf
	case a < 0 && b < 0 && s >= 0 || s == interval.NegInf:
		return interval.NegInf + 1
	}
	return s
}

// negate turns a lower bound into an upper bound of the negated value, and back.
func negate(c int64) int64 {
	switch c {
	case interval.NegInf:
		return interval.Inf
	case interval.Inf:
		return interval.NegInf
	}
	return -c
}
