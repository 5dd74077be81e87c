package typeflow

import (
	"go/types"

	"github.com/absvet/absvet/internal/abstract/pointsto"
	"github.com/absvet/absvet/internal/ir"
)

// Invariants answers, soundly, what holds whenever an instruction runs.
type Invariants interface {
	NeverNil(fn *ir.Func, in *ir.Instr, x ir.Reg) bool
	NeverReturns(call *ir.Instr) bool
	AlwaysFails(fn *ir.Func, check *ir.Instr) bool
	ReadEarly(g *ir.Global) bool
}

// A Flow follows the interface values of one package. It is not safe for concurrent use.
type Flow struct {
	*index
	described map[types.Type]Type
}

// New returns the flow of prog, given the facts of the packages that it imports. It costs nothing until used.
func New(prog *ir.Program, pts *pointsto.Result, inv Invariants, facts []*Fact) *Flow {
	return &Flow{&index{prog: prog, pts: pts, inv: inv, imported: newImports(facts)}, map[types.Type]Type{}}
}

// An assertion is a one-result type assertion, or a call of an imported function that makes one.
type assertion struct {
	*index
	point
	operand ir.Reg
	want    Type
	check   *ir.Instr // nil for a call
}

func (a *assertion) isCall() bool { return a.check == nil }

func (f *Flow) assertions() (all []*assertion) {
	for p := range points(f.prog) {
		switch in := p.in; {
		case p.fn.Synthetic:
		case in.Op == ir.OpCheck && p.fn.Ops[in.Operation].Kind == ir.KindAssert:
			p.in = p.fn.Regs[in.Args[0]].Def
			all = append(all, &assertion{f.index, p, p.in.Args[0], Type{typ: p.in.Type}, in})
		case in.Op == ir.OpCall && in.Mode != ir.CallDeferred:
			for _, d := range f.imported.of(in).Demands {
				all = append(all, &assertion{index: f.index, point: p, operand: in.Args[d.Param], want: d.Type})
			}
		}
	}
	return all
}

// provoked reports whether a's function, or one around it, recovers, and so may fail the assertion on purpose.
func (a *assertion) provoked() bool {
	for fn := a.fn; fn != nil && !fn.Recovers; fn = fn.Parent {
		if recovers(fn) {
			return true
		}
	}
	return false
}

func (x *index) typeName(t Type) string {
	if t.typ == nil {
		return t.Name
	}
	return types.TypeString(t.typ, func(pkg *types.Package) string {
		if pkg == x.prog.Pkg {
			return ""
		}
		return pkg.Name()
	})
}
