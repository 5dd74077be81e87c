package callgraph_test

import (
	"go/types"
	"testing"

	"golang.org/x/tools/go/packages"

	"github.com/absvet/absvet/internal/abstract/callgraph"
	"github.com/absvet/absvet/internal/abstract/pointsto"
	"github.com/absvet/absvet/internal/ir/lower"
)

// load lowers the one package that pattern names, with all that it imports.
func load(t testing.TB, pattern string) (*lower.WholeProgram, pointsto.Roots) {
	t.Helper()
	pkgs, err := packages.Load(&packages.Config{Mode: packages.LoadAllSyntax}, pattern)
	if err != nil {
		t.Fatal(err)
	}
	if packages.PrintErrors(pkgs) > 0 {
		t.FailNow()
	}
	prog, err := lower.Whole(pkgs, false)
	if err != nil {
		t.Fatal(err)
	}
	return prog, callgraph.Roots(prog, []*types.Package{pkgs[0].Types})
}
