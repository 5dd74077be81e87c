package baseline

import (
	"go/ast"
	"path/filepath"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/driver/report"
)

// moved reports whether e, an entry of version 1, is a call that leads to the finding c.
// A bad argument is reported at the call if it has no witness, and may be reported in the callee if it has one.
// The line of e must still be there, or else that finding was fixed and c is another.
func (m *matcher) moved(e *entry, c *candidate) bool {
	if c.Witness == nil || !strings.HasSuffix(e.Code, ")") {
		return false
	}
	if slices.ContainsFunc(c.Trace, func(s report.Step) bool { return m.r.LineTokens(s.Pos) == e.Line }) {
		return true
	}
	// The witness may start at the callee.
	return slices.ContainsFunc(piece.FindAllString(e.Code, -1), func(name string) bool { return bareName(name) == bareName(c.Func) }) &&
		m.hasLine(m.packages[c.Package], e)
}

// hasLine reports whether the function of e still has its line.
func (m *matcher) hasLine(p *report.Package, e *entry) bool {
	for _, name := range p.Files {
		file := filepath.Join(p.Dir, name)
		src := m.sources.get(file)
		if src.broken {
			continue
		}
		for _, d := range src.syntax.Decls {
			if decl, ok := d.(*ast.FuncDecl); ok && decl.Name.Name == bareName(e.Func) {
				for line := src.fset.PositionFor(d.Pos(), false).Line; line <= src.fset.PositionFor(d.End(), false).Line; line++ {
					if m.r.LineTokens(report.Position{File: file, Line: line}) == e.Line {
						return true
					}
				}
			}
		}
	}
	return false
}

// bareName returns the name of a function without its receiver.
func bareName(fn string) string {
	fn = numbering.ReplaceAllString(fn, "")
	return fn[strings.LastIndexByte(fn, '.')+1:]
}
