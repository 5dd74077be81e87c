package differential

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"
	"golang.org/x/tools/go/pointer"
	"golang.org/x/tools/go/ssa"

	"github.com/absvet/absvet/internal/abstract/callgraph"
	"github.com/absvet/absvet/internal/abstract/pointsto"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/ir/lower"
)

// facts are lines of the forms "variable -> site" and "call -> function".
type facts map[string]bool

func (f facts) without(g facts) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(f)), func(fact string) bool { return g[fact] })
}

func TestAgainstPointer(t *testing.T) {
	compared := 0
	for seed := range uint64(400) {
		accessors := seed%4 == 0
		src := generate(rand.New(rand.NewPCG(seed, 0)), accessors)
		pkg := check(t, src)
		prog, err := lower.Whole([]*packages.Package{pkg}, false)
		if err != nil {
			t.Fatal(err)
		}
		includes := func(large, small string, x, y facts) {
			if missing := y.without(x); len(missing) > 0 {
				t.Fatalf("seed %d: %s lacks what %s has: %q\n%s", seed, large, small, missing, src)
			}
		}
		oracle, andersen := theirs(t, prog), ours(prog, pointsto.Config{})
		compared += len(oracle)
		includes("andersen", "go/pointer", andersen, oracle)
		if !accessors {
			includes("go/pointer", "andersen", oracle, andersen)
		}
		for _, fields := range []string{"sensitive", "insensitive", "based"} {
			inclusion := ours(prog, pointsto.Config{Fields: fields})
			includes(fields, "andersen", inclusion, andersen)
			includes("steensgaard, "+fields, fields, ours(prog, pointsto.Config{Algorithm: "steensgaard", Fields: fields}), inclusion)
		}
	}
	if t.Logf("compared %d facts", compared); compared < 10000 {
		t.Error("the programs are too trivial")
	}
}

func check(t *testing.T, src string) *packages.Package {
	pkg := &packages.Package{
		Fset: token.NewFileSet(), TypesSizes: types.SizesFor("gc", "amd64"),
		TypesInfo: &types.Info{
			Types: map[ast.Expr]types.TypeAndValue{}, Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{},
			Implicits: map[ast.Node]types.Object{}, Selections: map[*ast.SelectorExpr]*types.Selection{},
		},
	}
	file, err := parser.ParseFile(pkg.Fset, "main.go", src, 0)
	if err == nil {
		pkg.Syntax = []*ast.File{file}
		pkg.Types, err = new(types.Config).Check("main", pkg.Fset, pkg.Syntax, pkg.TypesInfo)
	}
	if err != nil {
		t.Fatalf("%v\n%s", err, src)
	}
	return pkg
}

// queried returns the variables whose sets both analyses label alike.
func queried(prog *lower.WholeProgram) []*ir.Global {
	return slices.DeleteFunc(slices.Clone(prog.Globals), func(g *ir.Global) bool {
		return !pointer.CanPoint(g.Type) || types.IsInterface(g.Type)
	})
}

func (f facts) pointsTo(fset *token.FileSet, g *ir.Global, site token.Pos, path string) {
	f[fmt.Sprint(g.Name, " -> ", fset.Position(site), " ", path)] = true
}

func (f facts) calls(fset *token.FileSet, call token.Pos, callee *ir.Func) {
	if call.IsValid() { // not in a wrapper
		f[fmt.Sprint(fset.Position(call), " -> ", callee.Name)] = true
	}
}

func ours(prog *lower.WholeProgram, cfg pointsto.Config) facts {
	f := facts{}
	roots := callgraph.Roots(prog, []*types.Package{prog.Packages[0].Pkg})
	result := pointsto.Whole(prog.Program, roots, cfg)
	for _, g := range queried(prog) {
		for _, t := range result.PointsTo([]pointsto.Expr{{Global: g}}) {
			switch {
			case t.Instr != nil:
				f.pointsTo(prog.Fset, g, t.Instr.Pos, t.Path)
			case t.Global != nil:
				f.pointsTo(prog.Fset, g, t.Global.Pos, t.Path)
			case t.Func != nil:
				f.pointsTo(prog.Fset, g, t.Func.Pos, "")
			}
		}
	}
	for _, e := range callgraph.Build(prog, roots, cfg).Edges {
		f.calls(prog.Fset, e.Pos, e.Callee)
	}
	return f
}

func theirs(t *testing.T, prog *lower.WholeProgram) facts {
	main := prog.Packages[0]
	cfg := &pointer.Config{Mains: []*ssa.Package{main}, BuildCallGraph: true}
	for _, g := range queried(prog) {
		cfg.AddIndirectQuery(main.Var(g.Object.Name()))
	}
	result, err := pointer.Analyze(cfg)
	if err != nil {
		t.Fatal(err)
	}
	f := facts{}
	for _, g := range queried(prog) {
		for _, label := range result.IndirectQueries[main.Var(g.Object.Name())].PointsTo().Labels() {
			f.pointsTo(prog.Fset, g, label.Pos(), strings.TrimPrefix(strings.TrimPrefix(label.Path(), "[*]"), "."))
		}
	}
	for _, node := range result.CallGraph.Nodes {
		for _, e := range node.Out {
			if e.Site != nil {
				f.calls(prog.Fset, e.Site.Common().Pos(), prog.Func(e.Callee.Func))
			}
		}
	}
	return f
}
