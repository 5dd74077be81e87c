// Package lower translates Go packages to the core IR, by way of go/ssa.
//
// Most instructions map one to one. Beyond that, lowering
//   - puts an explicit check before each instruction that can fail, unless the
//     check holds by construction;
//   - turns phi nodes into block parameters, and tuples into several registers;
//   - replaces the running of deferred calls by the calls themselves, where it
//     is certain which are pending;
//   - follows the compiler where go/ssa departs from it, as in a range
//     expression that is never evaluated.
//
// A panic while one function is built or lowered costs that function its body,
// and is recorded in [ir.Func.Fault].
package lower

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/types/typeutil"

	"github.com/absvet/absvet/internal/ir"
)

// Package lowers one well-typed package. Generic functions are lowered once,
// uninstantiated. Functions of test files come after all others.
func Package(fset *token.FileSet, pkg *types.Package, files []*ast.File, info *types.Info, sizes types.Sizes) *ir.Program {
	l := newLowerer(&ir.Program{Fset: fset, Sizes: sizes, Pkg: pkg, Files: files, Info: info})
	l.syntax.scan(fset, files, info)
	built, faults := buildPackage(fset, pkg, files, info)

	for _, tests := range []bool{false, true} {
		for _, file := range files {
			if l.syntax.fileAt(file.Package).test == tests {
				l.declare(built, file, info)
			}
		}
		l.drain()
		if !tests {
			l.funcOf(built.Func("init"))
			l.drain()
		}
	}
	for _, f := range faults {
		fn := built.Func("init")
		if f.decl != nil {
			fn = built.Prog.FuncValue(info.Defs[f.decl.Name].(*types.Func))
		}
		l.fail(l.funcOf(fn), f.message)
	}
	l.exposeFaulty()

	// Only the lookup of methods outlives this call, and it needs neither go/ssa nor the hints.
	l.funcs, l.globals, l.queue, l.syntax.roles, l.syntax.statements = nil, nil, nil, nil, nil
	l.syntax.effects, l.syntax.regions, l.spare, l.details, l.identities = nil, nil, nil, nil, nil
	l.prog.Method, l.prog.KnownMethod = l.method, l.knownMethod
	return l.prog
}

// A lowerer holds what the functions of one program share.
type lowerer struct {
	prog     *ir.Program
	syntax   syntax
	funcs    map[*ssa.Function]*ir.Func
	globals  map[*ssa.Global]*ir.Global
	declared map[*types.Func]*ir.Func // by generic origin
	methods  typeutil.Map             // of map[string]*ir.Func, by receiver type and then method Id
	boxed    []types.Type             // types whose wrappers are still to be made
	queue    []*ssa.Function          // functions whose bodies are still to be lowered
	whole    *WholeProgram            // nil for one package

	details    shared[ir.Detail]
	identities shared[ir.Identity]
	instrs     slab[ir.Instr]
	regs       slab[ir.Reg]
	spare      []ir.RegInfo // in which the next function's registers are gathered
}

func newLowerer(prog *ir.Program) *lowerer {
	return &lowerer{
		prog:     prog,
		funcs:    make(map[*ssa.Function]*ir.Func),
		globals:  make(map[*ssa.Global]*ir.Global),
		declared: make(map[*types.Func]*ir.Func),
	}
}

// declare creates the functions and variables of one file, in source order.
func (l *lowerer) declare(pkg *ssa.Package, file *ast.File, info *types.Info) {
	for _, decl := range file.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			if obj, ok := info.Defs[decl.Name].(*types.Func); ok {
				l.funcOf(pkg.Prog.FuncValue(obj)).Syntax = decl
			}
		case *ast.GenDecl:
			if decl.Tok != token.VAR {
				continue
			}
			for _, spec := range decl.Specs {
				for _, name := range spec.(*ast.ValueSpec).Names {
					if g := pkg.Var(name.Name); g != nil {
						l.globalOf(g)
					}
				}
			}
		}
	}
}

// drain lowers every function that has been mentioned so far, and those that they mention.
func (l *lowerer) drain() {
	for len(l.queue) > 0 {
		src := l.queue[0]
		l.queue = l.queue[1:]
		l.lowerBody(src)
		for _, t := range l.boxed {
			l.wrapMethods(t)
		}
		l.boxed = l.boxed[:0]
	}
}

func (l *lowerer) lowerBody(src *ssa.Function) {
	fn := l.funcs[src]
	defer func() {
		if r := recover(); r != nil {
			l.fail(fn, fmt.Sprint("lowering: ", r))
		}
	}()
	for _, literal := range src.AnonFuncs {
		l.funcOf(literal)
	}
	if newBody(l, src, fn).lower(); l.whole == nil || l.whole.consume {
		release(src)
	}
}

// release cuts the ways from a function to its instructions, so that a package is never in memory in both forms.
func release(src *ssa.Function) {
	src.Blocks, src.Recover, src.Params, src.FreeVars, src.Locals = nil, nil, nil, nil, nil
	if users := src.Referrers(); users != nil {
		*users = nil
	}
}

// A slab hands out pieces of large allocations, which costs the collector far
// less than one allocation for each instruction and operand list.
type slab[T any] []T

func (s *slab[T]) take(n int) []T {
	if len(*s) < n {
		*s = make([]T, max(n, 256))
	}
	piece := (*s)[:n:n]
	*s = (*s)[n:]
	return piece
}

// A shared holds one copy of each value.
type shared[T comparable] map[T]*T

func (s *shared[T]) of(v T) *T {
	p := (*s)[v]
	if p == nil {
		if *s == nil {
			*s = shared[T]{}
		}
		p = new(v)
		(*s)[v] = p
	}
	return p
}
