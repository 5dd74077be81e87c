// Package lowertest turns Go source into IR for tests.
package lowertest

import (
	"errors"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"strings"
	"testing"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/ir/lower"
)

// Source lowers the file p.go, which may import the standard library, for amd64.
// The package's path is its name. The test fails if src does not compile or the IR is malformed.
func Source(t testing.TB, src string) *ir.Program {
	t.Helper()
	prog, err := Lower("amd64", File{"p.go", src})
	if err != nil {
		t.Fatal(err)
	}
	return prog
}

// A File is the name and text of a source file.
type File struct{ Name, Text string }

// Lower lowers and verifies the files of one package for the architecture arch.
func Lower(arch string, files ...File) (*ir.Program, error) {
	return NewLoader(arch, importer.ForCompiler(token.NewFileSet(), "gc", nil)).Lower(files...)
}

// A Loader lowers packages that may import those before them, by their names.
type Loader struct {
	fset   *token.FileSet
	sizes  types.Sizes
	loaded map[string]*types.Package
	others types.Importer
}

// NewLoader returns a loader for the architecture arch that gets all other packages from others.
func NewLoader(arch string, others types.Importer) *Loader {
	return &Loader{token.NewFileSet(), types.SizesFor("gc", arch), make(map[string]*types.Package), others}
}

// Import implements [types.Importer].
func (l *Loader) Import(path string) (*types.Package, error) {
	if pkg, ok := l.loaded[path]; ok {
		return pkg, nil
	}
	return l.others.Import(path)
}

// Lower lowers and verifies the files of one package.
func (l *Loader) Lower(files ...File) (*ir.Program, error) {
	if len(files) == 0 {
		return nil, errors.New("no files to lower")
	}
	fset := l.fset
	var syntax []*ast.File
	for _, f := range files {
		file, err := parser.ParseFile(fset, f.Name, f.Text, parser.ParseComments|parser.SkipObjectResolution)
		if err != nil {
			return nil, err
		}
		syntax = append(syntax, file)
	}
	info := NewInfo()
	conf := types.Config{Importer: l, Sizes: l.sizes}
	pkg, err := conf.Check(syntax[0].Name.Name, fset, syntax, info)
	if err != nil {
		return nil, err
	}
	l.loaded[pkg.Path()] = pkg
	prog := lower.Package(fset, pkg, syntax, info, conf.Sizes)
	for _, fn := range prog.Funcs {
		if err := ir.Verify(fn); err != nil {
			return nil, err
		}
	}
	return prog, nil
}

// NewInfo returns an Info that records all that lowering needs.
func NewInfo() *types.Info {
	return &types.Info{
		Types:        make(map[ast.Expr]types.TypeAndValue),
		Defs:         make(map[*ast.Ident]types.Object),
		Uses:         make(map[*ast.Ident]types.Object),
		Implicits:    make(map[ast.Node]types.Object),
		Instances:    make(map[*ast.Ident]types.Instance),
		Scopes:       make(map[ast.Node]*types.Scope),
		Selections:   make(map[*ast.SelectorExpr]*types.Selection),
		FileVersions: make(map[*ast.File]string),
	}
}

// Func returns the function called name, as in "f", "T.m", "f$1" or "(*p.T).m".
// It panics if there is none.
func Func(prog *ir.Program, name string) *ir.Func {
	for _, fn := range prog.Funcs {
		if fn.Name == name || fn.Object != nil && fn.Short == name || strings.TrimPrefix(fn.Name, prog.Pkg.Path()+".") == name {
			return fn
		}
	}
	panic("no function " + name)
}
