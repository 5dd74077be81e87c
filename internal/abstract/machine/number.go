package machine

import (
	"go/token"

	"github.com/absvet/absvet/internal/abstract/domain/interval"
	"github.com/absvet/absvet/internal/abstract/domain/zone"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/ir"
)

// compute returns the result of an instruction that only reads its operands.
func (m *Machine) compute(s *state.State, in *ir.Instr) term {
	shape, from := m.fn.Facts[in.Dst()].Shape, m.fn.Facts[in.Args[0]].Shape
	x := m.Value(s, in.Args[0])
	var v term
	switch {
	case in.Op == ir.OpCopy && from.Class == shape.Class && (shape.Class != ir.Int || from == shape):
		return x
	case in.Op == ir.OpCopy || in.Op == ir.OpConvert:
		v = m.convert(s, in, x)
	case in.Op == ir.OpUnary && shape.Class == ir.Bool:
		return s.Not(x)
	case in.Op == ir.OpBinary && shape.Class == ir.Bool:
		v = m.compare(s, in, x, m.Value(s, in.Args[1]))
		m.driver.Compared(s, in, v)
		return v
	case in.Op == ir.OpBinary && shape.Class == ir.String:
		return m.sized(s, in.Dst(), m.add(s, x, m.Value(s, in.Args[1])))
	case shape.Class != ir.Int:
		return m.Maker.Unknown(s, shape)
	case in.Op == ir.OpUnary && in.Token == token.SUB:
		v = m.binary(s, token.SUB, term{}, x, state.IntType(shape))
	case in.Op == ir.OpUnary:
		v = s.Number(interval.Complement(s.Bounds(x), state.IntType(shape)))
	case in.Op == ir.OpBinary:
		y := m.Value(s, in.Args[1])
		if m.fn.Facts[in.Args[1]].Shape.Class != ir.Int {
			y = s.Number(interval.Interval{Hi: interval.Inf}) // a shift count of a type parameter's type
		}
		v = m.binary(s, in.Token, x, y, state.IntType(shape))
	case in.Op == ir.OpMin:
		v = least(s, x, m.Value(s, in.Args[1]), false)
	default:
		v = least(s, x, m.Value(s, in.Args[1]), true)
	}
	if m.Round != nil && shape.Class == ir.Int && v != x {
		v = s.Number(m.Round(s.Bounds(v)).Meet(state.IntType(shape).Range()))
		s.Info(v).Calls = s.Info(x).Calls | s.Info(m.Value(s, in.Args[len(in.Args)-1])).Calls
	}
	return v
}

func (m *Machine) compare(s *state.State, in *ir.Instr, x, y term) term {
	class := m.fn.Facts[in.Args[0]].Shape.Class
	if class != m.fn.Facts[in.Args[1]].Shape.Class {
		return s.Flag()
	}
	switch {
	case in.Token == token.EQL:
		return s.Equal(x, y, class)
	case in.Token == token.NEQ:
		return s.Not(s.Equal(x, y, class))
	case class != ir.Int:
		k := state.Key{Op: state.OpOpaque, Aux: uint64(in.Token)<<8 | uint64(class), A: x, B: y}
		if v, ok := s.Lookup(k); ok {
			return v
		}
		return s.Define(k, s.Flag())
	case in.Token == token.LEQ:
		y = y.Plus(1)
	case in.Token == token.GTR:
		x, y = y, x
	case in.Token == token.GEQ:
		x, y = y, x.Plus(1)
	}
	if m.Tracer != nil {
		return s.Borderline(x, y)
	}
	return s.Less(x, y)
}

// add and sub are mathematical, and relational if the domain is.
func (m *Machine) add(s *state.State, x, y term) term {
	if m.Round != nil {
		return s.Number(interval.Add(s.Bounds(x), s.Bounds(y)))
	}
	return s.Add(x, y)
}

func (m *Machine) sub(s *state.State, x, y term) term {
	if m.Round != nil {
		return s.Number(interval.Sub(s.Bounds(x), s.Bounds(y)))
	}
	return s.Sub(x, y)
}

var operators = map[token.Token]interval.Op{
	token.ADD: interval.OpAdd, token.SUB: interval.OpSub, token.MUL: interval.OpMul,
	token.QUO: interval.OpQuo, token.REM: interval.OpRem, token.AND: interval.OpAnd,
	token.OR: interval.OpOr, token.XOR: interval.OpXor, token.AND_NOT: interval.OpAndNot,
	token.SHL: interval.OpShl, token.SHR: interval.OpShr,
}

// binary returns x op y in the integer type t.
func (m *Machine) binary(s *state.State, op token.Token, x, y term, t interval.Type) term {
	a, b := s.Bounds(x).Meet(t.Range()), s.Bounds(y)
	if op != token.SHL && op != token.SHR {
		b = b.Meet(t.Range())
	}
	if a.IsEmpty() || b.IsEmpty() {
		return s.Number(t.Range())
	}
	if (op == token.ADD || op == token.SUB) && m.staysInRange(s, op, x, y, a, b, t) {
		if op == token.ADD {
			return m.add(s, x, y)
		}
		return m.sub(s, x, y)
	}
	r := interval.Binary(operators[op], a, b, t)
	if r.IsEmpty() {
		r = t.Range()
	}
	if c, ok := r.Const(); ok && zone.Small(c) && x.Var == 0 && y.Var == 0 {
		return zone.Const(c)
	}
	if (op == token.ADD || op == token.SUB) && m.Round == nil {
		return s.Wrapping(x, y, op == token.SUB, t, r)
	}
	k := arithKey(op, x, y, t)
	v, ok := s.Lookup(k)
	if ok {
		// A contradiction here or in relate means that the path is dead, and then any state will do.
		s.Within(v, zone.Range{Interval: r})
	} else {
		v = s.Define(k, s.Number(r))
		s.Info(v).Calls = s.Info(x).Calls | s.Info(y).Calls
	}
	if from := s.Range(x); m.Tracer != nil && (op == token.QUO || op == token.SHR) && y.Var == 0 && r.Lo == 0 && from.Lo > 0 {
		s.Assume(term{}, v, from.LoTag) // what a test lets through may still round to 0
	}
	if m.Round == nil {
		relate(s, op, v, x, y, a, b, t)
	}
	return v
}

