package whole

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"
)

// maxErrors is how many of a program's errors are shown.
const maxErrors = 10

// load returns the packages that patterns name, which compile, with the syntax of all that they import.
func (c *command) load(patterns []string, tests bool) ([]*packages.Package, error) {
	for _, p := range patterns {
		if strings.HasPrefix(p, "-") {
			return nil, usageError{fmt.Errorf("the flag %s must come before the packages", p)}
		}
	}
	cfg := &packages.Config{Mode: packages.LoadAllSyntax, Tests: tests, ParseFile: parse}
	if c.tags != "" {
		cfg.BuildFlags = []string{"-tags=" + c.tags}
	}
	pkgs, err := packages.Load(cfg, patterns...)
	if err != nil {
		return nil, err
	}
	if len(pkgs) == 0 {
		return nil, fmt.Errorf("no package matches %s", strings.Join(patterns, " "))
	}
	for pkg := range packages.Postorder(pkgs) {
		if len(pkg.Errors) > 0 {
			return nil, compileError(pkg)
		}
	}
	return pkgs, nil
}

// parse leaves out the parser's own resolution of names, which nothing reads.
func parse(fset *token.FileSet, name string, src []byte) (*ast.File, error) {
	return parser.ParseFile(fset, name, src, parser.AllErrors|parser.ParseComments|parser.SkipObjectResolution)
}

func compileError(pkg *packages.Package) error {
	var lines strings.Builder
	for _, e := range pkg.Errors[:min(len(pkg.Errors), maxErrors)] {
		lines.WriteString("\n\t" + strings.TrimPrefix(e.Error(), "-: "))
	}
	return fmt.Errorf("package %s does not compile:%s", pkg.ID, &lines)
}

// entryPackages returns the packages where the program starts. With tests, only their commands do.
func entryPackages(pkgs []*packages.Package) (entries []*types.Package) {
	isTest := func(pkg *packages.Package) bool { return pkg.Name == "main" && strings.HasSuffix(pkg.ID, ".test") }
	tests := slices.ContainsFunc(pkgs, isTest)
	for _, pkg := range pkgs {
		if !tests || isTest(pkg) {
			entries = append(entries, pkg.Types)
		}
	}
	return entries
}
