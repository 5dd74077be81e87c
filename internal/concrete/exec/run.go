package exec

import (
	"reflect"

	"github.com/absvet/absvet/internal/concrete/code"
	"github.com/absvet/absvet/internal/concrete/term"
	"github.com/absvet/absvet/internal/ir"
)

// run interprets f from pc until it returns. Here are the common ops, as far as runQuick leaves them.
func (m *Machine) run(f *Frame, pc int32) {
	ops, regs := f.Func.ops, f.regs
	for {
		if ops[pc].code <= lastQuick {
			pc = int32(m.runQuick(ops, regs, int(pc)))
		}
		o := &ops[pc]
		pc++
		switch o.code {
		case opAdd:
			x, y := &regs[o.a], &regs[o.b]
			regs[o.d] = Value{N: o.shape.Wrap(x.N + y.N), Sym: m.derive(term.Add, o, x, y)}
		case opSub:
			x, y := &regs[o.a], &regs[o.b]
			regs[o.d] = Value{N: o.shape.Wrap(x.N - y.N), Sym: m.derive(term.Sub, o, x, y)}
		case opInteger:
			x, y := &regs[o.a], &regs[o.b]
			regs[o.d] = Value{N: o.shape.Apply(o.alu, x.N, y.N), Sym: m.derive(o.alu, o, x, y)}
		case opEqual:
			x, y := &regs[o.a], &regs[o.b]
			regs[o.d] = Value{N: term.Truth(x.N == y.N), Sym: m.derive(term.Equal, o, x, y)}
		case opNotEqual:
			x, y := &regs[o.a], &regs[o.b]
			regs[o.d] = Value{N: term.Truth(x.N != y.N), Sym: m.Not(m.derive(term.Equal, o, x, y))}
		case opLess:
			x, y := &regs[o.a], &regs[o.b]
			regs[o.d] = Value{N: term.Truth(o.shape.Less(x.N, y.N)), Sym: m.derive(term.Less, o, x, y)}
		case opNotLess:
			x, y := &regs[o.a], &regs[o.b]
			regs[o.d] = Value{N: term.Truth(!o.shape.Less(x.N, y.N)), Sym: m.Not(m.derive(term.Less, o, x, y))}
		case opNot:
			regs[o.d] = m.negate(regs[o.a])
		case opIsNil:
			regs[o.d] = m.isNil(regs[o.a])
		case opNotNil:
			regs[o.d] = m.negate(m.isNil(regs[o.a]))
		case opResize:
			x := regs[o.a]
			if x.N = o.shape.Wrap(x.N); x.Sym > 0 {
				x.Sym = m.Trace.Unary(term.Convert, o.shape, x.Sym, x.N)
			}
			regs[o.d] = x
		case opAlloc:
			regs[o.d] = Value{Obj: m.allocate(o.n)}
		case opElement:
			x, i := &regs[o.a], &regs[o.b]
			if i.Sym > 0 {
				m.pick(f, o, *x, *i)
			}
			regs[o.d] = x.At(int32(i.N) * o.n)
		case opLoad:
			regs[o.d] = m.Get(regs[o.a].At(o.c))
		case opStore:
			m.Set(regs[o.a].At(o.c), regs[o.b])
		case opLoadAll:
			regs[o.d] = m.Load(regs[o.a].At(o.c), o.site.to)
		case opStoreAll:
			m.Move(regs[o.a].At(o.c), regs[o.b], o.n)
		case opLoadLocal:
			regs[o.a] = m.force(regs[o.a])
			regs[o.d] = regs[o.a]
		case opPack:
			regs[o.d] = m.Record(regs[o.a:][:o.n]...)
		case opLend:
			m.lent.cells = regs[o.a:][:o.n]
			regs[o.d] = Value{Obj: &m.lent}
		case opSlice:
			limit := int64(regs[o.a].Cap())
			if r := o.site.args[0]; r >= 0 {
				limit = regs[r].N
			}
			regs[o.d] = m.Reslice(regs[o.a], o.n, regs[o.b], regs[o.c], limit)
		case opSubstring:
			regs[o.d] = m.Reslice(regs[o.a], 1, regs[o.b], regs[o.c], regs[o.b].N)
		case opBox:
			regs[o.d] = m.Box(o.site.from, regs[o.a])
		case opUnbox:
			regs[o.d], regs[o.site.dsts[1]] = m.assert(regs[o.a], o.site.to)

		case opCheckNil, opCheckSign, opCheckLess, opCheckLessEq, opCheck:
			m.Reached[o.n] = true
			m.check(f, o)

		case opJump:
			m.Spend(int(o.n))
			pc = o.b
		case opBranch:
			m.Spend(int(o.n))
			cond := &regs[o.a]
			if pc = o.c; cond.N != 0 {
				pc = o.b
			}
			if o.d > 0 {
				if taken := &m.taken[o.d+int32(cond.N)]; *taken != m.era && !m.keeping {
					*taken = m.era
					m.Fresh++
				}
			}
			if cond.Sym > 0 {
				m.decide(f, o.site, term.Branch, cond.Sym, 0)
			} else {
				m.unpoisoned(*cond)
			}
		case opCall:
			m.call(f, o)
		case opReturn:
			m.Spend(int(o.n))
			results := m.g.results[:0]
			for _, r := range o.site.args {
				results = append(results, regs[r])
			}
			m.g.results = results
			return
		case opTolerate:
			m.runTolerant(f, o, pc)
			pc = o.b
		case opTolerated:
			return
		default:
			m.runRare(f, o)
		}
	}
}

