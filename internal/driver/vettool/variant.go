package vettool

import (
	"go/ast"
	"go/types"
	"reflect"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"
)

// A withTests fact marks a package that has test files, or is built on one that has.
type withTests struct{}

func (*withTests) AFact() {}

// variantAnalyzer returns an analyzer whose result says whether the unit is part
// of a test's build. go vet makes such a second copy of each package that stands
// between an external test and the package it tests, and gives no sign of it.
func variantAnalyzer() *analysis.Analyzer {
	return &analysis.Analyzer{
		Name:       "absvetvariant",
		Doc:        "tell the copies of a package that go vet makes for tests",
		FactTypes:  []analysis.Fact{new(withTests)},
		ResultType: reflect.TypeFor[bool](),
		Run: func(pass *analysis.Pass) (any, error) {
			isTest := func(f *ast.File) bool { return strings.HasSuffix(pass.Fset.File(f.FileStart).Name(), "_test.go") }
			marked := func(p *types.Package) bool { return pass.ImportPackageFact(p, new(withTests)) }
			variant := slices.ContainsFunc(pass.Files, isTest) || slices.ContainsFunc(pass.Pkg.Imports(), marked)
			if variant {
				pass.ExportPackageFact(new(withTests))
			}
			return variant, nil
		},
	}
}
