package lower

import (
	"go/ast"
	"go/types"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/absvet/absvet/internal/ir"
)

// funcOf returns the function for src, and queues its body on first mention.
func (l *lowerer) funcOf(src *ssa.Function) *ir.Func {
	if fn, ok := l.funcs[src]; ok {
		return fn
	}
	obj, _ := src.Object().(*types.Func)
	var fn *ir.Func
	switch kind := src.Synthetic; {
	case instance(src) != nil:
		fn = l.funcOf(src.Origin())
		l.funcs[src] = fn
		return fn
	case src.Parent() != nil:
		fn = l.literal(src)
	case obj == nil:
		fn = l.add(&ir.Func{Name: src.String(), Short: "init", Sig: src.Signature, Init: true, Foreign: true})
	case strings.HasPrefix(kind, "instance of"):
		fn = l.newDeclared(obj.Origin())
		fn.Name, fn.Sig = src.String(), src.Signature
	case kind == "" || strings.HasPrefix(kind, "from type information"):
		if fn = l.declaredFunc(obj); fn.Init {
			fn.Name = src.String() // numbered, for there may be several
		}
	default:
		fn = l.add(&ir.Func{Name: src.String(), Short: l.shortName(obj), Sig: src.Signature, Pos: src.Pos(), Synthetic: true})
	}
	fn.Syntax = src.Syntax()
	l.funcs[src] = fn
	if l.whole != nil {
		l.whole.sources[fn] = src
	}
	if len(src.Blocks) > 0 && !isStub(src) {
		l.queue = append(l.queue, src)
	}
	return fn
}

// instance returns the type arguments of src if it stands for an instance of a function that is lowered only once.
func instance(src *ssa.Function) *ir.Instance {
	if !strings.HasPrefix(src.Synthetic, "instantiation wrapper") {
		return nil
	}
	return &ir.Instance{TypeArgs: src.TypeArgs()}
}

func (l *lowerer) add(fn *ir.Func) *ir.Func {
	fn.Index = len(l.prog.Funcs)
	l.prog.Funcs = append(l.prog.Funcs, fn)
	return fn
}

// declaredFunc returns the function that obj declares, or of which it is an instance.
func (l *lowerer) declaredFunc(obj *types.Func) *ir.Func {
	obj = obj.Origin()
	fn, ok := l.declared[obj]
	if !ok {
		fn = l.newDeclared(obj)
		l.declared[obj] = fn
	}
	return fn
}

func (l *lowerer) newDeclared(obj *types.Func) *ir.Func {
	file := l.syntax.fileAt(obj.Pos())
	fn := &ir.Func{
		Name: obj.FullName(), Short: l.shortName(obj), Object: obj, Sig: obj.Signature(), Pos: obj.Pos(),
		Test: file.test, Generated: file.generated, Foreign: obj.Exported(),
	}
	if fn.Sig.Recv() == nil {
		fn.Init = obj.Name() == "init"
		fn.Foreign = fn.Init || obj.Name() == "main" && obj.Pkg().Name() == "main" || l.foreign(obj)
	} else if l.prog.Pkg != nil && obj.Pkg() != l.prog.Pkg {
		fn.Foreign = true
	}
	return l.add(fn)
}

// literal creates a function literal, or the body of a range-over-func loop.
func (l *lowerer) literal(src *ssa.Function) *ir.Func {
	parent := l.funcOf(src.Parent())
	number := src.Name()[strings.LastIndexByte(src.Name(), '$')+1:]
	short := parent.Short
	if _, ok := src.Syntax().(*ast.FuncLit); ok {
		short += ".func" + number
	}
	file := l.syntax.fileAt(src.Pos())
	return l.add(&ir.Func{
		Name: parent.Name + "$" + number, Short: short, Sig: src.Signature, Parent: parent, Pos: src.Pos(),
		Test: file.test, Generated: file.generated,
	})
}

// shortName qualifies obj by its receiver's type name and, if it is imported, its package's name.
func (l *lowerer) shortName(obj *types.Func) string {
	name := obj.Name()
	if recv := obj.Signature().Recv(); recv != nil {
		if named, ok := types.Unalias(pointee(recv.Type())).(*types.Named); ok {
			name = named.Obj().Name() + "." + name
		}
	}
	if pkg := obj.Pkg(); pkg != nil && pkg != l.prog.Pkg {
		name = pkg.Name() + "." + name
	}
	return name
}

func (l *lowerer) globalOf(src *ssa.Global) *ir.Global {
	g, ok := l.globals[src]
	if !ok {
		obj := src.Object().(*types.Var)
		g = &ir.Global{
			Index: len(l.prog.Globals), Name: src.String(), Object: obj, Type: obj.Type(), Pos: obj.Pos(),
			Foreign: l.foreign(obj), Linked: l.syntax.linked[obj],
		}
		l.globals[src] = g
		l.prog.Globals = append(l.prog.Globals, g)
	}
	return g
}

// foreign reports whether code outside the IR can name the package-level obj.
func (l *lowerer) foreign(obj types.Object) bool {
	return obj.Exported() || l.syntax.assembly[obj.Pkg()] || l.syntax.linked[obj]
}

// pointee returns what t points to, or t itself if it is no pointer.
func pointee(t types.Type) types.Type {
	if p, ok := ir.Core(t).(*types.Pointer); ok {
		return p.Elem()
	}
	return t
}

func isPointer(t types.Type) bool {
	_, ok := ir.Core(t).(*types.Pointer)
	return ok
}

func isTypeParam(t types.Type) bool {
	_, ok := types.Unalias(t).(*types.TypeParam)
	return ok
}
