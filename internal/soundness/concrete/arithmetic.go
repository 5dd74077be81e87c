package concrete

import (
	"cmp"
	"go/token"

	"github.com/absvet/absvet/internal/ir"
)

func (f *Frame) arithmetic(in *ir.Instr, args []Value) Value {
	shape, x := f.shapeOf(in.Args[0]), args[0]
	switch {
	case in.Op == ir.OpUnary:
		return unary(in.Token, x, shape)
	case in.Op == ir.OpMin && binary(token.LEQ, x, args[1], shape) == true,
		in.Op == ir.OpMax && binary(token.GEQ, x, args[1], shape) == true:
		return x
	case in.Op != ir.OpBinary:
		return args[1]
	}
	return binary(in.Token, x, args[1], shape)
}

func unary(op token.Token, x Value, shape ir.Shape) Value {
	switch {
	case op == token.NOT:
		return !x.(bool)
	case op == token.XOR:
		return wrap(^x.(int64), shape)
	case shape.Class == ir.Float:
		return -x.(float64)
	}
	return wrap(-x.(int64), shape)
}

func binary(op token.Token, x, y Value, shape ir.Shape) Value {
	switch op {
	case token.EQL, token.NEQ:
		return equal(x, y) == (op == token.EQL)
	case token.LSS, token.LEQ, token.GTR, token.GEQ:
		switch {
		case shape.Class == ir.String:
			return order(op, x.(string), y.(string))
		case shape.Class == ir.Float:
			return order(op, x.(float64), y.(float64))
		case shape.Signed:
			return order(op, x.(int64), y.(int64))
		}
		return order(op, uint64(x.(int64)), uint64(y.(int64)))
	}
	switch {
	case shape.Class == ir.String:
		if Len(x)+Len(y) > maxElements {
			panic(ErrLimit)
		}
		return x.(string) + y.(string)
	case shape.Class == ir.Float:
		return numeric(op, x.(float64), y.(float64))
	case shape.Signed:
		return wrap(integer(op, x.(int64), y.(int64)), shape)
	}
	return wrap(int64(integer(op, uint64(x.(int64)), uint64(y.(int64)))), shape)
}

func order[T cmp.Ordered](op token.Token, x, y T) bool {
	switch op {
	case token.LSS:
		return x < y
	case token.LEQ:
		return x <= y
	case token.GTR:
		return x > y
	}
	return x >= y
}

func numeric[T int64 | uint64 | float64](op token.Token, x, y T) T {
	switch op {
	case token.ADD:
		return x + y
	case token.SUB:
		return x - y
	case token.MUL:
		return x * y
	}
	return x / y
}

func integer[T int64 | uint64](op token.Token, x, y T) T {
	switch op {
	case token.REM:
		return x % y
	case token.AND:
		return x & y
	case token.OR:
		return x | y
	case token.XOR:
		return x ^ y
	case token.AND_NOT:
		return x &^ y
	case token.SHL:
		return x << uint64(y)
	case token.SHR:
		return x >> uint64(y)
	}
	return numeric(op, x, y)
}

// wrap cuts x down to the width of shape.
func wrap(x int64, shape ir.Shape) int64 {
	unused := 64 - shape.Bits
	if shape.Signed {
		return x << unused >> unused
	}
	return int64(uint64(x) << unused >> unused)
}

// convert handles numbers, and strings to and from byte slices. A float that
// is out of range converts as on the host, which is where the compiled program runs.
func convert(x Value, from, to ir.Shape) Value {
	switch {
	case from.Class == ir.Int && to.Class == ir.Int:
		return wrap(x.(int64), to)
	case from.Class == ir.Int && to.Class == ir.String:
		return string(rune(x.(int64)))
	case from.Class == ir.Int && from.Signed:
		return float64(x.(int64))
	case from.Class == ir.Int:
		return float64(uint64(x.(int64)))
	case from.Class == ir.Float && to.Class == ir.Int:
		return wrap(int64(x.(float64)), to)
	case from.Class == ir.String && to.Class == ir.Slice:
		return bytesOr(x)
	case from.Class == ir.Slice && to.Class == ir.String:
		var text []byte
		for _, b := range elements(x) {
			text = append(text, byte(b.(int64)))
		}
		return string(text)
	}
	return x
}
