package lifetime

import (
	goconstant "go/constant"
	"go/token"
	"go/types"
	"hash/fnv"
	"io"

	"github.com/absvet/absvet/internal/ir"
)

// hash returns a number for a string that is 0 only if the string is empty.
func hash(s string) int64 {
	if s == "" {
		return 0
	}
	h := fnv.New64a()
	io.WriteString(h, s)
	return int64(h.Sum64()>>2 | 1)
}

// value returns the term of a register.
func (x *walker) value(s *state, r ir.Reg) ref {
	if s.regs[r] != 0 || r == ir.NoReg {
		return s.regs[r]
	}
	switch info := &x.fn.Regs[r]; {
	case info.Kind == ir.RegGlobal:
		return x.intern(term{Kind: global, Name: info.Global.Name})
	case info.Kind == ir.RegFunc:
		return x.intern(term{Kind: made, fn: info.Func})
	case info.Kind != ir.RegConst:
		return x.intern(term{Kind: opaque, N: int64(r)}) // defined on a path that enters a loop from the side
	case info.Const == nil:
		return x.number(0)
	case info.Const.Kind() == goconstant.Bool:
		return x.truth(goconstant.BoolVal(info.Const))
	case info.Const.Kind() == goconstant.String:
		return x.number(hash(goconstant.StringVal(info.Const)))
	default:
		if n, exact := goconstant.Int64Val(goconstant.ToInt(info.Const)); exact {
			return x.number(n)
		}
		return x.number(hash(info.Const.ExactString()))
	}
}

func (x *walker) values(s *state, regs []ir.Reg) []ref {
	values := make([]ref, len(regs))
	for i, r := range regs {
		values[i] = x.value(s, r)
	}
	return values
}

// step runs in on s, and appends the states that follow to out.
func (x *walker) step(s *state, in *ir.Instr, out []*state) []*state {
	x.touch(s, in)
	switch in.Op {
	case ir.OpCall:
		return x.call(s, in, out)
	case ir.OpRunDefers:
		return x.runDefers(s, len(s.defers), out)
	case ir.OpSelect:
		return x.choose(s, in, out)
	case ir.OpPanic:
		return out
	case ir.OpReturn:
		x.finish(s, in)
		return append(out, s)
	case ir.OpCheck:
		if in.Cond == ir.NonNil && in.Mode != ir.CallDefer && x.is(s, x.value(s, in.Args[0]), false) && x.fn.Regs[in.Args[0]].Shape.Class == ir.Pointer {
			return out
		}
	case ir.OpClose:
		if !x.happen(s, x.event(s, closeChan, in.Args[0], x.value(s, in.Args[0]))) {
			return out
		}
	case ir.OpSend:
		if !x.send(s, in.Args[0], in.Args[1]) {
			return out
		}
	case ir.OpStore:
		x.write(s, x.value(s, in.Args[0]), in.Args[1])
	case ir.OpUpdate:
		x.write(s, x.element(x.value(s, in.Args[0]), x.value(s, in.Args[1])), in.Args[2])
	case ir.OpDelete:
		x.set(s, x.element(x.value(s, in.Args[0]), x.value(s, in.Args[1])), x.number(0))
	case ir.OpClear:
		x.clobber(s, clobber{under: x.value(s, in.Args[0])})
	default:
		x.define(s, in)
	}
	return append(out, s)
}

// define sets the results of an instruction that has one successor and no event.
func (x *walker) define(s *state, in *ir.Instr) {
	var a, b ref
	if len(in.Args) > 0 {
		a = x.value(s, in.Args[0])
	}
	if len(in.Args) > 1 {
		b = x.value(s, in.Args[1])
	}
	first := x.compute(s, in, a, b)
	for i, d := range in.Dsts {
		switch {
		case d == ir.NoReg:
		case i == 0 && first != 0:
			s.regs[d] = first
		case in.Op == ir.OpLookup:
			s.regs[d] = x.present(s, first, in.Dst(), a)
		case in.Op == ir.OpUnbox:
			s.regs[d] = x.intern(term{Kind: applied, A: a, Name: types.TypeString(in.Type, nil)})
		default:
			s.regs[d] = x.fresh(term{Kind: opaque})
		}
	}
}

// present returns whether a lookup in m, which gave value to dst, found its key.
func (x *walker) present(s *state, value ref, dst ir.Reg, m ref) ref {
	if x.fn.Regs[dst].Shape.Class.Nilable() {
		return x.compare(value, unequal, x.number(0))
	}
	return x.fresh(term{Kind: murky, A: m})
}

