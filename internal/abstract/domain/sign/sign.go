// Package sign is the domain of the signs that an integer may have.
//
// Its operators are not tables: they apply the interval operator to each pair
// of signs and abstract the result, so they respect wrap-around. The sum of two
// positive integers of a fixed size may be negative.
package sign

import "github.com/absvet/absvet/internal/abstract/domain/interval"

// A Value is a set of the signs [Negative], [Zero] and [Positive].
type Value uint8

const (
	Bottom      Value = 0
	Negative    Value = 1
	Zero        Value = 2
	Positive    Value = 4
	NonPositive       = Negative | Zero
	NonNegative       = Zero | Positive
	NonZero           = Negative | Positive
	Top               = Negative | Zero | Positive
)

// Abstract returns the signs of the values of a.
func Abstract(a interval.Interval) Value {
	if a.IsEmpty() {
		return Bottom
	}
	v := Bottom
	if a.Lo < 0 {
		v |= Negative
	}
	if a.Contains(0) {
		v |= Zero
	}
	if a.Hi > 0 {
		v |= Positive
	}
	return v
}

// Interval returns the least interval that contains every integer with a sign in v.
func (v Value) Interval() interval.Interval {
	a := interval.Bottom()
	if v&Negative != 0 {
		a = interval.Interval{Lo: interval.NegInf, Hi: -1}
	}
	if v&Zero != 0 {
		a = a.Join(interval.Of(0))
	}
	if v&Positive != 0 {
		a = a.Join(interval.Interval{Lo: 1, Hi: interval.Inf})
	}
	return a
}

// Round forgets all about a but its signs.
func Round(a interval.Interval) interval.Interval { return Abstract(a).Interval() }

// Join returns the union of v and w.
func (v Value) Join(w Value) Value { return v | w }

// Meet returns the intersection of v and w.
func (v Value) Meet(w Value) Value { return v & w }

// Leq reports whether v is a subset of w.
func (v Value) Leq(w Value) bool { return v&^w == 0 }

// Binary returns the signs of v op w in type t.
func Binary(op interval.Op, v, w Value, t interval.Type) Value {
	result := Bottom
	for x := Negative; x <= Positive; x <<= 1 {
		for y := Negative; y <= Positive; y <<= 1 {
			result |= Abstract(interval.Binary(op, (v & x).Interval(), (w & y).Interval(), t))
		}
	}
	return result
}

var names = [...]string{"none", "negative", "zero", "zero or less", "positive", "not zero", "zero or more", "any"}

func (v Value) String() string { return names[v] }
