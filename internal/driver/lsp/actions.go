package lsp

import (
	"go/scanner"
	"go/token"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/driver/report"
	"github.com/absvet/absvet/internal/driver/report/fixes"
	"github.com/absvet/absvet/internal/engine/check"
)

const quickFix = "quickfix"

// codeActions offers what can be done about the findings on some lines, unless those were edited since.
func (s *server) codeActions(p documentParams) []codeAction {
	actions := []codeAction{}
	res, file, v := s.lookup(p.Document.URI)
	if res == nil || len(p.Context.Only) > 0 && !slices.Contains(p.Context.Only, quickFix) {
		return actions
	}
	for i := range res.Findings {
		f := res.Findings[i].Physical()
		if f.Pos.File != file {
			continue
		}
		at, exact := v.span(f.Pos, f.End)
		if !exact || at.End.Line < p.Range.Start.Line || p.Range.End.Line < at.Start.Line {
			continue
		}
		offer := func(title string, preferred bool, edit workspaceEdit) {
			actions = append(actions, codeAction{title, quickFix, []diagnostic{s.diagnostic(res, f)}, preferred, edit})
		}
		if edits := v.fix(f); edits != nil && fixes.Applies(res.Report, f) {
			offer("absvet: "+f.Fix.Message, true, v.edit(edits...))
		}
		if _, err := os.Lstat(f.TestFile()); f.Test() != "" && s.createsFiles && err != nil {
			offer("absvet: add the failing test "+filepath.Base(f.TestFile()), false, create(uriOf(f.TestFile()), f.Test()))
		}
		if edit, ok := v.ignore(f.Check, at.Start.Line); ok {
			offer("absvet: ignore this "+f.Check+" finding", false, v.edit(edit))
		}
	}
	return actions
}

func (v *view) edit(edits ...textEdit) workspaceEdit {
	return workspaceEdit{Changes: map[uri][]textEdit{v.uri: edits}}
}

func create(file uri, text string) workspaceEdit {
	return workspaceEdit{DocumentChanges: []documentChange{
		{Kind: "create", URI: file},
		{Document: &documentID{URI: file}, Edits: []textEdit{{Text: text}}},
	}}
}

// fix returns the edits of a finding's fix, or nil.
func (v *view) fix(f *report.Finding) (edits []textEdit) {
	if f.Fix == nil {
		return nil
	}
	for _, e := range f.Fix.Edits {
		at, exact := v.span(v.offset(e.Start), v.offset(e.End))
		if !exact {
			return nil
		}
		edits = append(edits, textEdit{at, e.Text})
	}
	return edits
}

// ignore returns the edit that puts a directive above a line.
func (v *view) ignore(name string, line int) (edit textEdit, ok bool) {
	if name == check.Ignore || name == check.Fault || v.startsInToken(line) {
		return edit, false
	}
	text := content(v.now[line])
	indent, ending := text[:len(text)-len(strings.TrimLeft(text, " \t"))], "\n"
	if strings.HasSuffix(v.now[0], "\r\n") {
		ending = "\r\n"
	}
	at := position{Line: line}
	return textEdit{span{at, at}, indent + "//absvet:ignore " + name + " TODO: say why" + ending}, true
}

// startsInToken reports whether a line starts inside a raw string or a comment.
func (v *view) startsInToken(line int) (inside bool) {
	above := []byte(strings.Join(v.now[:line], ""))
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile("", -1, len(above)), above, func(_ token.Position, problem string) {
		inside = inside || strings.HasSuffix(problem, "not terminated")
	}, 0)
	for tok := token.ILLEGAL; tok != token.EOF; {
		_, tok, _ = s.Scan()
	}
	return inside
}
