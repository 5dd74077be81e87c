package lower

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/absvet/absvet/internal/ir"
)

// A fault is a panic of go/ssa while it built one declaration.
type fault struct {
	decl    *ast.FuncDecl // nil for the initialisers of the package's variables
	message string
}

// buildPackage builds the SSA form of pkg. go/ssa builds a package as a whole,
// so after a panic the declarations at fault are found by bisection and left out.
func buildPackage(fset *token.FileSet, pkg *types.Package, files []*ast.File, info *types.Info) (*ssa.Package, []fault) {
	built, err := tryBuild(fset, pkg, files, info)
	if err == nil {
		return built, nil
	}
	buildOnly := func(decls []*ast.FuncDecl) (*ssa.Package, error) {
		files, info := keepBodies(files, info, decls)
		return tryBuild(fset, pkg, files, info)
	}
	var good []*ast.FuncDecl
	var faults []fault
	var bisect func(decls []*ast.FuncDecl)
	bisect = func(decls []*ast.FuncDecl) {
		switch _, err := buildOnly(decls); {
		case err == nil:
			good = append(good, decls...)
		case len(decls) == 1:
			faults = append(faults, fault{decls[0], err.Error()})
		default:
			bisect(decls[:len(decls)/2])
			bisect(decls[len(decls)/2:])
		}
	}
	all := []*ast.FuncDecl{nil}
	for _, file := range files {
		for _, decl := range file.Decls {
			if decl, ok := decl.(*ast.FuncDecl); ok {
				all = append(all, decl)
			}
		}
	}
	bisect(all)
	if built, err = buildOnly(good); err != nil {
		panic(err) // the declarations alone are at fault, so no function can be saved
	}
	return built, faults
}

func tryBuild(fset *token.FileSet, pkg *types.Package, files []*ast.File, info *types.Info) (built *ssa.Package, err error) {
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("building SSA: %v", r)
		}
	}()
	// go/ssa creates the methods of indirect imports on demand.
	prog := ssa.NewProgram(fset, ssa.BareInits)
	for _, imported := range pkg.Imports() {
		prog.CreatePackage(imported, nil, nil, true)
	}
	built = prog.CreatePackage(pkg, files, info, false)
	built.Build()
	return built, nil
}

// keepBodies returns shallow copies of files and info in which only the given
// declarations have code. A nil declaration keeps the variables' initialisers.
func keepBodies(files []*ast.File, info *types.Info, decls []*ast.FuncDecl) ([]*ast.File, *types.Info) {
	keep := make(map[*ast.FuncDecl]bool, len(decls))
	for _, decl := range decls {
		keep[decl] = true
	}
	if !keep[nil] {
		info = new(*info)
		info.InitOrder = nil
	}
	versions := make(map[*ast.File]string, len(files))
	copies := make([]*ast.File, len(files))
	for i, file := range files {
		copies[i] = new(*file)
		copies[i].Decls = slices.Clone(file.Decls)
		versions[copies[i]] = info.FileVersions[file]
		for j, decl := range file.Decls {
			if decl, ok := decl.(*ast.FuncDecl); ok && !keep[decl] {
				bare := *decl
				bare.Body = nil
				copies[i].Decls[j] = &bare
			}
		}
	}
	info = new(*info)
	info.FileVersions = versions
	return copies, info
}

// fail takes away the body of fn.
func (l *lowerer) fail(fn *ir.Func, message string) {
	fn.Fault = message
	fn.Params, fn.Free, fn.Regs, fn.Blocks, fn.Recover, fn.Ops, fn.Instrs = nil, nil, nil, nil, nil, nil, 0
}

// exposeFaulty marks as foreign whatever a function without its body could
// have used, so that nothing is proved from the absence of those uses.
func (l *lowerer) exposeFaulty() {
	if !slices.ContainsFunc(l.prog.Funcs, func(fn *ir.Func) bool { return fn.Fault != "" }) {
		return
	}
	for _, fn := range l.prog.Funcs {
		if fn.Object != nil || fn.Parent != nil && fn.Parent.Fault != "" {
			fn.Foreign = true
		}
	}
	for _, g := range l.prog.Globals {
		g.Foreign = true
	}
}
