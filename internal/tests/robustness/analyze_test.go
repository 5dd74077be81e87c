package robustness

import (
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"strings"
	"sync"
	"testing"

	"golang.org/x/tools/go/analysis/checker"
	"golang.org/x/tools/go/packages"

	"github.com/absvet/absvet/internal/driver/suite"
	"github.com/absvet/absvet/internal/engine"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/ir/lower/lowertest"
	"github.com/absvet/absvet/passes"
)

var stdImporter = sync.OnceValue(func() types.Importer { return importer.ForCompiler(token.NewFileSet(), "gc", nil) })

// typeCheck makes a package of one file. What it imports will not be analysed.
func typeCheck(arch, name, src string) (*packages.Package, error) {
	pkg := &packages.Package{ID: name, Fset: token.NewFileSet(), TypesInfo: lowertest.NewInfo(), TypesSizes: types.SizesFor("gc", arch)}
	file, err := parser.ParseFile(pkg.Fset, name, src, parser.ParseComments|parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	pkg.Syntax, pkg.Name, pkg.PkgPath = []*ast.File{file}, file.Name.Name, file.Name.Name
	conf := types.Config{Importer: stdImporter(), Sizes: pkg.TypesSizes}
	pkg.Types, err = conf.Check(pkg.PkgPath, pkg.Fset, pkg.Syntax, pkg.TypesInfo)
	return pkg, err
}

// analyze runs every check, the optional ones too.
func analyze(t testing.TB, pkgs []*packages.Package, opts *checker.Options, flags ...string) *checker.Graph {
	t.Helper()
	for _, check := range suite.Catalogue() {
		flags = append(flags, "-"+check.Name)
	}
	analyzers, err := passes.Analyzers(flags...)
	if err != nil {
		t.Fatal(err)
	}
	graph, err := checker.Analyze(analyzers, pkgs, opts)
	if err != nil {
		t.Fatal(err)
	}
	return graph
}

// requireNoFault fails on an error, an internal fault or malformed IR.
func requireNoFault(t testing.TB, graph *checker.Graph) {
	t.Helper()
	for action := range graph.All() {
		if action.Err != nil {
			t.Errorf("%s: %v", action, action.Err)
		}
		for _, d := range action.Diagnostics {
			if strings.HasSuffix(d.Message, "(fault)") {
				t.Errorf("%s: %s", action.Package.Fset.Position(d.Pos), d.Message)
			}
		}
		if result, ok := action.Result.(*engine.Result); ok {
			for _, fn := range result.Program.Funcs {
				if err := ir.Verify(fn); err != nil {
					t.Errorf("%s: %v", action.Package.ID, err)
				}
			}
		}
	}
}

// findings returns the diagnostics with their traces, one on each line.
func findings(graph *checker.Graph) []string {
	var lines []string
	for _, action := range graph.Roots {
		fset := action.Package.Fset
		for _, d := range action.Diagnostics {
			line := fmt.Sprintf("%s: %s: %s", fset.Position(d.Pos), d.Category, d.Message)
			for _, step := range d.Related {
				line += fmt.Sprintf("; %s: %s", fset.Position(step.Pos), step.Message)
			}
			lines = append(lines, line)
		}
	}
	return lines
}
