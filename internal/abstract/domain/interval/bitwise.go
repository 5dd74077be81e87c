package interval

import "math/bits"

// A patterns value is a range of 64-bit words in unsigned order. Integers of one
// sign, sign-extended, form such a range, and so do the results of a bitwise
// operator on two of them.
type patterns struct{ lo, hi uint64 }

// bitwise returns the exact bounds of x op y, for operands of one sign each.
func bitwise(op Op, x, y span, t Type) span {
	p, q := patterns{x.lo.lo, x.hi.lo}, patterns{y.lo.lo, y.hi.lo}
	var r patterns
	switch op {
	case OpOr:
		r = p.or(q)
	case OpAnd:
		r = p.and(q)
	case OpAndNot:
		r = p.and(q.not())
	case OpXor: // (p &^ q) | (q &^ p)
		left, right := p.and(q.not()), q.and(p.not())
		r = patterns{left.lo | right.lo, maxOr(patterns{0, left.hi}, patterns{0, right.hi})}
	}
	return span{t.truncate(wide{lo: r.lo}), t.truncate(wide{lo: r.hi})}
}

func (p patterns) not() patterns           { return patterns{^p.hi, ^p.lo} }
func (p patterns) or(q patterns) patterns  { return patterns{minOr(p, q), maxOr(p, q)} }
func (p patterns) and(q patterns) patterns { return p.not().or(q.not()).not() }

// free returns the bits below and at the highest one that varies within p.
func (p patterns) free() uint64 { return smear(p.lo ^ p.hi) }

// smear sets every bit below the highest set bit of x.
func smear(x uint64) uint64 { return 1<<bits.Len64(x) - 1 }

// minOr starts from the lower bounds. Where only one of them has a bit, the
// other may take that bit at no cost and drop all its lower ones, if it stays
// in range. The highest such bit saves most.
func minOr(p, q patterns) uint64 {
	inP, inQ := ^p.lo&q.lo&p.free(), ^q.lo&p.lo&q.free()
	if inP > inQ {
		return p.lo&^smear(inP) | q.lo
	}
	return q.lo&^smear(inQ) | p.lo
}

// maxOr starts from the upper bounds. Where both have a bit, one may drop it
// and set all the lower ones, if it stays in range.
func maxOr(p, q patterns) uint64 {
	return p.hi | q.hi | smear(p.hi&q.hi&(p.free()|q.free()))
}