// compute returns the first result of in, whose first operands are a and b, or 0 if it is unknown.
func (x *walker) compute(s *state, in *ir.Instr, a, b ref) ref {
	dst := &x.fn.Regs[in.Dst()]
	switch in.Op {
	case ir.OpCopy, ir.OpUnbox:
		return a
	case ir.OpBox:
		if class := x.fn.Regs[in.Args[0]].Shape.Class; (class.Nilable() || class == ir.Opaque) && x.at(a).Kind != constant {
			return a
		}
		return x.fresh(term{Kind: made})
	case ir.OpConvert:
		if from := x.fn.Regs[in.Args[0]].Shape.Class; from == dst.Shape.Class || from == ir.Pointer {
			return a
		}
	case ir.OpUnary:
		if in.Token == token.NOT {
			return x.compare(a, equal, x.number(0))
		}
	case ir.OpBinary:
		return x.binary(in, a, b)
	case ir.OpLen:
		return x.length(in, a)
	case ir.OpAlloc:
		return x.fresh(term{Kind: variable, Name: variableName(dst)})
	case ir.OpMakeSlice, ir.OpMakeMap, ir.OpMakeChan:
		return x.fresh(term{Kind: made})
	case ir.OpClosure:
		return x.closure(s, in)
	case ir.OpFieldAddr:
		return x.field(a, in.Field.Name())
	case ir.OpIndexAddr:
		return x.element(a, b)
	case ir.OpField:
		if x.at(a).Kind == constant {
			return a
		}
		return x.read(s, x.field(a, in.Field.Name()), in.Dst())
	case ir.OpLookup:
		return x.read(s, x.element(a, b), in.Dst())
	case ir.OpLoad:
		return x.read(s, a, in.Dst())
	case ir.OpSlice, ir.OpToArray:
		return x.viewOf(a)
	case ir.OpAppend:
		if x.full(in.Args[0]) {
			a = x.number(0) // the result is a copy
		}
		return x.extend(s, a, b)
	case ir.OpUnknown: // unsafe.String and its like
		if a != 0 && dst.Shape.Class >= ir.String {
			return x.viewOf(a)
		}
	case ir.OpRecv:
		x.received(s, in.Args[0])
	}
	return 0
}

func (x *walker) binary(in *ir.Instr, a, b ref) ref {
	switch in.Token {
	case token.EQL:
		return x.compare(a, equal, b)
	case token.NEQ:
		return x.compare(a, unequal, b)
	}
	if x.fn.Regs[in.Args[0]].Shape.Class == ir.Int {
		switch right := *x.at(b); {
		case in.Token == token.LEQ:
			return x.compare(a, atMost, b)
		case in.Token == token.GTR:
			return x.compare(a, above, b)
		case in.Token == token.GEQ:
			return x.compare(b, atMost, a)
		case in.Token == token.LSS:
			return x.compare(b, above, a)
		case in.Token == token.ADD && right.Kind == constant:
			return x.plus(a, right.N)
		case in.Token == token.SUB && right.Kind == constant:
			return x.plus(a, -right.N)
		}
	}
	return x.intern(term{Kind: applied, A: a, B: b, Name: in.Token.String()})
}

func (x *walker) length(in *ir.Instr, of ref) ref {
	class := x.fn.Regs[in.Args[0]].Shape.Class
	switch t := x.at(of); {
	case t.Kind == constant && t.N == 0:
		return of
	case class == ir.Map || class == ir.Chan:
		return x.fresh(term{Kind: murky, A: of})
	}
	return x.intern(term{Kind: length, A: of})
}

// full reports whether the slice r has no room to append to, as s[:n:n] has none.
func (x *walker) full(r ir.Reg) bool {
	def := x.fn.Regs[r].Def
	if def == nil || def.Op != ir.OpSlice || def.Args[3] == ir.NoReg {
		return false
	}
	high, limit := &x.fn.Regs[def.Args[2]], &x.fn.Regs[def.Args[3]]
	return high == limit || high.Def != nil && limit.Def != nil && high.Def.Op == ir.OpLen && limit.Def.Op == ir.OpLen && high.Def.Args[0] == limit.Def.Args[0]
}

// viewOf returns a new value that shares the memory of r.
func (x *walker) viewOf(r ref) ref {
	if x.at(r).Kind == constant {
		return x.fresh(term{Kind: opaque})
	}
	return x.fresh(term{Kind: view, A: x.base(r)})
}

// extend returns append(list, more...). The elements that s knows of go to unknown places in it.
func (x *walker) extend(s *state, list, more ref) ref {
	result := x.viewOf(list)
	for _, c := range s.cells {
		if x.inside(c.Addr, x.base(more)) && !c.Whole && x.at(c.Value).Kind != constant {
			x.set(s, x.element(x.base(result), x.fresh(term{Kind: opaque})), c.Value)
		}
	}
	return result
}

// closure returns a function value, whose captured variables are its elements.
func (x *walker) closure(s *state, in *ir.Instr) ref {
	value := x.fresh(term{Kind: made, fn: in.Callee})
	for i, arg := range in.Args {
		x.set(s, x.element(value, x.number(int64(i))), x.value(s, arg))
	}
	return value
}

// captured returns what the function value f has captured.
func (x *walker) captured(s *state, f ref) (values []ref) {
	for i := range x.at(f).fn.Free {
		values = append(values, x.load(s, x.element(f, x.number(int64(i))), plain))
	}
	return values
}

// finish ends a path at a return.
func (x *walker) finish(s *state, in *ir.Instr) {
	exit := *s
	exit.results = x.values(s, in.Args)
	x.checkEscapes(&exit, in)
	x.checkReturnedClosed(&exit, in)
	x.exits = append(x.exits, &exit)
}
