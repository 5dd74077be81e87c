package lower

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/ir"
)

// syntax holds what lowering must know of the source and go/ssa does not keep.
type syntax struct {
	fset        *token.FileSet
	files       map[*token.File]fileKind
	roles       map[token.Pos]role
	statements  map[token.Pos]token.Pos // for a call or receive, the start of its statement if that is earlier
	effects     map[token.Pos]token.Pos // for a call or receive, its own start
	regions     []region
	nested      int              // how many regions there were when they were last sorted
	unevaluated []ast.Expr       // range expressions of which only the type matters, by position
	arrayRanges []*ast.RangeStmt // loops that read elements through a pointer to an array
	linked      map[types.Object]bool
	assembly    map[*types.Package]bool
}

type fileKind struct{ test, generated bool }

// A role is a set of things that stand at one position.
type role uint8

const (
	indexBracket role = 1 << iota // the bracket of an index expression
	promotion                     // the start of a selector that passes embedded fields
	methodName                    // the name in a selector of an interface's method
	variableName                  // a declared name that go/ssa also uses for a kind of allocation
)

func (s *syntax) fileAt(pos token.Pos) fileKind { return s.files[s.fset.File(pos)] }

// scan adds the files of one package.
func (s *syntax) scan(fset *token.FileSet, files []*ast.File, info *types.Info) {
	if s.fset == nil {
		*s = syntax{
			fset: fset, files: make(map[*token.File]fileKind), roles: make(map[token.Pos]role),
			statements: make(map[token.Pos]token.Pos), effects: make(map[token.Pos]token.Pos),
			linked: make(map[types.Object]bool), assembly: make(map[*types.Package]bool),
		}
	}
	for _, file := range files {
		tokens := fset.File(file.Package)
		s.files[tokens] = fileKind{strings.HasSuffix(tokens.Name(), "_test.go"), IsGenerated(fset, file)}
		ast.PreorderStack(file, nil, func(n ast.Node, stack []ast.Node) bool {
			switch n := n.(type) {
			case *ast.CallExpr:
				s.scanEffect(n, n.Lparen, stack)
				s.scanRegions(n, n.Lparen, stack, info)
			case *ast.FuncLit:
				s.addRegion(n)
			case *ast.BinaryExpr:
				if n.Op == token.LAND || n.Op == token.LOR {
					s.scanEffect(n, n.OpPos, stack)
				}
			case *ast.Ident:
				if isAllocKind(n.Name) && info.Defs[n] != nil {
					s.roles[n.Pos()] |= variableName
				}
			case *ast.UnaryExpr:
				if n.Op == token.ARROW {
					s.scanEffect(n, n.OpPos, stack)
					s.scanRegions(n, n.OpPos, stack, info)
				}
			case *ast.IndexExpr:
				s.roles[n.Lbrack] |= indexBracket
			case *ast.RangeStmt:
				s.scanRange(n, info)
			}
			return true
		})
	}
	for expr, sel := range info.Selections {
		if len(sel.Index()) > 1 {
			s.roles[expr.Pos()] |= promotion
		}
		if sel.Kind() == types.MethodVal && types.IsInterface(sel.Obj().(*types.Func).Signature().Recv().Type()) {
			s.roles[expr.Sel.Pos()] |= methodName
		}
	}
	s.scanDirectives(files, info)
	slices.SortFunc(s.unevaluated, func(a, b ast.Expr) int { return int(a.Pos() - b.Pos()) })
}

func (s *syntax) scanRange(loop *ast.RangeStmt, info *types.Info) {
	t := info.TypeOf(loop.X)
	if t == nil {
		return
	}
	if _, ok := ir.Core(pointee(t)).(*types.Array); !ok {
		return
	}
	if loop.Value != nil {
		if isPointer(t) {
			s.arrayRanges = append(s.arrayRanges, loop)
		}
		return
	}
	// With one variable at most, an array whose length is a constant is not evaluated.
	constantLen := !isTypeParam(pointee(t)) && !isTypeParam(t)
	ast.Inspect(loop.X, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.CallExpr:
			constantLen = constantLen && (info.Types[n.Fun].IsType() || info.Types[n].Value != nil)
		case *ast.UnaryExpr:
			constantLen = constantLen && n.Op != token.ARROW
		case *ast.FuncLit:
			constantLen = false
		}
		return constantLen
	})
	if constantLen {
		s.unevaluated = append(s.unevaluated, loop.X)
	}
}

