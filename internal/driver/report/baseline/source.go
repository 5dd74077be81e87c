package baseline

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/absvet/absvet/internal/driver/report"
)

// sources holds the Go files that have been parsed, by name.
type sources map[string]*source

type source struct {
	fset   *token.FileSet
	syntax *ast.File
	broken bool
	scope  *types.Scope // nil until it is needed
}

func (s sources) get(file string) *source {
	if s[file] == nil {
		fset := token.NewFileSet()
		syntax, err := parser.ParseFile(fset, file, nil, parser.SkipObjectResolution)
		s[file] = &source{fset: fset, syntax: syntax, broken: err != nil}
	}
	return s[file]
}

// declare reports whether one of some files in dir may declare fn, which is "F" or "T.M".
func (s sources) declare(dir string, names []string, fn string) bool {
	return slices.ContainsFunc(names, func(name string) bool {
		src := s.get(filepath.Join(dir, name))
		return src.broken || slices.ContainsFunc(src.syntax.Decls, func(d ast.Decl) bool {
			decl, ok := d.(*ast.FuncDecl)
			// A receiver may be written with an alias, so only the method's name counts.
			return ok && (decl.Recv == nil && decl.Name.Name == fn || decl.Recv != nil && filepath.Ext(fn) == "."+decl.Name.Name)
		})
	})
}

// piece matches a literal text, a name with the dot that selects it, a number, or any other character.
var piece = regexp.MustCompile("(?s)\"(?:\\\\.|[^\"])*\"|'(?:\\\\.|[^'])*'|`[^`]*`|\\.\\.\\.|\\.?[\\pL_][\\pL\\pN_]*|\\d\\w*|.")

// renamed reports whether the tokens now, which stand at p, are the tokens was but for the names of local variables.
// An old name must be gone: if it still means something at p, the code has come to use another variable.
func (s sources) renamed(was, now string, p report.Position) bool {
	before, after := piece.FindAllString(was, -1), piece.FindAllString(now, -1)
	if len(before) != len(after) {
		return false
	}
	names := make(map[string]string)
	for i, old := range before {
		name := after[i]
		if known, ok := names[old]; ok && known != name {
			return false
		}
		names[old] = name
		if old != name && !(token.IsIdentifier(old) && s.get(p.File).replaces(name, old, p)) {
			return false
		}
	}
	return true
}

// replaces reports whether name is a local of the function around p, and old is none there.
func (src *source) replaces(name, old string, p report.Position) bool {
	if src.broken {
		return false
	}
	if src.scope == nil {
		// One file without its imports has type errors, but the scopes of its functions are right.
		conf := types.Config{Error: func(error) {}}
		pkg, _ := conf.Check("p", src.fset, []*ast.File{src.syntax}, nil)
		src.scope = pkg.Scope()
	}
	file := src.fset.File(src.syntax.FileStart)
	if p.Line < 1 || p.Line > file.LineCount() {
		return false
	}
	pos := file.LineStart(p.Line) + token.Pos(max(p.Column-1, 0))
	var outermost *types.Scope
	for scope := src.scope.Innermost(pos); scope != nil && scope != src.scope && scope.Parent() != src.scope; scope = scope.Parent() {
		if obj := scope.Lookup(old); obj != nil && obj.Pos() < pos {
			return false
		}
		outermost = scope
	}
	return outermost != nil && declares(outermost, name)
}

func declares(scope *types.Scope, name string) bool {
	return name == "_" || scope.Lookup(name) != nil ||
		slices.ContainsFunc(slices.Collect(scope.Children()), func(inner *types.Scope) bool { return declares(inner, name) })
}
