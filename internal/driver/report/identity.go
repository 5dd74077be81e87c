package report

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"go/scanner"
	"go/token"
	"strings"
)

// An Identity names a finding by what an unrelated edit leaves alone. It has
// no file, line or layout, and no message, whose wording may improve.
type Identity struct {
	Package string `json:"package"`
	Func    string `json:"func"`
	Check   string `json:"check"`
	Code    string `json:"code"` // the tokens of the operation
}

// Identity returns the identity of f. Findings on the same code in one function share it.
func (r *Report) Identity(f *Finding) Identity {
	fn := f.Func
	if i := strings.IndexAny(fn, "$#"); i >= 0 {
		fn = fn[:i] // literals and init functions are numbered by position
	}
	return Identity{Package: f.Package, Func: fn, Check: f.Check, Code: cmp.Or(tokens(r.operation(f)), f.Message)}
}

// Code returns the tokens of the operation of f, or its text if it is a comment. It is empty if f marks only a point.
func (r *Report) Code(f *Finding) string { return cmp.Or(tokens(r.operation(f)), r.operation(f)) }

// operation returns the source that f marks.
func (r *Report) operation(f *Finding) string {
	_, code, _ := r.span(f)
	if f.End.File == f.Pos.File && f.End.Line > f.Pos.Line {
		for line := f.Pos.Line + 1; line < f.End.Line; line++ {
			_, text := r.split(Position{File: f.Pos.File, Line: line})
			code += "\n" + text
		}
		last, _ := r.split(f.End)
		code += "\n" + last
	}
	return code
}

// LineTokens returns the code on the line of p, without its layout.
func (r *Report) LineTokens(p Position) string {
	before, after := r.split(p)
	return tokens(before + after)
}

// tokens drops from Go source all that a formatter may change: spaces,
// comments, semicolons and trailing commas.
func tokens(source string) string {
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile("", -1, len(source)), []byte(source), nil, 0)
	var out []byte
	for wasWord := false; ; {
		_, tok, text := s.Scan()
		switch tok {
		case token.EOF:
			return string(out)
		case token.SEMICOLON:
			continue
		case token.RPAREN, token.RBRACK, token.RBRACE:
			if n := len(out); n > 0 && out[n-1] == ',' {
				out = out[:n-1]
			}
		}
		isWord := tok.IsLiteral() || tok.IsKeyword()
		if isWord && wasWord {
			out = append(out, ' ')
		}
		out, wasWord = append(out, cmp.Or(text, tok.String())...), isWord
	}
}

func (r *Report) fingerprint() {
	seen := make(map[Identity]int)
	for i := range r.Findings {
		f := &r.Findings[i]
		id := r.Identity(f)
		seen[id]++
		sum := sha256.Sum256(fmt.Appendf(nil, "%q %q %q %q", id.Package, id.Func, id.Check, id.Code))
		f.Fingerprint = fmt.Sprintf("%x:%d", sum[:10], seen[id])
	}
}
