package suspect

import (
	"go/types"
	"slices"

	"github.com/absvet/absvet/internal/abstract/machine"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/model"
)

// maxMixed bounds the types that can reach an assertion before it is taken for a case of a union, which a tag selects.
const maxMixed = 2

// otherType: the package stores a value of another type where this one comes from.
func (se *searcher) otherType(_ *state.State, o obligation, f *Finding) bool {
	if o.Cond != ir.True {
		return false
	}
	assertion := se.fn.Regs[o.in.Args[0]].Def
	known, _ := se.PointsTo.DynamicTypes(se.fn.Func.Func, assertion.Args[0])
	if call := se.fn.callOf(assertion.Args[0], model.Takes); call != nil {
		known = se.pkg.deposits()[se.fn.containerOf(call)]
	}
	wrong := slices.DeleteFunc(slices.Clone(known), func(t types.Type) bool { return machine.MayPassAssertion(t, assertion.Type) })
	if len(wrong) == 0 || len(wrong) < len(known) && len(known) > maxMixed {
		return false
	}
	name := types.TypeString(wrong[0], types.RelativeTo(se.Program.Pkg))
	f.Kind, f.Witness, f.Note = summary.Source, assertion, "the package also puts a value of type "+name+" there"
	return true
}

// testedType: code that examines the type of a value, and then asserts one, trusts its test to be as narrow.
func (se *searcher) testedType(_ *state.State, o obligation, f *Finding) bool {
	if o.Cond != ir.True {
		return false
	}
	assertion := se.fn.Regs[o.in.Args[0]].Def
	for in := range se.fn.Instructions() {
		examines := in.Op == ir.OpUnbox && se.fn.Facts[in.Dsts[1]].Used || model.Has(in.Target(), model.ExaminesType)
		if examines && in.Pos < o.in.Pos && se.fn.sameExpr(se.fn.Unconverted(in.Args[0]), assertion.Args[0]) {
			f.Kind, f.Witness, f.Note = summary.Guard, in, "this test lets other types through"
			return true
		}
	}
	return false
}

// containerOf returns the variable or field that holds the library's container on which call works, or the key of a context's value.
func (f *function) containerOf(call *ir.Instr) types.Object {
	r := call.Args[0]
	if model.Has(call.Target(), model.Keyed) {
		if r = call.Args[1]; f.Regs[r].Def != nil && f.Regs[r].Def.Op == ir.OpBox {
			r = f.Regs[r].Def.Args[0]
		}
		// The constants of one type are many keys.
		if named, ok := types.Unalias(f.Regs[r].Type).(*types.Named); ok && f.Regs[r].Shape.Class == ir.Struct {
			return named.Obj()
		}
	}
	if read := f.fieldOf(r); read != nil {
		return read.Field.Origin()
	}
	if def := f.Regs[r].Def; def != nil && def.Op == ir.OpLoad {
		r = def.Args[0]
	}
	if g := f.Regs[r].Global; g != nil && g.Object != nil {
		return g.Object
	}
	return nil
}

// findDeposits returns the types that the package puts in each container.
func (p *Package) findDeposits() map[types.Object][]types.Type {
	deposits := map[types.Object][]types.Type{}
	for _, fn := range p.Program.Funcs {
		for in := range fn.Instructions() {
			if f := p.funcs[fn]; f != nil && !fn.Test && model.Has(in.Target(), model.Puts) {
				f.deposit(deposits, in)
			}
		}
	}
	return deposits
}

func (f *function) deposit(deposits map[types.Object][]types.Type, call *ir.Instr) {
	container, box := f.containerOf(call), f.Regs[call.Args[len(call.Args)-1]].Def
	if container == nil || box == nil || box.Op != ir.OpBox {
		return
	}
	t := f.Regs[box.Args[0]].Type
	if !types.IsInterface(t) && !slices.ContainsFunc(deposits[container], func(u types.Type) bool { return types.Identical(t, u) }) {
		deposits[container] = append(deposits[container], t)
	}
}
