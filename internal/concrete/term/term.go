// Package term records how the values of one run derive from its input.
//
// The input is a set of variables, each a number or a text. A value that
// depends on them carries the ID of a [Term], and a branch on such a value
// leaves a [Decision]. The solver reads both to find an input that decides otherwise.
package term

import (
	"math"
	"math/bits"
)

// An ID indexes Trace.Terms. A value that does not depend on the input, as far as is known, has 0.
type ID int32

// A Var indexes Trace.Domains.
type Var int32

// An Op is the kind of a term.
type Op uint8

const (
	Const Op = iota
	Input    // the variable X: a number, a choice, or the length of a text
	Byte     // byte Y of the text X

	// These have the terms X and Y as operands. The first three have only X.
	Convert
	Not
	Linked // a value that rises and falls with X, in a way that is not recorded
	Add
	Sub
	Mul
	Quo
	Rem
	And
	Or
	Xor
	Shl
	Shr
	Equal
	Less // the Shape is that of the operands

	// These ask Trace.Questions[X] about a span of text.
	Length
	Is      // whether it is Text
	Index   // where Text first stands in it, or -1
	Last    // where Text last stands in it, or -1
	Count   // how often it holds Text
	Words   // how many fields it has between spaces
	Decimal // the number that it spells, in base Y
	Accepts // whether it is well-formed, as Text is

	HasType // whether the interface value that X chose has the type with the number Y
)

// A Shape is the representation of an integer.
type Shape struct {
	Spare  uint8 // 64 less the number of bits
	Signed bool
}

// Int64 is the shape of lengths and choices.
var Int64 = Shape{Signed: true}

// Wrap cuts n to the shape, and extends it again.
func (s Shape) Wrap(n int64) int64 {
	if s.Signed {
		return n << (s.Spare & 63) >> (s.Spare & 63)
	}
	return int64(uint64(n) << (s.Spare & 63) >> (s.Spare & 63))
}

// Mask returns the bits that the shape has.
func (s Shape) Mask() uint64 { return math.MaxUint64 >> s.Spare }

// Range returns the least and the greatest value. That of a uint64 is given as -1.
func (s Shape) Range() (lo, hi int64) {
	if s.Signed {
		return math.MinInt64 >> s.Spare, math.MaxInt64 >> s.Spare
	}
	return 0, s.Wrap(-1)
}

// Less compares two values of the shape.
func (s Shape) Less(x, y int64) bool {
	if s.Signed {
		return x < y
	}
	return uint64(x) < uint64(y)
}

// Apply computes an operator. A divisor of 0 gives 0.
func (s Shape) Apply(op Op, x, y int64) int64 {
	switch op {
	case Not:
		return x ^ 1
	case Equal:
		return Truth(x == y)
	case Less:
		return Truth(s.Less(x, y))
	case Add:
		x += y
	case Sub:
		x -= y
	case Mul:
		x *= y
	case Quo, Rem:
		x = s.divide(op, x, y)
	case And:
		x &= y
	case Or:
		x |= y
	case Xor:
		x ^= y
	case Shl:
		x <<= uint64(y)
	case Shr:
		if s.Signed {
			return x >> uint64(y)
		}
		return int64(uint64(x) >> uint64(y))
	}
	return s.Wrap(x)
}

func (s Shape) divide(op Op, x, y int64) int64 {
	switch {
	case y == 0:
		return 0
	case s.Signed && op == Quo:
		return x / y
	case s.Signed:
		return x % y
	}
	quo, rem := bits.Div64(0, uint64(x), uint64(y))
	if op == Quo {
		return int64(quo)
	}
	return int64(rem)
}

// Truth returns 1 for true and 0 for false.
func Truth(b bool) int64 {
	if b {
		return 1
	}
	return 0
}

// A Term is one step of a derivation.
type Term struct {
	Op    Op
	Shape Shape
	X, Y  ID
	Value int64  // in this run
	Vars  uint64 // the Bit of each variable that it depends on
}

// Bit places a variable, or byte i of a text, in a set that may confuse some of them. A length counts as byte -1.
func Bit(v Var, i int) uint64 { return 1 << (uint(int(v)*11+i+1) & 63) }

// Binary reports whether both X and Y are terms.
func (op Op) Binary() bool { return op >= Add && op <= Less }

// Computed reports whether X is a term.
func (op Op) Computed() bool { return op >= Convert && op <= Less }

// Asks reports whether X is a question.
func (op Op) Asks() bool { return op >= Length && op <= Accepts }
