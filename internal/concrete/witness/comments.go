package witness

import (
	"go/ast"
	"go/token"
	"regexp"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/concrete/exec"
	"github.com/absvet/absvet/internal/ir"
)

// declaration returns the source of a function of the package, or nil.
func (s *search) declaration(fn *exec.Func) *ast.FuncDecl {
	if fn == nil || !fn.Own {
		return nil
	}
	decl, _ := s.unit.Sources[fn.ID].Syntax.(*ast.FuncDecl)
	return decl
}

// sentencesOn returns the sentences of a doc comment that name the parameter which n is or is part of.
func (r *run) sentencesOn(n *node) (sentences []string) {
	if n = n.argument(); n == nil {
		return nil
	}
	decl := r.declaration(n.parent.fn)
	if decl == nil || decl.Doc == nil {
		return nil
	}
	params := r.unit.Sources[n.parent.fn.ID].Sig.Params()
	if n.index >= params.Len() {
		return nil
	}
	for sentence := range strings.SplitSeq(strings.ToLower(strings.Join(strings.Fields(decl.Doc.Text()), " ")), ". ") {
		words := strings.FieldsFunc(sentence, func(c rune) bool { return !token.IsIdentifier("_" + string(c)) })
		if slices.Contains(words, strings.ToLower(params.At(n.index).Name())) {
			sentences = append(sentences, sentence)
		}
	}
	return sentences
}

var (
	demands = regexp.MustCompile(`\b(must|should|shall|cannot|may not|has to|non-nil|not be nil|at least|assume[sd]?|expect(s|ed)?|require[sd]?)\b`)
	offers  = regexp.MustCompile(`\b(nil|optional)\b`)
	warns   = regexp.MustCompile(`(?i)\bpanic(s|king)?\b`)
)

// forbidden reports whether the doc comment makes a demand of the argument that n is part of.
func (r *run) forbidden(n *node) bool {
	return slices.ContainsFunc(r.sentencesOn(n), demands.MatchString)
}

func (r *run) allowsNil(n *node) bool {
	allowed, ok := r.entry.nils[n.key]
	if !ok {
		allowed = !r.forbidden(n) && slices.ContainsFunc(r.sentencesOn(n), offers.MatchString)
		r.entry.nils[n.key] = allowed
	}
	return allowed
}

// documentsPanic reports whether the entry or the failing function says that it panics.
func (r *run) documentsPanic(at Site) bool {
	return slices.ContainsFunc([]*ir.Func{r.entry.src, at.Func}, func(fn *ir.Func) bool {
		decl, ok := fn.Syntax.(*ast.FuncDecl)
		return ok && decl.Doc != nil && warns.MatchString(decl.Doc.Text())
	})
}
