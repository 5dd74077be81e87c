package zone

import (
	"slices"

	"github.com/absvet/absvet/internal/abstract/domain/interval"
)

// maxNeighbours bounds the variables on each side that a new difference is passed on to.
const maxNeighbours = 8

// Assume adds x <= y, and reports whether the zone is still satisfiable.
func (z *Zone) Assume(x, y Term, tag Tag) bool { return z.AssumeDiff(x, y, 0, tag) }

// AssumeDiff adds x - y <= c, where c may be interval.Inf.
func (z *Zone) AssumeDiff(x, y Term, c int64, tag Tag) bool {
	c = sum(c, y.Off-x.Off)
	switch {
	case c == interval.Inf:
		return true
	case x.Var == y.Var:
		return c >= 0
	case y.Var == 0:
		return z.lowerHi(x.Var, c, tag)
	case x.Var == 0:
		return z.raiseLo(y.Var, -c, tag)
	}
	return z.relate(x.Var, y.Var, c, tag)
}

// Within adds the bounds r of t.
func (z *Zone) Within(t Term, r Range) bool {
	return z.AssumeDiff(t, Term{}, r.Hi, r.HiTag) && z.AssumeDiff(Term{}, t, negate(r.Lo), r.LoTag)
}

// DiffWithin adds the bounds r of x - y.
func (z *Zone) DiffWithin(x, y Term, r Range) bool {
	return z.AssumeDiff(x, y, r.Hi, r.HiTag) && z.AssumeDiff(y, x, negate(r.Lo), r.LoTag)
}

// improves reports whether an upper bound replaces the known one: it is
// tighter, or it gives a reason to a bound that had none.
func improves(c int64, tag Tag, known int64, knownTag Tag) bool {
	return c < known || c == known && c != interval.Inf && knownTag == Loose && tag != Loose
}

func (r *Range) lowerHi(c int64, tag Tag) bool {
	if !improves(c, tag, r.Hi, r.HiTag) {
		return false
	}
	r.Hi, r.HiTag = c, tag
	return true
}

func (r *Range) raiseLo(c int64, tag Tag) bool {
	if !improves(negate(c), tag, negate(r.Lo), r.LoTag) {
		return false
	}
	r.Lo, r.LoTag = c, tag
	return true
}

func (z *Zone) lowerHi(x Var, c int64, tag Tag) bool {
	if !z.Vars[x].lowerHi(c, tag) {
		return true
	}
	for _, e := range z.Edges {
		if e.Y == x {
			r := &z.Vars[e.X]
			if r.lowerHi(sum(c, e.C), tag.And(e.Tag)) && r.IsEmpty() {
				return false
			}
		}
	}
	return !z.Vars[x].IsEmpty()
}

func (z *Zone) raiseLo(y Var, c int64, tag Tag) bool {
	if !z.Vars[y].raiseLo(c, tag) {
		return true
	}
	for _, e := range z.Edges {
		if e.X == y {
			r := &z.Vars[e.Y]
			if r.raiseLo(negate(sum(negate(c), e.C)), tag.And(e.Tag)) && r.IsEmpty() {
				return false
			}
		}
	}
	return !z.Vars[y].IsEmpty()
}

// relate adds x - y <= c between two proper variables, and closes the zone:
// every a below x comes to lie below every b above y.
func (z *Zone) relate(x, y Var, c int64, tag Tag) bool {
	if known, knownTag := z.upper(x, y); !improves(c, tag, known, knownTag) {
		return true
	}
	if back, _ := z.upper(y, x); sum(back, c) < 0 {
		return false
	}
	hi, lo := z.Vars[y], z.Vars[x]
	if !z.lowerHi(x, sum(hi.Hi, c), tag.And(hi.HiTag)) ||
		!z.raiseLo(y, negate(sum(negate(lo.Lo), c)), tag.And(lo.LoTag)) {
		return false
	}
	if len(z.Edges) > MaxEdges-maxNeighbours {
		z.Edges = slices.Delete(z.Edges, 0, MaxEdges/3)
	}
	var belowBuf, aboveBuf [maxNeighbours]Edge
	below := append(belowBuf[:0], Edge{x, x, 0, Exact})
	above := append(aboveBuf[:0], Edge{y, y, 0, Exact})
	for i := len(z.Edges) - 1; i >= 0; i-- {
		e := z.Edges[i]
		if e.Y == x && e.X != y && len(below) < maxNeighbours {
			below = append(below, e)
		}
		if e.X == y && e.Y != x && len(above) < maxNeighbours {
			above = append(above, e)
		}
	}
	for _, a := range below {
		for _, b := range above {
			if a.X != b.Y {
				z.store(Edge{a.X, b.Y, sum(sum(a.C, c), b.C), a.Tag.And(tag).And(b.Tag)})
			}
		}
	}
	return true
}

func (z *Zone) store(e Edge) {
	if e.C > farthest {
		return
	}
	e.C = max(e.C, -farthest)
	if c, tag := z.implied(e.X, e.Y); !improves(e.C, e.Tag, c, tag) {
		return
	}
	if old := z.edge(e.X, e.Y); old == nil {
		if len(z.Edges) < MaxEdges {
			z.Edges = append(z.Edges, e)
		}
	} else if improves(e.C, e.Tag, old.C, old.Tag) {
		*old = e
	}
}

// Redundant reports whether the intervals say all that e says.
func (z *Zone) Redundant(e Edge) bool {
	c, tag := z.implied(e.X, e.Y)
	return !improves(e.C, e.Tag, c, tag)
}
