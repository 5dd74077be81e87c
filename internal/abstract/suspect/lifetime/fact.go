package lifetime

import (
	"cmp"
	"math"
	"slices"
)

// A rel compares two numbers. Its negation differs in the lowest bit.
type rel uint8

const (
	equal rel = iota
	unequal
	atMost
	above
)

func (r rel) holds(a, b int64) bool { return [...]bool{a == b, a != b, a <= b, a > b}[r] }

// A fact says that Of Rel N. A branch established it at the given time.
type fact struct {
	Of      ref
	Rel     rel
	N       int64
	Counted bool // the branch tested a number that was just changed
	time    int64
}

// compare returns the term for a r b.
func (t *table) compare(a ref, r rel, b ref) ref {
	x, i := t.linear(a)
	y, j := t.linear(b)
	if x == y {
		return t.truth(r.holds(i, j))
	}
	if x < y { // one order for both spellings, with a constant on the right
		x, y, i, j = y, x, j, i
		if r >= atMost {
			r, j = r^1, j-1
		}
	}
	if y != 0 {
		return t.intern(term{Kind: test, A: t.intern(term{Kind: diff, A: x, B: y}), Rel: r, N: j - i})
	}
	of := *t.at(x)
	if of.Kind == test && r <= unequal { // a bool against true or false
		if (r == equal) == (j == 0) {
			of.Rel ^= 1
		}
		return t.intern(of)
	}
	result := term{Kind: test, A: x, Rel: r, N: j - i}
	if i != 0 && of.Kind == content {
		result.Role = counter
	}
	return t.intern(result)
}

// condition returns the fact that cond is true, or not nil, if holds is set, and else its negation.
func (t *table) condition(cond ref, holds bool) fact {
	f := fact{Of: cond, Rel: unequal}
	if x := t.at(cond); x.Kind == test {
		f = fact{Of: x.A, Rel: x.Rel, N: x.N, Counted: x.Role == counter}
	}
	if !holds {
		f.Rel ^= 1
	}
	return f
}

// decide reports whether the facts of s settle f, and how.
func (x *walker) decide(s *state, f fact) (holds, known bool) {
	lo, hi := int64(math.MinInt64), int64(math.MaxInt64)
	switch t := x.at(f.Of); t.Kind {
	case constant:
		return f.Rel.holds(t.N, f.N), true
	case global, variable, made, field, element, wrapper:
		lo = 1
	case length:
		lo = 0
	}
	excluded := false
	for _, g := range s.facts {
		switch {
		case g.Of != f.Of:
		case g.Rel == equal:
			return f.Rel.holds(g.N, f.N), true
		case g.Rel == atMost:
			hi = min(hi, g.N)
		case g.Rel == above:
			lo = max(lo, g.N+1)
		case g.N == lo:
			lo++
		case g.N == f.N:
			excluded = true
		}
	}
	if f.Rel >= atMost {
		return f.Rel.holds(lo, f.N), hi <= f.N || lo > f.N
	}
	if excluded || f.N < lo || f.N > hi {
		return f.Rel == unequal, true
	}
	return f.Rel == equal, lo == hi
}

// is reports whether s knows that cond is true, or not nil, if holds is set, and else the opposite.
func (x *walker) is(s *state, cond ref, holds bool) bool {
	yes, known := x.decide(s, x.condition(cond, holds))
	return yes && known
}

// assume adds f to s, or reports false if s contradicts it.
func (x *walker) assume(s *state, f fact) bool {
	holds, known := x.decide(s, f)
	if !known {
		f.time = x.now
		s.facts = append(slices.Clip(s.facts), f)
	}
	return holds || !known
}

// hides reports whether r depends on state that the analysis cannot follow and
// that may belong to the object at root.
func (t *table) hides(r, root ref) bool {
	switch x := t.at(r); {
	case r == 0:
		return false
	case x.Kind == murky:
		return x.A == 0 || t.root(x.A) == root
	case x.Kind == content:
		return x.N != 0 && t.root(r) == root
	case x.Kind >= shifted:
		return t.hides(x.A, root) || t.hides(x.B, root)
	}
	return false
}

// subject returns an access path to the object whose state r depends on, or 0.
func (t *table) subject(r ref) ref {
	switch x := t.at(r); {
	case r == 0:
	case x.Kind == murky, x.Kind == content:
		return x.A
	case x.Kind >= shifted:
		return cmp.Or(t.subject(x.A), t.subject(x.B))
	}
	return 0
}

// mentions reports whether r may depend on the state of the object at root.
func (t *table) mentions(r, root ref) bool { return t.root(t.subject(r)) == root || t.hides(r, root) }

// suspect notes that s has passed what may be a guard for any object.
func (x *walker) suspect(s *state) { x.assume(s, x.condition(x.fresh(term{Kind: murky}), false)) }

// guarded reports whether s took a branch, at a time from lo to hi, that may
// have been a guard for object.
func (x *walker) guarded(s *state, object ref, lo, hi int64) bool {
	root := x.root(object)
	return slices.ContainsFunc(s.facts, func(f fact) bool { return lo <= f.time && f.time <= hi && x.hides(f.Of, root) })
}