// staysInRange reports whether x + y or x - y, with operands in a and b, cannot wrap in t.
func (m *Machine) staysInRange(s *state.State, op token.Token, x, y term, a, b interval.Interval, t interval.Type) bool {
	if m.Tracer != nil && t.Bits == 64 && (t.Signed || op == token.ADD) {
		return true // overflow of 64 bits is no evidence, and would hide what is
	}
	r := interval.Add(a, b)
	rises, falls := b.Hi > 0 && a.Hi > 0, b.Lo < 0 && a.Lo < 0
	if op == token.SUB {
		r = interval.Sub(a, b).Meet(s.Diff(x, y).Interval)
		rises, falls = b.Lo < 0 && a.Hi >= 0, b.Hi > 0 && (a.Lo < 0 || !t.Signed)
	}
	limit := t.Range()
	return (!rises || r.Hi < interval.Inf && r.Hi <= limit.Hi) && (!falls || r.Lo > interval.NegInf && r.Lo >= limit.Lo)
}

// relate adds how v, which is x op y with operands in a and b, compares with them.
func relate(s *state.State, op token.Token, v, x, y term, a, b interval.Interval, t interval.Type) {
	switch op {
	case token.AND: // clearing bits of a non-negative number makes it no larger
		if a.Lo >= 0 {
			s.Assume(v, x, zone.Loose)
		}
		if b.Lo >= 0 {
			s.Assume(v, y, zone.Loose)
		}
	case token.AND_NOT:
		if a.Lo >= 0 {
			s.Assume(v, x, zone.Loose)
			if b.Lo >= 0 {
				s.AssumeDiff(x, v, b.Hi, zone.Loose)
			}
		}
	case token.REM: // the remainder has the dividend's sign, and is nearer to 0 than either operand
		if b.Lo >= 0 {
			s.Assume(v.Plus(1), y, zone.Loose)
		}
		if a.Lo >= 0 {
			s.Assume(v, x, zone.Loose)
		}
	case token.QUO, token.SHR:
		shrinks := op == token.QUO && b.Lo >= 2 || op == token.SHR && b.Lo >= 1
		if a.Lo >= 0 && b.Lo >= 0 {
			// At least the larger half of x goes.
			gap := state.Truth(shrinks).Off * (a.Lo - a.Lo/2)
			s.AssumeDiff(v, x, -gap, zone.Loose)
		}
		if c, ok := b.Const(); ok && a.Lo >= 0 && (op == token.QUO && c == 2 || op == token.SHR && c == 1) {
			s.Midpoint(v, x)
		}
	case token.MUL, token.SHL: // without wrap-around, scaling a non-negative number makes it no smaller
		factor := b
		if op == token.SHL {
			if b.Lo < 0 || b.Hi > 32 {
				return
			}
			factor = interval.Interval{Lo: 1 << b.Lo, Hi: 1 << b.Hi}
		}
		if a.Lo < 0 || factor.Lo < 0 || !t.Holds(interval.Mul(a, factor)) {
			return
		}
		if factor.Lo >= 1 {
			s.Assume(x, v, zone.Loose)
		}
		if op == token.MUL && a.Lo >= 1 {
			s.Assume(y, v, zone.Loose)
		}
		if c, ok := factor.Const(); ok && c > 1 {
			s.Scaled(v, x, c, quotientKeys(c, t))
		} else if c, ok := a.Const(); ok && op == token.MUL && c > 1 {
			s.Scaled(v, y, c, quotientKeys(c, t))
		}
	case token.OR: // setting bits of a non-negative number makes it no smaller
		if a.Lo >= 0 && b.Lo >= 0 {
			s.Assume(x, v, zone.Loose)
			s.Assume(y, v, zone.Loose)
		}
	}
}

// quotientKeys returns the operations that divide by c in t, without their first operand.
func quotientKeys(c int64, t interval.Type) [2]state.Key {
	shift := int64(-1)
	for i := range int64(62) {
		if c == 1<<i {
			shift = i
		}
	}
	return [2]state.Key{arithKey(token.QUO, term{}, zone.Const(c), t), arithKey(token.SHR, term{}, zone.Const(shift), t)}
}

func arithKey(op token.Token, x, y term, t interval.Type) state.Key {
	return state.Key{Op: state.OpArith, Aux: uint64(op)<<16 | uint64(t.Bits)<<1 | uint64(state.Truth(t.Signed).Off), A: x, B: y}
}

// least returns min(x, y), or max(x, y) if flipped.
func least(s *state.State, x, y term, flipped bool) term {
	below := func(a, b term) (term, term) {
		if flipped {
			return b, a
		}
		return a, b
	}
	if s.Entails(below(x, y)) {
		return x
	}
	if s.Entails(below(y, x)) {
		return y
	}
	v := s.Either(x, y)
	for _, operand := range [...]term{x, y} {
		a, b := below(v, operand)
		s.Assume(a, b, zone.Loose)
	}
	return v
}
