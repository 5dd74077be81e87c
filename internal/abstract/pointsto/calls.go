package pointsto

import (
	"go/types"

	"github.com/absvet/absvet/internal/ir"
)

// A site is a call whose targets the solver finds.
type site struct {
	args    []operand // without the function value or the receiver
	results []operand // each has a node of its own, or is untracked
	targets set[funcIndex]
	open    bool // it may call code outside the IR that is not among targets
}

type funcIndex int32

// An operand is a value and its static type.
type operand struct {
	value
	typ types.Type
}

func (f *frame) operands(regs []ir.Reg) []operand {
	ops := make([]operand, len(regs))
	for i, r := range regs {
		ops[i] = operand{f.get(r), f.typ(r)}
	}
	return ops
}

func (f *frame) freshOperands(regs []ir.Reg) []operand {
	ops := make([]operand, len(regs))
	for i, r := range regs {
		ops[i] = operand{value{node: f.fresh(r)}, f.typ(r)}
	}
	return ops
}

func (f *frame) call(in *ir.Instr) {
	if in.Mode == ir.CallGo {
		for _, arg := range in.Args {
			f.concurrent = append(f.concurrent, f.get(arg))
		}
	}
	if in.Callee != nil {
		f.staticCall(in)
		return
	}
	s := &site{args: f.operands(in.Args[1:]), results: f.freshOperands(in.Dsts)}
	f.sites[in] = s
	if x := in.Args[0]; in.Method != nil {
		f.invoke(s, operand{f.get(x), f.typ(x)}, in.Method)
	} else {
		f.apply(s, operand{f.get(x), f.typ(x)})
	}
}

func (f *frame) staticCall(in *ir.Instr) {
	callee := f.frame(in.Callee)
	callee.called = true
	if callee.native != nil {
		callee.native(callee, f.operands(in.Args), f.freshOperands(in.Dsts))
		return
	}
	if !callee.enter() {
		for _, arg := range in.Args {
			f.escape(f.get(arg), f.typ(arg))
		}
		for _, d := range in.Dsts {
			f.set(d, unknown())
		}
		return
	}
	callee.reach()
	params := callee.fn.Params
	for i, arg := range in.Args {
		if i < len(params) {
			callee.assign(params[i], f.get(arg), f.typ(arg))
		} else {
			callee.assign(callee.fn.Free[i-len(params)], f.get(arg), f.typ(arg))
		}
	}
	for i, d := range in.Dsts {
		if f.tracked(d) {
			f.set(d, callee.result(i, f.typ(d)))
		}
	}
}

// result returns result i of f, as a value of type t.
func (f *frame) result(i int, t types.Type) value {
	return f.convert(f.results[i], f.fn.Sig.Results().At(i).Type(), t)
}

// apply makes s a call of the function value fn.
func (a *analysis) apply(s *site, fn operand) {
	a.each(fn.value, func(l loc) {
		if l == outside {
			a.callOutside(s)
		} else if o := a.mem.object(l); o.isFunc() && a.fits(o.fn, fn.typ) {
			a.connect(s, a.frame(o.fn), 0)
		}
	})
}

// fits reports whether fn can be a value of type t. The coarser settings put
// functions of several types in one set.
func (a *analysis) fits(fn *ir.Func, t types.Type) bool {
	sig, ok := t.Underlying().(*types.Signature)
	if !ok || sig.Params().Len() != fn.Sig.Params().Len() || sig.Results().Len() != fn.Sig.Results().Len() {
		return false
	}
	// An instance has no type parameters, and a conversion may change the tags of structs.
	return fn.Sig.TypeParams().Len() > 0 || a.types.generic(sig) || a.types.generic(fn.Sig) || types.IdenticalIgnoreTags(sig, fn.Sig)
}

// invoke makes s a call of method m on the interface value recv.
func (a *analysis) invoke(s *site, recv operand, m *types.Func) {
	a.each(recv.value, func(l loc) {
		o := a.mem.object(l)
		if l != outside && (o.boxed == nil || !a.implements(o.boxed, recv.typ)) {
			return
		}
		var callee *frame
		if l != outside {
			callee = a.method(o.boxed, m)
		}
		switch {
		case callee == nil:
			a.flow(a.world.sink, addressOf(l))
			a.callOutside(s)
			a.world.invoked(m)
		case callee.native != nil:
			s.targets.insert(funcIndex(callee.fn.Index))
			callee.native(callee, append([]operand{{o.payload, o.boxed}}, s.args...), s.results)
		case callee.enter():
			callee.assign(callee.fn.Params[0], o.payload, o.boxed)
			a.connect(s, callee, 1)
		default:
			a.escape(o.payload, o.boxed)
			a.connect(s, callee, 1)
		}
	})
}

type methodKey struct {
	typ    types.Type
	method *types.Func
}

// method returns the implementation of m for the dynamic type t, or nil if that is unknown.
func (a *analysis) method(t types.Type, m *types.Func) *frame {
	key := methodKey{t, m}
	f, ok := a.methods[key]
	if !ok {
		if !a.types.generic(t) && hasMethod(t, m) {
			if fn := a.prog.Method(t, m); fn != nil {
				f = a.frame(fn)
			}
		}
		a.methods[key] = f
	}
	return f
}

// hasMethod reports whether t has a method that a call of m could run.
func hasMethod(t types.Type, m *types.Func) bool {
	obj, _, _ := types.LookupFieldOrMethod(t, false, m.Pkg(), m.Name())
	fn, ok := obj.(*types.Func)
	return ok && fn.Signature().Params().Len() == m.Signature().Params().Len() &&
		fn.Signature().Results().Len() == m.Signature().Results().Len()
}

// connect adds an edge from s to callee, whose parameters from first on take the arguments.
func (a *analysis) connect(s *site, callee *frame, first int) {
	if !s.targets.insert(funcIndex(callee.fn.Index)) {
		return
	}
	callee.called = true
	switch {
	case callee.native != nil:
		callee.native(callee, s.args, s.results)
	case callee.enter():
		callee.reach()
		callee.bind(first, s.args, s.results)
	default:
		a.exchange(s)
	}
}

// bind passes args to the parameters of f from first on, and its results back.
func (f *frame) bind(first int, args, results []operand) {
	for i, arg := range args {
		f.assign(f.fn.Params[first+i], arg.value, arg.typ)
	}
	for i, r := range results {
		if r.node != 0 {
			f.flow(r.node, f.result(i, r.typ))
		}
	}
}

func (a *analysis) callOutside(s *site) {
	if !s.open {
		s.open = true
		a.exchange(s)
	}
}

// exchange hands the arguments of s to the outside, and takes its results from there.
func (a *analysis) exchange(s *site) {
	for _, arg := range s.args {
		a.escape(arg.value, arg.typ)
	}
	for _, r := range s.results {
		a.flow(r.node, unknown())
	}
}
