package constcond

import (
	"fmt"
	"go/token"
	"go/types"
	"slices"

	"github.com/absvet/absvet/internal/abstract/domain/nilness"
	"github.com/absvet/absvet/internal/abstract/machine"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/verdict"
)

// A box is the conversion of a pointer, slice, map or function to an interface
// whose nilness matters: a nil that goes in comes out as not nil.
type box struct {
	at   token.Pos // what to report
	text string    // how the interface is used, with %s for the value
	test *ir.Instr // the comparison with nil, unless it is a returned error

	isNil bool
	tag   state.Tag
}

// typedNils reports the boxes that the code shows a way for nil to reach.
func (f *function) typedNils() (found []verdict.Verdict) {
	var uses *ir.Uses
	var order []*ir.Instr
	boxes := map[*ir.Instr]*box{}
	for in := range f.Func.Instructions() {
		if in.Op == ir.OpBox && in.Dst() != ir.NoReg && f.mayBeNil(in.Args[0]) && f.hasMethods(in.Dst()) {
			if uses == nil {
				uses = ir.NewUses(f.Func)
			}
			if b := f.destination(uses, in.Dst(), 0); b != nil {
				boxes[in], order = b, append(order, in)
			}
		}
	}
	if len(boxes) == 0 {
		return nil
	}
	f.Explore(f.Func, func(v machine.View, in *ir.Instr) {
		if b := boxes[in]; b != nil && (!b.isNil || !convincing(b.tag)) {
			if n, tag := v.Nilness(in.Args[0]); n == nilness.Nil && (tag > state.Tested || f.Regs[in.Args[0]].Kind == ir.RegConst) {
				b.isNil, b.tag = true, tag
			}
		}
	})
	for _, in := range order {
		if b := boxes[in]; b.isNil && b.at.IsValid() {
			found = append(found, f.typedNil(in, b))
		}
	}
	return found
}

func (f *function) typedNil(in *ir.Instr, b *box) verdict.Verdict {
	t := types.TypeString(f.Regs[in.Args[0]].Type, types.RelativeTo(f.Program.Pkg))
	v := verdict.Verdict{
		Level: f.Options.Suspicion(), Evidence: summary.Source.String(), Func: f.Short, Pos: b.at, End: b.at,
		Message: fmt.Sprintf(b.text, "a nil "+t), Trace: f.Origin(f.Func, b.tag),
	}
	if kind := summary.KindOf(b.tag); kind != summary.NoEvidence {
		v.Evidence = kind.String()
	}
	if !convincing(b.tag) {
		v.Level = verdict.Possible
	}
	if b.test != nil && b.test.Pos != b.at {
		if e, text := f.Source.Expr(b.test.Pos); e != nil {
			v.Trace = append(v.Trace, verdict.Step{Pos: e.Pos(), Text: text + " does not see the nil inside the interface"})
		}
	}
	return v
}

// convincing reports whether the evidence for a nil is strong. A nil that a
// callee returns is weak against a dereference, since the caller may know
// better; but here the code expects nil, and only fails to see it.
func convincing(tag state.Tag) bool {
	switch summary.KindOf(tag) {
	case summary.Source, summary.Failure, summary.Documented:
		return true
	case summary.Unset:
		return false
	}
	return !summary.IsWeak(tag)
}

// mayBeNil rules out, cheaply, the many values that are made on the spot.
func (f *function) mayBeNil(r ir.Reg) bool {
	info := &f.Regs[r]
	if !info.Shape.Class.Nilable() || info.Shape.Class == ir.Interface || info.Kind == ir.RegGlobal || info.Kind == ir.RegFunc {
		return false
	}
	return info.Def == nil || !slices.Contains([]ir.Op{ir.OpAlloc, ir.OpFieldAddr, ir.OpIndexAddr, ir.OpMakeSlice, ir.OpMakeMap, ir.OpClosure}, info.Def.Op)
}

// hasMethods leaves out the empty interface, in which a typed nil is an ordinary way to pass a type or an empty value.
func (f *function) hasMethods(r ir.Reg) bool {
	iface, ok := f.Regs[r].Type.Underlying().(*types.Interface)
	return ok && iface.NumMethods() > 0
}

// destination follows the interface value r to a use for which its nilness matters.
func (f *function) destination(uses *ir.Uses, r ir.Reg, depth int) *box {
	for _, in := range uses.Instrs(r) {
		switch in.Op {
		case ir.OpReturn:
			if ir.IsError(f.Regs[r].Type) {
				return &box{at: in.Pos, text: "%s is returned as an error that is not nil"}
			}
		case ir.OpBinary:
			if isNilTest(f.Func, in) {
				return &box{at: in.Pos, text: "the interface is not nil when it holds %s", test: in}
			}
		case ir.OpStore:
			if b := f.stored(uses, in); b != nil && in.Args[1] == r {
				return b
			}
		case ir.OpCall:
			if i := slices.Index(in.Args, r); in.Callee != nil && i < len(in.Callee.Params) {
				if test := nilTest(in.Callee, func(x ir.Reg) bool { return x == in.Callee.Params[i] }); test != nil {
					return &box{at: in.Pos, text: "%s is passed as an interface that is not nil", test: test}
				}
			}
		}
	}
	const maxDepth = 3
	for _, phi := range uses.Phis(r) {
		if depth < maxDepth {
			if b := f.destination(uses, phi, depth+1); b != nil {
				return b
			}
		}
	}
	return nil
}

// stored judges the store of an interface to a field that the function tests for nil, or to its result.
func (f *function) stored(uses *ir.Uses, store *ir.Instr) *box {
	addr := f.Regs[store.Args[0]].Def
	if addr == nil {
		return nil
	}
	if addr.Op == ir.OpAlloc && ir.IsError(f.Regs[store.Args[1]].Type) && store.Pos.IsValid() {
		// A function that defers calls keeps its results in memory.
		for _, load := range uses.Instrs(store.Args[0]) {
			if load.Op == ir.OpLoad && slices.ContainsFunc(uses.Instrs(load.Dst()), func(in *ir.Instr) bool { return in.Op == ir.OpReturn }) {
				return &box{at: store.Pos, text: "%s is returned as an error that is not nil"}
			}
		}
	}
	if addr.Op != ir.OpFieldAddr {
		return nil
	}
	loads := func(fn *ir.Func) func(ir.Reg) bool {
		return func(r ir.Reg) bool {
			load := fn.Regs[r].Def
			if load == nil || load.Op != ir.OpLoad {
				return false
			}
			from := fn.Regs[load.Args[0]].Def
			return from != nil && from.Op == ir.OpFieldAddr && from.Field == addr.Field
		}
	}
	if test := nilTest(f.Func, loads(f.Func)); test != nil {
		return &box{at: store.Pos, text: "%s makes field " + addr.Field.Name() + " an interface that is not nil", test: test}
	}
	return nil
}

// nilTest returns a comparison in fn of nil with a register that subject accepts, or nil.
func nilTest(fn *ir.Func, subject func(ir.Reg) bool) *ir.Instr {
	for in := range fn.Instructions() {
		if isNilTest(fn, in) && slices.ContainsFunc(in.Args, subject) {
			return in
		}
	}
	return nil
}

func isNilTest(fn *ir.Func, in *ir.Instr) bool {
	return in.Compares() && slices.ContainsFunc(in.Args, func(r ir.Reg) bool { return fn.Regs[r].Kind == ir.RegConst })
}
