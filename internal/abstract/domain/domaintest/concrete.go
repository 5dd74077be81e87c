package domaintest

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/absvet/absvet/internal/abstract/domain/interval"
)

// A Number is a concrete integer of some type. Word holds it sign- or zero-extended.
type Number struct {
	Word uint64
	Type interval.Type
}

// Interval returns the least interval that contains n.
func (n Number) Interval() interval.Interval {
	if n.Type.Signed {
		return interval.Of(int64(n.Word))
	}
	return interval.OfUint(n.Word)
}

// A Machine does real Go arithmetic in one integer type.
type Machine struct {
	Type interval.Type
	// Values are in increasing order. They are all there are for an 8-bit type,
	// and otherwise those around each power of two that matters, and a few more.
	Values []Number
	// Binary returns x op y, or false if that panics.
	Binary func(op interval.Op, x, y Number) (Number, bool)
	// Convert returns x converted to Type.
	Convert func(x Number) Number
}

// Machines returns a machine for each integer type.
func Machines() []Machine {
	return []Machine{
		machine[int8](8), machine[uint8](8), machine[int16](16), machine[uint16](16),
		machine[int32](32), machine[uint32](32), machine[int64](64), machine[uint64](64),
	}
}

type integer interface {
	int8 | uint8 | int16 | uint16 | int32 | uint32 | int64 | uint64
}

func machine[T integer](bits uint8) Machine {
	t := interval.Type{Bits: bits, Signed: ^T(0) < 0}
	m := Machine{
		Type: t,
		Binary: func(op interval.Op, x, y Number) (Number, bool) {
			z, ok := evaluate(op, T(x.Word), T(y.Word))
			return Number{uint64(z), t}, ok
		},
		Convert: func(x Number) Number { return Number{uint64(T(x.Word)), t} },
	}
	for _, v := range values[T](bits) {
		m.Values = append(m.Values, Number{uint64(v), t})
	}
	return m
}

func values[T integer](bits uint8) []T {
	var all []T
	if bits == 8 {
		for v := range math.MaxUint8 + 1 {
			all = append(all, T(v))
		}
	}
	random := rand.New(rand.NewPCG(1, uint64(bits)))
	for _, shift := range []uint8{1, 3, 6, bits/2 - 1, bits / 2, bits - 2, bits - 1, bits} {
		for _, offset := range []T{0, 1, 2, 3, 4} {
			v := T(1)<<shift + offset - 2
			all = append(all, v, -v)
		}
		all = append(all, T(random.Uint64()))
	}
	slices.Sort(all)
	return slices.Compact(all)
}

func evaluate[T integer](op interval.Op, x, y T) (z T, ok bool) {
	if y == 0 && (op == interval.OpQuo || op == interval.OpRem) || y < 0 && (op == interval.OpShl || op == interval.OpShr) {
		return 0, false
	}
	switch op {
	case interval.OpAdd:
		z = x + y
	case interval.OpSub:
		z = x - y
	case interval.OpMul:
		z = x * y
	case interval.OpQuo:
		z = x / y
	case interval.OpRem:
		z = x % y
	case interval.OpAnd:
		z = x & y
	case interval.OpOr:
		z = x | y
	case interval.OpXor:
		z = x ^ y
	case interval.OpAndNot:
		z = x &^ y
	case interval.OpShl:
		z = x << y
	case interval.OpShr:
		z = x >> y
	}
	return z, true
}
