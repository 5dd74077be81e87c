package constcond

import (
	"go/ast"
	"go/build"
	"go/types"
	"io"
	"path/filepath"
	"strings"
)

// configured reports whether e may have another value in another build: it
// names a constant from a file with build constraints, or a size of the target.
func (c *condition) configured(e ast.Expr) bool {
	for n := range ast.Preorder(e) {
		name, _ := n.(*ast.Ident)
		switch obj := c.Program.Info.Uses[name].(type) {
		case *types.Builtin:
			if obj.Pkg() == types.Unsafe {
				return true
			}
		case *types.Const:
			if obj.Pkg() != nil && (isTargetConstant(obj) || c.constrained(obj)) {
				return true
			}
		}
	}
	return false
}

func isTargetConstant(c *types.Const) bool {
	switch path := c.Pkg().Path(); path {
	case "math":
		return c.Name() == "MaxInt" || c.Name() == "MinInt" || c.Name() == "MaxUint"
	case "math/bits", "strconv":
		return strings.HasSuffix(c.Name(), "Size")
	case "os", "path/filepath":
		return strings.HasSuffix(c.Name(), "Separator") || strings.HasPrefix(c.Name(), "O_")
	default:
		return path == "runtime" || path == "syscall" || strings.HasPrefix(path, "golang.org/x/sys/") || strings.HasPrefix(path, "internal/go")
	}
}

// constrained reports whether obj is declared in a file of this package that only some builds include.
func (c *condition) constrained(obj types.Object) bool {
	for _, file := range c.Program.Files {
		if file.FileStart > obj.Pos() || obj.Pos() > file.FileEnd {
			continue
		}
		for _, group := range file.Comments {
			if group.Pos() < file.Package && strings.HasPrefix(group.List[len(group.List)-1].Text, "//go:build") {
				return true
			}
		}
		name := c.Program.Fset.File(file.FileStart).Name()
		elsewhere := build.Context{GOOS: "none", GOARCH: "none", OpenFile: func(string) (io.ReadCloser, error) {
			return io.NopCloser(strings.NewReader("package p")), nil
		}}
		everywhere, _ := elsewhere.MatchFile("", filepath.Base(name))
		return !everywhere
	}
	return false
}