// derive returns the term of an integer operation.
func (m *Machine) derive(alu term.Op, o *op, x, y *Value) term.ID {
	if x.Sym|y.Sym == 0 {
		return 0
	}
	return m.Trace.Binary(alu, o.shape, x.Sym, x.N, y.Sym, y.N)
}

// pick records that the input chose among the elements of a table.
func (m *Machine) pick(f *Frame, o *op, table, i Value) {
	n := o.c
	if n < 0 {
		n = int32(table.Len())
	}
	if table.Obj != nil && table.Obj.kept && n > 1 {
		m.decide(f, o.site, term.Pick, i.Sym, n)
	}
}

// check runs a check that may fail, or has terms.
func (m *Machine) check(f *Frame, o *op) {
	s, x, y := o.site, f.regs[o.a], f.regs[o.b]
	if x.Sym < 0 || y.Sym < 0 {
		return // in a package initialiser, which skips the operation too
	}
	shape := term.Shape{Signed: !(s.unsigned[0] && y.N >= 0 || s.unsigned[1] && x.N >= 0 || s.unsigned[0] && s.unsigned[1])}
	less := func(x, y Value, xUnsigned, yUnsigned bool) Value {
		if x.N < 0 && y.N < 0 && xUnsigned != yUnsigned {
			return Bool(yUnsigned)
		}
		return Value{N: term.Truth(shape.Less(x.N, y.N)), Sym: m.Trace.Binary(term.Less, shape, x.Sym, x.N, y.Sym, y.N)}
	}
	holds := x
	switch {
	case s.cond == ir.NonNil:
		holds = m.negate(m.isNil(x))
	case s.cond == ir.NonNeg && s.unsigned[0], s.cond == ir.NonZero && !s.from.Integer():
		holds = Bool(true)
	case s.cond == ir.NonNeg:
		holds = m.negate(m.Compute(term.Less, x, Value{}))
	case s.cond == ir.NonZero:
		holds = m.negate(m.Compute(term.Equal, x, Value{}))
	case s.cond == ir.Less:
		holds = less(x, y, s.unsigned[0], s.unsigned[1])
	case s.cond == ir.LessEq:
		holds = m.negate(less(y, x, s.unsigned[1], s.unsigned[0]))
	}
	if f.at = s; m.config.Observer != nil && f.Func.Own {
		m.config.Observer.Checked(f, s.index, holds.N != 0)
	}
	if holds.Sym > 0 && (s.watch > 0 || !f.Func.Own || holds.N == 0) {
		m.decide(f, s, term.Check, holds.Sym, 0)
	}
	if holds.N == 0 && !s.later {
		if s.kind == ir.KindAssert {
			x = f.regs[o.c]
		}
		failure := Failure{Kind: s.kind, Cond: s.cond, X: x, Y: y, Want: s.to}
		m.failWith(failure, m.describe(failure, f))
	}
}

