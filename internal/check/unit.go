package check

import (
	"go/ast"
	"go/token"
	"strings"

	"github.com/absvet/absvet/internal/config"
	"github.com/absvet/absvet/internal/engine"
	"github.com/absvet/absvet/internal/lower"
	"github.com/absvet/absvet/internal/verdict"
)

// A Unit is what all checks share about one package. They only read it.
type Unit struct {
	Engine  *engine.Result
	Options *config.Options

	fset       *token.FileSet
	syntax     []*ast.File
	files      map[*token.File]fileKind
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

// wanted reports whether the options ask for a finding for v.
func (u *Unit) wanted(v verdict.Verdict) bool {
	switch kind := u.files[u.fset.File(v.Pos)]; {
	case kind.generated && !u.Options.InGenerated():
		return false
	case kind.test && !u.Options.Tests:
		return v.Level == verdict.Sure
	}
	return v.Level >= u.Options.Report
}
