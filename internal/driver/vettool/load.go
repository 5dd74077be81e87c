package vettool

import (
	"fmt"
	"go/ast"
	"go/build"
	"go/parser"
	"go/token"
	"go/types"
)

// A loaded is the package of a unit, with what its imports export.
type loaded struct {
	fset    *token.FileSet
	files   []*ast.File
	pkg     *types.Package
	info    *types.Info
	sizes   types.Sizes
	exports map[*types.Package]*exports // of the direct imports
}

// load parses and type-checks the package.
func (u *unit) load() (*loaded, error) {
	l := &loaded{fset: token.NewFileSet(), sizes: types.SizesFor("gc", build.Default.GOARCH), exports: map[*types.Package]*exports{}}
	for _, name := range u.GoFiles {
		file, err := parser.ParseFile(l.fset, name, nil, parser.ParseComments|parser.SkipObjectResolution)
		if err != nil {
			return nil, err
		}
		l.files = append(l.files, file)
	}
	l.info = newInfo(l.files)
	checker := types.Config{Importer: &importer{l, u, map[string]*types.Package{}}, Sizes: l.sizes, GoVersion: u.GoVersion}
	var err error
	l.pkg, err = checker.Check(u.ImportPath, l.fset, l.files, l.info)
	return l, err
}

// newInfo makes the large maps at about their final size, for growing them takes as long as filling them.
func newInfo(files []*ast.File) *types.Info {
	var exprs, names, selectors int
	for _, file := range files {
		ast.Inspect(file, func(n ast.Node) bool {
			switch n.(type) {
			case *ast.Ident:
				names++
			case *ast.SelectorExpr:
				selectors++
			case *ast.KeyValueExpr:
			case ast.Expr:
				exprs++
			}
			return true
		})
	}
	return &types.Info{
		Types:        make(map[ast.Expr]types.TypeAndValue, exprs+names*3/4),
		Defs:         make(map[*ast.Ident]types.Object, names/8),
		Uses:         make(map[*ast.Ident]types.Object, names*3/4),
		Selections:   make(map[*ast.SelectorExpr]*types.Selection, selectors/2),
		Implicits:    map[ast.Node]types.Object{},
		Instances:    map[*ast.Ident]types.Instance{},
		FileVersions: map[*ast.File]string{},
	}
}

// An importer takes the types of a package from what the tool has exported for it.
type importer struct {
	*loaded
	*unit
	packages map[string]*types.Package
}

func (im *importer) Import(written string) (*types.Package, error) {
	path, ok := im.ImportMap[written]
	switch pkg := im.packages[path]; {
	case !ok:
		return nil, fmt.Errorf("can't resolve import %q", written)
	case path == "unsafe":
		return types.Unsafe, nil
	case im.exports[pkg] != nil:
		return pkg, nil
	case im.imports[path] == nil:
		return nil, fmt.Errorf("go vet has no result for %q", path)
	}
	e := im.imports[path]
	pkg, err := e.types(im.fset, im.packages, path)
	im.exports[pkg] = e
	return pkg, err
}
