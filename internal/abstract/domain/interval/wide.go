package interval

import "math/bits"

// A wide is a signed 128-bit integer: room for any result of 64-bit operands before it wraps.
type wide struct {
	hi int64
	lo uint64
}

func wideOf(x int64) wide { return wide{x >> 63, uint64(x)} }

func (x wide) negative() bool { return x.hi < 0 }

func (x wide) less(y wide) bool { return x.hi < y.hi || x.hi == y.hi && x.lo < y.lo }

func (x wide) add(y wide) wide {
	lo, carry := bits.Add64(x.lo, y.lo, 0)
	return wide{x.hi + y.hi + int64(carry), lo}
}

func (x wide) sub(y wide) wide {
	lo, borrow := bits.Sub64(x.lo, y.lo, 0)
	return wide{x.hi - y.hi - int64(borrow), lo}
}

func (x wide) neg() wide { return wide{}.sub(x) }

// mul is exact if the product is below 2^127 in magnitude.
func (x wide) mul(y wide) wide {
	hi, lo := bits.Mul64(x.lo, y.lo)
	return wide{int64(hi) + x.hi*int64(y.lo) + y.hi*int64(x.lo), lo}
}

// magnitude returns |x|, which must fit in 64 bits.
func (x wide) magnitude() uint64 {
	if x.negative() {
		return -x.lo
	}
	return x.lo
}

// quo truncates toward zero. Both operands have 64-bit magnitudes.
func (x wide) quo(y wide) wide {
	q := wide{lo: x.magnitude() / y.magnitude()}
	if x.negative() != y.negative() {
		return q.neg()
	}
	return q
}

// shr shifts a value of an int64 or uint64 by a count that is not negative.
func (x wide) shr(count wide) wide {
	if x.negative() {
		return wideOf(int64(x.lo) >> count.lo)
	}
	return wide{lo: x.lo >> count.lo}
}

// saturate returns the nearest int64.
func (x wide) saturate() int64 {
	switch {
	case x.hi == int64(x.lo)>>63:
		return int64(x.lo)
	case x.negative():
		return NegInf
	}
	return Inf
}

// A span is an interval with exact, finite bounds. It is never empty.
type span struct{ lo, hi wide }

func (s span) interval() Interval { return outward(s.lo.saturate(), s.hi.saturate()) }

// include extends s to x.
func (s span) include(x wide) span {
	if x.less(s.lo) {
		s.lo = x
	} else if s.hi.less(x) {
		s.hi = x
	}
	return s
}

// magnitudes returns the least and greatest |x| of a span whose values have one sign.
func (s span) magnitudes() (least, greatest uint64) {
	lo, hi := s.lo.magnitude(), s.hi.magnitude()
	return min(lo, hi), max(lo, hi)
}

// corners bounds an operator that is monotone in each operand while the other is fixed.
func corners(a, b span, f func(x, y wide) wide) span {
	first := f(a.lo, b.lo)
	return span{first, first}.include(f(a.lo, b.hi)).include(f(a.hi, b.lo)).include(f(a.hi, b.hi))
}