// runRare interprets the ops whose own work outweighs a second dispatch.
func (m *Machine) runRare(f *Frame, o *op) {
	regs, s := f.regs, o.site
	if o.code != opPart && s != nil {
		f.at = s
		m.Reached[s.watch] = true
	}
	switch o.code {
	case opBinary:
		regs[o.d] = m.binary(s.token, s.from, regs[o.a], regs[o.b])
	case opNegate:
		if x := regs[o.a]; s.from.Floating() {
			regs[o.d] = m.FloatOf(s.from, -x.Float(), x.Sym)
		} else {
			regs[o.d] = m.complexOf(s.from, -m.Complex(x))
		}
	case opMin, opMax:
		regs[o.d] = m.extreme(o.code == opMin, s.from, regs[o.a], regs[o.b])
	case opConvert:
		regs[o.d] = m.Convert(s.from, s.to, regs[o.a])
	case opRoundUp:
		regs[o.d] = m.roundUp(s.to.Elem, regs[o.d])
	case opMapLen:
		regs[o.d] = m.MapLen(regs[o.a])
	case opChanLen:
		n, _ := ChanLen(regs[o.a])
		regs[o.d] = Int(n)
	case opChanCap:
		_, n := ChanLen(regs[o.a])
		regs[o.d] = Int(n)
	case opMakeSlice:
		v := m.makeSlice(s.to.Elem.Size(), regs[o.a].N, regs[o.b].N)
		v.Sym = regs[o.a].Sym
		regs[o.d] = v
	case opMakeMap:
		regs[o.d] = m.MakeMap(s.to)
	case opMakeChan:
		regs[o.d] = m.MakeChan(regs[o.a].N)
	case opFill:
		m.fill(regs[o.d], s.to, code.Table(s.name))
	case opClosure:
		regs[o.d] = m.closure(f, s)
	case opPart:
		cell := o.n
		if o.b >= 0 {
			cell *= int32(regs[o.b].N)
		}
		regs[o.d] = m.Part(regs[o.a], cell, s.to)
	case opAppend:
		if len(s.args) == 1 {
			regs[o.d] = regs[o.a]
		} else {
			regs[o.d] = m.Append(s.to.Elem, regs[o.a], regs[o.b])
		}
	case opCopy:
		regs[o.d] = m.Copy(s.from.Elem, regs[o.a], regs[o.b])
	case opClear:
		if x := regs[o.a]; s.from.Kind == reflect.Map {
			m.clearMap(x)
		} else {
			m.Move(x, Value{}, int32(x.Len())*s.from.Elem.Size())
		}
	case opLookup:
		v, ok := m.Lookup(regs[o.a], regs[o.b])
		regs[s.dsts[1]] = Bool(ok)
		regs[o.d] = v
	case opUpdate:
		m.Update(regs[o.a], regs[o.b], regs[o.c])
	case opDelete:
		m.Delete(regs[o.a], regs[o.b])
	case opNextEntry, opNextRune:
		m.next(regs, o)
	case opSelect:
		m.selectOp(regs, s, o.n != 0)
	case opClose:
		m.Close(regs[o.a])
	default:
		m.runControl(f, o)
	}
}

// next steps the iterator of a range loop.
func (m *Machine) next(regs []Value, o *op) {
	at, x := int(regs[o.a].N), regs[o.b]
	var ok, key, value Value
	if o.code == opNextEntry {
		first := at == 0
		key, value, at = m.nextEntry(x, at)
		if ok = Bool(at > 0); first && x.Sym > 0 {
			ok.Sym = m.Compute(term.Less, Value{}, m.MapLen(x)).Sym
		}
	} else if ok = m.Compute(term.Less, Int(at), x.Length()); ok.N != 0 {
		r, width := m.runeAt(x, at)
		key, value, at = Int(at), r, at+width
	}
	dsts := o.site.dsts
	regs[o.a], regs[dsts[1]], regs[dsts[2]] = Int(at), key, value
	regs[dsts[0]] = ok
}

func (m *Machine) runControl(f *Frame, o *op) {
	switch s := o.site; o.code {
	case opGo:
		m.spawn(f, o)
	case opDefer:
		owner := m.deferrer(f)
		if len(owner.deferred) > 8 { // the first few use the frame's room
			m.Reserve(128)
		}
		owner.deferred = append(owner.deferred, m.later(f, o))
	case opDeferred:
		// The operands that the instruction repeats are run, and not the stack, so that tests cover them.
		f.deferred = f.deferred[:len(f.deferred)-1]
		m.call(f, o)
	case opRunDefers:
		for len(f.deferred) > 0 {
			m.runDeferred(f, nil)
		}
	case opRecover:
		f.regs[o.d] = f.recover()
	case opPanic:
		m.Panic(m.Box(s.from, f.regs[o.a]))
	case opBuiltin:
		args := make([]Value, len(s.args))
		for i, r := range s.args {
			args[i] = f.regs[r]
		}
		f.regs[o.d] = m.builtin(s.name, s.to, s.types, args)
	case opInitImport:
		m.initImport(s.name)
	case opObserve:
		m.config.Observer.Before(f, s.index)
	default:
		m.Stop(Unsupported, s.name)
	}
}
