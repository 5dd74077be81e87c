package lower

import (
	"fmt"
	"go/ast"
	"go/types"

	"golang.org/x/tools/go/packages"
	"golang.org/x/tools/go/ssa"

	"github.com/absvet/absvet/internal/ir"
)

// A WholeProgram is the IR of some packages and all that they import, with
// each instance of a generic function lowered on its own.
//
// Each package's initialiser has Init set, and none calls another.
// Program.Method adds functions, with all that they mention, as it is asked for them.
type WholeProgram struct {
	*ir.Program
	SSA      *ssa.Program
	Packages []*ssa.Package // those given to Whole, in order

	consume bool
	lowerer *lowerer
	sources map[*ir.Func]*ssa.Function
	values  map[ast.Expr][]Value
}

// A Value is where an expression's value lives in one function.
type Value struct {
	Func   *ir.Func
	Reg    ir.Reg
	IsAddr bool // Reg holds the address of the variable that the expression denotes
}

// Whole lowers pkgs, which must be loaded with [packages.LoadAllSyntax].
// With exprs set, [WholeProgram.Values] knows the expressions of pkgs themselves.
func Whole(pkgs []*packages.Package, exprs bool) (*WholeProgram, error) {
	return whole(pkgs, exprs, false)
}

// Consume is Whole for a caller that needs only the IR. It takes Syntax and TypesInfo from
// each package, and its body from each go/ssa function, as soon as they are lowered.
func Consume(pkgs []*packages.Package) (*WholeProgram, error) { return whole(pkgs, false, true) }

func whole(pkgs []*packages.Package, exprs, consume bool) (w *WholeProgram, err error) {
	if len(pkgs) == 0 {
		return nil, fmt.Errorf("no packages to lower")
	}
	l := newLowerer(&ir.Program{Fset: pkgs[0].Fset, Sizes: pkgs[0].TypesSizes})
	w = &WholeProgram{
		Program: l.prog, SSA: ssa.NewProgram(l.prog.Fset, ssa.BareInits|ssa.InstantiateGenerics),
		consume: consume, lowerer: l, sources: make(map[*ir.Func]*ssa.Function), values: make(map[ast.Expr][]Value),
	}
	l.whole = w

	var all []*packages.Package
	for pkg := range packages.Postorder(pkgs) {
		if pkg.IllTyped || pkg.Types == nil {
			return nil, fmt.Errorf("package %s has errors", pkg.PkgPath)
		}
		all = append(all, pkg)
		w.SSA.CreatePackage(pkg.Types, pkg.Syntax, pkg.TypesInfo, true)
		l.syntax.scan(pkg.Fset, pkg.Syntax, pkg.TypesInfo)
	}
	for _, pkg := range pkgs {
		built := w.SSA.Package(pkg.Types)
		built.SetDebugMode(exprs)
		w.Packages = append(w.Packages, built)
	}
	defer func() {
		if r := recover(); r != nil {
			w, err = nil, fmt.Errorf("building SSA: %v", r)
		}
	}()
	for _, pkg := range all {
		built := w.SSA.Package(pkg.Types)
		built.Build() // serially, or a panic could not be recovered
		for _, file := range pkg.Syntax {
			l.declare(built, file, pkg.TypesInfo)
		}
		l.funcOf(built.Func("init"))
		if l.drain(); consume {
			pkg.Syntax, pkg.TypesInfo = nil, nil
		}
	}
	w.Method = w.method
	return w, nil
}

func (w *WholeProgram) method(t types.Type, m *types.Func) *ir.Func {
	sel := w.SSA.MethodSets.MethodSet(t).Lookup(m.Pkg(), m.Name())
	if sel == nil {
		return nil
	}
	src := w.SSA.MethodValue(sel)
	if src == nil {
		return nil
	}
	return w.Func(src)
}

// Func returns the function that src lowers to.
func (w *WholeProgram) Func(src *ssa.Function) *ir.Func {
	fn := w.lowerer.funcOf(src)
	w.lowerer.drain()
	return fn
}

// Source returns the go/ssa function of fn, or nil for the wrapper of a builtin.
func (w *WholeProgram) Source(fn *ir.Func) *ssa.Function { return w.sources[fn] }

// Values returns the registers of e, one for each instance of the function around it.
// There is none for a constant, a tuple or unreachable code.
func (w *WholeProgram) Values(e ast.Expr) []Value { return w.values[ast.Unparen(e)] }

// record notes the registers of the expressions of a function that has just been lowered.
func (w *WholeProgram) record(b *body) {
	for _, block := range b.src.Blocks {
		for _, in := range block.Instrs {
			ref, ok := in.(*ssa.DebugRef)
			if !ok {
				continue
			}
			if _, isTuple := ref.X.Type().(*types.Tuple); isTuple {
				continue
			}
			if _, isBuiltin := ref.X.(*ssa.Builtin); !isBuiltin {
				w.values[ref.Expr] = append(w.values[ref.Expr], Value{b.fn, b.reg(ref.X), ref.IsAddr})
			}
		}
	}
}
