// Package reproduce writes a witness as a Go test.
//
// The test makes the witness's call and asserts nothing, so it fails while the
// call panics and passes once it does not. It belongs in the package of the finding.
package reproduce

import (
	"cmp"
	"fmt"
	"go/format"
	"go/scanner"
	"go/token"
	"maps"
	"path"
	"slices"
	"strconv"
	"strings"
)

// A Program is a witness in pieces of Go source. Its statements may use t, a *testing.T.
type Program struct {
	Package string
	// Name tells the test, and the types that it declares, from others in the package.
	Name         string
	Imports      map[string]string // names by path; those that nothing uses are dropped
	Types        []string          // the names that Declarations declare
	Declarations []string
	Statements   []string
	Panic        string   // what happens
	Assumes      []string // what the statements do not supply
}

// Test returns a formatted test file. It fails only if the pieces are not Go.
func Test(p Program) (string, error) {
	var body strings.Builder
	fmt.Fprintf(&body, "// Test%s fails while this call panics: %s.\n", p.Name, oneLine(p.Panic))
	if len(p.Assumes) > 0 {
		body.WriteString("//\n// It does so only where:\n")
	}
	for _, text := range p.Assumes {
		fmt.Fprintf(&body, "//   - %s\n", oneLine(text))
	}
	fmt.Fprintf(&body, "func Test%s(t *testing.T) {\n", p.Name)
	uses := identifiers(strings.Join(p.Statements, "\n"))
	for _, s := range p.Statements {
		// A value may have been made for a part of the input that the call does not show.
		if left, right, ok := strings.Cut(s, " := "); ok && !strings.ContainsAny(left, "({") {
			if name, _, _ := strings.Cut(left, ","); uses[name] == 1 {
				s = "_" + left[len(name):] + " = " + right
			}
		}
		body.WriteString(unfold(s) + "\n")
	}
	body.WriteString("}\n")
	for _, d := range p.Declarations {
		body.WriteString("\n" + d + "\n")
	}
	text := rewrite(body.String(), func(tok token.Token, literal string) string {
		if tok == token.IDENT && slices.Contains(p.Types, literal) {
			return literal + p.Name
		}
		return literal
	})
	source, err := format.Source(fmt.Appendf(nil, "package %s\n\n%s\n%s", p.Package, imports(p.Imports, identifiers(text)), text))
	return string(source), err
}

func oneLine(text string) string {
	return strings.Join(strings.Fields(strings.Map(func(c rune) rune {
		if !strconv.IsPrint(c) {
			return ' '
		}
		return c
	}, strings.ToValidUTF8(text, "?"))), " ")
}

// imports returns the declaration of those that are used, the standard library's first.
func imports(names map[string]string, uses map[string]int) string {
	var groups [2]string
	names = maps.Clone(names)
	names["testing"] = "testing"
	for _, p := range slices.Sorted(maps.Keys(names)) {
		if uses[names[p]] == 0 {
			continue
		}
		spec, group := strconv.Quote(p)+"\n", &groups[0]
		if names[p] != path.Base(p) {
			spec = names[p] + " " + spec
		}
		if first, _, _ := strings.Cut(p, "/"); strings.Contains(first, ".") {
			group = &groups[1]
		}
		*group += spec
	}
	return "import (\n" + strings.TrimSpace(groups[0]+"\n"+groups[1]) + "\n)\n"
}

// rewrite replaces each token of src by what edit makes of it.
func rewrite(src string, edit func(tok token.Token, literal string) string) string {
	var s scanner.Scanner
	var out strings.Builder
	file, done := token.NewFileSet().AddFile("", -1, len(src)), 0
	s.Init(file, []byte(src), nil, 0)
	for pos, tok, literal := s.Scan(); tok != token.EOF; pos, tok, literal = s.Scan() {
		if literal = cmp.Or(literal, tok.String()); literal == "\n" {
			continue
		}
		if edited := edit(tok, literal); edited != literal {
			out.WriteString(src[done:file.Offset(pos)] + edited)
			done = file.Offset(pos) + len(literal)
		}
	}
	return out.String() + src[done:]
}

// identifiers counts those of src that do not follow a dot.
func identifiers(src string) map[string]int {
	counts, last := map[string]int{}, token.ILLEGAL
	rewrite(src, func(tok token.Token, literal string) string {
		if tok == token.IDENT && last != token.PERIOD {
			counts[literal]++
		}
		last = tok
		return literal
	})
	return counts
}
