package exec

import (
	"github.com/absvet/absvet/internal/concrete/term"
)

// runQuick interprets the common ops in their common case: no term, no failure, no limit and no allocation.
// It returns the first op that needs more, which it leaves undone. It makes no calls, so that its state stays in the host's registers.
func (m *Machine) runQuick(ops []op, regs []Value, pc int) int {
	for ; ; pc++ {
		o := &ops[pc]
		switch o.code {
		case opMove:
			regs[o.d] = regs[o.a]
		case opConstant:
			regs[o.d] = Value{N: int64(o.a)<<32 | int64(uint32(o.b))}
		case opAdd:
			x, y := &regs[o.a], &regs[o.b]
			if x.Sym|y.Sym != 0 {
				return pc
			}
			regs[o.d] = Value{N: o.shape.Wrap(x.N + y.N)}
		case opSub:
			x, y := &regs[o.a], &regs[o.b]
			if x.Sym|y.Sym != 0 {
				return pc
			}
			regs[o.d] = Value{N: o.shape.Wrap(x.N - y.N)}
		case opInteger:
			x, y := &regs[o.a], &regs[o.b]
			n, ok := bitwise(o.alu, x.N, y.N)
			if !ok || x.Sym|y.Sym != 0 {
				return pc
			}
			regs[o.d] = Value{N: o.shape.Wrap(n)}
		case opEqual, opNotEqual:
			x, y := &regs[o.a], &regs[o.b]
			if x.Sym|y.Sym != 0 {
				return pc
			}
			regs[o.d] = Bool((x.N == y.N) == (o.code == opEqual))
		case opLess, opNotLess:
			x, y := &regs[o.a], &regs[o.b]
			if x.Sym|y.Sym != 0 {
				return pc
			}
			regs[o.d] = Bool(o.shape.Less(x.N, y.N) == (o.code == opLess))
		case opIsNil, opNotNil:
			x := &regs[o.a]
			if x.Sym != 0 {
				return pc
			}
			regs[o.d] = Bool(x.Nil() == (o.code == opIsNil))
		case opResize:
			x := &regs[o.a]
			if x.Sym != 0 {
				return pc
			}
			regs[o.d] = Value{N: o.shape.Wrap(x.N)}
		case opLen:
			regs[o.d] = regs[o.a].Length()
		case opCap:
			if x := regs[o.a]; x.Len() == x.Cap() {
				regs[o.d] = x.Length()
			} else {
				regs[o.d] = Int(x.Cap())
			}

		case opOffset:
			regs[o.d] = regs[o.a].At(o.n)
		case opElement:
			i := &regs[o.b]
			if i.Sym != 0 {
				return pc
			}
			regs[o.d] = regs[o.a].At(int32(i.N) * o.n)
		case opLoad:
			p := &regs[o.a]
			cells, i := p.Obj.cells, uint(p.Off+o.c)
			if i >= uint(len(cells)) || cells[i].Sym < 0 {
				return pc
			}
			regs[o.d] = cells[i]
		case opStore:
			p := &regs[o.a]
			cells, i := p.Obj.cells, uint(p.Off+o.c)
			if i >= uint(len(cells)) || p.Obj.kept {
				return pc
			}
			cells[i] = regs[o.b]
		case opLoadLocal:
			x := &regs[o.a]
			if x.Sym < 0 {
				return pc
			}
			regs[o.d] = *x
		case opStoreLocal:
			local, source := regs[o.d:][:o.n], written(regs[o.b], o.n)
			for i := range local {
				var v Value
				if i < len(source) {
					v = source[i]
				}
				local[i] = v
			}
		case opByte:
			s := &regs[o.a]
			at := s.Off + int32(regs[o.b].N)
			v := Value{N: int64(s.Obj.text[at])}
			if s.Obj.more != nil {
				v.Sym = s.Obj.more.terms[at]
			}
			regs[o.d] = v

		case opCheckNil:
			if x := &regs[o.a]; x.Nil() || x.Sym != 0 {
				return pc
			}
			m.Reached[o.n] = true
		case opCheckSign:
			if x := &regs[o.a]; x.N < 0 || x.Sym != 0 {
				return pc
			}
			m.Reached[o.n] = true
		case opCheckLess:
			if x, y := &regs[o.a], &regs[o.b]; x.N >= y.N || x.Sym|y.Sym != 0 {
				return pc
			}
			m.Reached[o.n] = true
		case opCheckLessEq:
			if x, y := &regs[o.a], &regs[o.b]; x.N > y.N || x.Sym|y.Sym != 0 {
				return pc
			}
			m.Reached[o.n] = true

		case opJump:
			if m.steps < int64(o.n) {
				return pc
			}
			m.steps -= int64(o.n)
			pc = int(o.b) - 1
		case opBranch:
			cond := &regs[o.a]
			if cond.Sym != 0 || m.steps < int64(o.n) || o.d > 0 && m.taken[o.d+int32(cond.N)] != m.era {
				return pc
			}
			m.steps -= int64(o.n)
			if cond.N == 0 {
				pc = int(o.c) - 1
				continue
			}
			pc = int(o.b) - 1
		default:
			return pc
		}
	}
}

// bitwise is the part of [term.Shape.Apply] that does not depend on the shape.
func bitwise(alu term.Op, x, y int64) (n int64, ok bool) {
	switch alu {
	case term.Mul:
		return x * y, true
	case term.And:
		return x & y, true
	case term.Or:
		return x | y, true
	case term.Xor:
		return x ^ y, true
	case term.Shl:
		return x << uint64(y), true
	}
	return x >> uint64(y), alu == term.Shr && x >= 0
}
