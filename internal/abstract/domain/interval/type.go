package interval

import "math"

// A Type is the representation of a fixed-size integer of 1 to 64 bits.
type Type struct {
	Bits   uint8
	Signed bool
}

// Range returns the interval of all values of t.
func (t Type) Range() Interval {
	if t.Signed {
		hi := int64(Inf) >> (64 - t.Bits)
		return Interval{^hi, hi}
	}
	return Interval{0, int64(min(t.mask(), Inf))}
}

// Holds reports whether every value of a certainly fits in t. An infinite
// bound never does: it may stand for a value of a wider type, or of none.
func (t Type) Holds(a Interval) bool {
	return a.IsEmpty() || a.Lo != NegInf && a.Hi != Inf && a.Leq(t.Range())
}

func (t Type) mask() uint64 { return math.MaxUint64 >> (64 - t.Bits) }

// exact returns the bounds of a, a non-empty part of t's range.
func (t Type) exact(a Interval) span {
	s := span{wideOf(a.Lo), wideOf(a.Hi)}
	if a.Hi == Inf && !t.Signed {
		s.hi.lo = t.mask()
	}
	return s
}

// truncate returns the value of t that has the low bits of x.
func (t Type) truncate(x wide) wide {
	if t.Signed {
		unused := 64 - t.Bits
		return wideOf(int64(x.lo<<unused) >> unused)
	}
	return wide{lo: x.lo & t.mask()}
}

// wrap reduces s modulo the size of t. If the ends land as far apart as they
// were, s moved as one piece; otherwise it covers both ends of t's range.
func (t Type) wrap(s span) Interval {
	wrapped := span{t.truncate(s.lo), t.truncate(s.hi)}
	if wrapped.hi.sub(wrapped.lo) != s.hi.sub(s.lo) {
		return t.Range()
	}
	return wrapped.interval()
}
