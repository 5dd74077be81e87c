package check

import (
	"go/ast"
	"go/token"
	"path/filepath"
	"strings"

	"github.com/absvet/absvet/internal/config"
	"github.com/absvet/absvet/internal/engine"
	"github.com/absvet/absvet/internal/ir/lower"
	"github.com/absvet/absvet/internal/verdict"
)

// A Unit is what all checks share about one package. They only read it.
type Unit struct {
	Engine  *engine.Result
	Options *config.Options

	fset       *token.FileSet
	syntax     []*ast.File
	files      map[*token.File]fileKind
	root       string // the folder of the module; known only if some path is excluded
	directives directives
	alone      bool
}

type fileKind struct{ test, generated bool }

func classify(fset *token.FileSet, files []*ast.File) map[*token.File]fileKind {
	kinds := make(map[*token.File]fileKind, len(files))
	for _, f := range files {
		file := fset.File(f.FileStart)
		kinds[file] = fileKind{test: strings.HasSuffix(file.Name(), "_test.go"), generated: lower.IsGenerated(fset, f)}
	}
	return kinds
}

// InScope reports whether every level is wanted at pos. By default that is
// so outside test and generated files.
func (u *Unit) InScope(pos token.Pos) bool {
	kind := u.files[u.fset.File(pos)]
	return (!kind.test || u.Options.Tests) && (!kind.generated || u.Options.InGenerated())
}

// moduleRoot returns the folder of the module that holds files, or "".
func moduleRoot(fset *token.FileSet, files []*ast.File) string {
	for _, f := range files {
		// The files that cgo writes are elsewhere, and point home with a //line comment.
		for _, adjusted := range []bool{false, true} {
			if root := config.ModuleRoot(filepath.Dir(fset.PositionFor(f.Package, adjusted).Filename)); root != "" {
				return root
			}
		}
	}
	return ""
}

// excluded reports whether -exclude names the file of pos, or the one that a //line comment gives it.
func (u *Unit) excluded(pos token.Pos) bool {
	globs := u.Options.Exclude
	return len(globs) > 0 && (globs.Match(u.root, u.fset.Position(pos).Filename) || globs.Match(u.root, u.fset.PositionFor(pos, false).Filename))
}

// wanted reports whether the options ask for a finding for v.
func (u *Unit) wanted(v verdict.Verdict) bool {
	switch kind := u.files[u.fset.File(v.Pos)]; {
	case u.excluded(v.Pos), kind.generated && !u.Options.InGenerated():
		return false
	case kind.test && !u.Options.Tests:
		return v.Level == verdict.Sure
	}
	return v.Level >= u.Options.Report
}