// isUnevaluated reports whether pos is in a range expression that never runs.
func (s *syntax) isUnevaluated(pos token.Pos) bool {
	_, found := slices.BinarySearchFunc(s.unevaluated, pos, func(e ast.Expr, pos token.Pos) int {
		if e.End() <= pos {
			return -1
		}
		return max(0, int(e.Pos()-pos))
	})
	return found
}

// rangeKeyword returns the position of the loop over a pointer to an array whose operand holds pos.
func (s *syntax) rangeKeyword(pos token.Pos) token.Pos {
	for _, loop := range slices.Backward(s.arrayRanges) {
		if loop.X.Pos() <= pos && pos < loop.X.End() {
			return loop.Range
		}
	}
	return pos
}

// scanDirectives finds the names that the linker, cgo or assembly can reach.
func (s *syntax) scanDirectives(files []*ast.File, info *types.Info) {
	named := make(map[string]bool)
	for _, file := range files {
		for _, group := range file.Comments {
			for _, c := range group.List {
				if strings.HasPrefix(c.Text, "//go:linkname") || strings.HasPrefix(c.Text, "//export ") {
					if words := strings.Fields(c.Text); len(words) > 1 {
						named[words[1]] = true
					}
				}
			}
		}
	}
	for _, file := range files {
		for _, decl := range file.Decls {
			switch decl := decl.(type) {
			case *ast.FuncDecl:
				switch obj := info.Defs[decl.Name]; {
				case obj == nil:
				case named[obj.Name()] || hasDirective(decl.Doc, "//go:wasmexport"):
					s.linked[obj] = true
				case decl.Body == nil && !hasDirective(decl.Doc, "//go:wasmimport"):
					s.assembly[obj.Pkg()] = true // whose text is out of sight, and may name anything
				}
			case *ast.GenDecl:
				if decl.Tok != token.VAR {
					continue
				}
				for _, spec := range decl.Specs {
					spec := spec.(*ast.ValueSpec)
					for _, name := range spec.Names {
						if named[name.Name] || setByLinker(file, spec, info.Defs[name]) {
							s.linked[info.Defs[name]] = true
						}
					}
				}
			}
		}
	}
}

// setByLinker reports whether go:embed or the linker's -X flag may give v its first value.
func setByLinker(file *ast.File, spec *ast.ValueSpec, v types.Object) bool {
	if v != nil && types.Identical(v.Type(), types.Typ[types.String]) {
		return true
	}
	if len(spec.Values) > 0 {
		return false
	}
	// Blank lines and other comments may stand between the directive and the variable.
	after := file.Package
	i, _ := slices.BinarySearchFunc(file.Decls, spec.Pos(), func(d ast.Decl, pos token.Pos) int { return int(d.End() - pos) })
	if i > 0 {
		after = file.Decls[i-1].End()
	}
	j, _ := slices.BinarySearchFunc(file.Comments, after, func(g *ast.CommentGroup, pos token.Pos) int { return int(g.Pos() - pos) })
	for _, group := range file.Comments[j:] {
		if group.Pos() > spec.Pos() {
			break
		}
		if hasDirective(group, "//go:embed") {
			return true
		}
	}
	return false
}

func hasDirective(group *ast.CommentGroup, name string) bool {
	return group != nil && slices.ContainsFunc(group.List, func(c *ast.Comment) bool { return strings.HasPrefix(c.Text, name) })
}

// IsGenerated is [ast.IsGenerated], except that a file that cgo has rewritten,
// and mapped back with a line directive, is judged by its original header.
func IsGenerated(fset *token.FileSet, file *ast.File) bool {
	if len(file.Comments) > 0 && hasDirective(file.Comments[0], "// Code generated by cmd/cgo") &&
		fset.Position(file.Package).Filename != fset.File(file.Package).Name() {
		file = &ast.File{Package: file.Package, Comments: file.Comments[1:]}
	}
	return ast.IsGenerated(file)
}
