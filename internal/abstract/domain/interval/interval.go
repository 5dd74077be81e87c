// Package interval is the domain of integer ranges.
//
// An [Interval] is a set of mathematical integers between two bounds. Bounds
// are int64, and the two extreme values stand for "no bound", so that the
// upper half of uint64 is covered without a wider representation. The price is
// that math.MinInt64, and the values from math.MaxInt64 up, are never constants.
//
// There are two families of operators. [Add], [Sub], [Mul] and [Interval.Shift]
// are mathematical: a bound that does not fit is rounded outward. [Binary],
// [Neg], [Complement] and [Convert] follow Go: they first confine their
// operands to a [Type], compute in 128 bits, and wrap the result into the type.
// Nothing allocates.
package interval

import (
	"math"
	"slices"
	"strconv"
)

const (
	// Inf as an upper bound means that there is none but the type's own.
	Inf = math.MaxInt64
	// NegInf as a lower bound means that there is none but the type's own.
	NegInf = math.MinInt64
)

// An Interval is the integers from Lo to Hi inclusive. It is empty if Lo > Hi.
// Its zero value is the constant 0.
type Interval struct{ Lo, Hi int64 }

// Top returns the interval of all integers.
func Top() Interval { return Interval{NegInf, Inf} }

// Bottom returns the empty interval.
func Bottom() Interval { return Interval{Inf, NegInf} }

// Of returns the least interval that contains c.
func Of(c int64) Interval { return outward(c, c) }

// OfUint returns the least interval that contains c.
func OfUint(c uint64) Interval { return Of(int64(min(c, Inf))) }

// outward makes an interval of saturated bounds. A lower bound must not read
// as +inf, nor an upper bound as -inf.
func outward(lo, hi int64) Interval { return Interval{min(lo, Inf-1), max(hi, NegInf+1)} }

// IsEmpty reports whether a contains nothing.
func (a Interval) IsEmpty() bool { return a.Lo > a.Hi }

// Const returns the only value of a, if it has exactly one.
func (a Interval) Const() (int64, bool) {
	if a.Lo != a.Hi || a.Lo == NegInf || a.Hi == Inf {
		return 0, false
	}
	return a.Lo, true
}

// Contains reports whether c is in a.
func (a Interval) Contains(c int64) bool { return a.Lo <= c && c <= a.Hi }

// Leq reports whether a is a subset of b.
func (a Interval) Leq(b Interval) bool { return a.IsEmpty() || b.Lo <= a.Lo && a.Hi <= b.Hi }

// Join returns the least interval that contains a and b.
func (a Interval) Join(b Interval) Interval {
	switch {
	case a.IsEmpty():
		return b
	case b.IsEmpty():
		return a
	}
	return Interval{min(a.Lo, b.Lo), max(a.Hi, b.Hi)}
}

// Meet returns the intersection of a and b.
func (a Interval) Meet(b Interval) Interval {
	if m := (Interval{max(a.Lo, b.Lo), min(a.Hi, b.Hi)}); !m.IsEmpty() {
		return m
	}
	return Bottom()
}

// Widen returns an interval that contains a and next. A bound of a that next
// exceeds jumps to the nearest of the sorted thresholds, or else to infinity.
func (a Interval) Widen(next Interval, thresholds []int64) Interval {
	if a.IsEmpty() || next.IsEmpty() {
		return a.Join(next)
	}
	if next.Lo < a.Lo {
		a.Lo = NegInf
		if i, exact := slices.BinarySearch(thresholds, next.Lo); exact {
			a.Lo = next.Lo
		} else if i > 0 {
			a.Lo = thresholds[i-1]
		}
	}
	if next.Hi > a.Hi {
		a.Hi = Inf
		if i, _ := slices.BinarySearch(thresholds, next.Hi); i < len(thresholds) {
			a.Hi = thresholds[i]
		}
	}
	return a
}

// Narrow replaces the infinite bounds of a by those of next.
func (a Interval) Narrow(next Interval) Interval {
	if next.IsEmpty() {
		return Bottom()
	}
	if a.Lo != NegInf {
		next.Lo = a.Lo
	}
	if a.Hi != Inf {
		next.Hi = a.Hi
	}
	return a.Meet(next)
}

// Without returns a less the value c, if c is one of its finite ends, and otherwise a.
func (a Interval) Without(c int64) Interval {
	switch {
	case a.IsEmpty() || c == Inf || c == NegInf:
		return a
	case a.Lo == c && a.Hi == c:
		return Bottom()
	case a.Lo == c:
		return outward(c+1, a.Hi)
	case a.Hi == c:
		return outward(a.Lo, c-1)
	}
	return a
}

// String formats a as "[0, 9]", "[-inf, +inf]" or "empty".
func (a Interval) String() string {
	if a.IsEmpty() {
		return "empty"
	}
	lo, hi := "-inf", "+inf"
	if a.Lo != NegInf {
		lo = strconv.FormatInt(a.Lo, 10)
	}
	if a.Hi != Inf {
		hi = strconv.FormatInt(a.Hi, 10)
	}
	return "[" + lo + ", " + hi + "]"
}
