package witness

import (
	"go/ast"
	"go/token"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/concrete/exec"
	"github.com/absvet/absvet/internal/concrete/term"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/model"
	"github.com/absvet/absvet/internal/verdict"
)

// huge is where a number stops being ordinary.
const huge = 1 << 16

// unfair is the class of an input that says nothing about the code: the state
// that it makes up, or the result that it guesses, is itself what fails.
const unfair verdict.Class = ""

// classes are the class of a witness, and the one that it would have but for an inner start.
type classes struct {
	Class, Within verdict.Class
	content       bool // see Witness.Content
	worldly       bool // see Witness.Worldly
	tested        bool // see Witness.Tested
}

// A blame says how the failing condition depends on a node.
type blame uint8

const (
	blameless blame = iota
	asOperand
	asIndex
)

// blames returns the nodes that the failing condition reads.
func (r *run) blames(at Site) map[*node]blame {
	blamed, trace := map[*node]blame{}, &r.m.Trace
	mark := func(x term.ID, how blame) {
		trace.Vars(x, func(v term.Var) { blamed[r.vars[v]] = max(blamed[r.vars[v]], how) })
	}
	f := r.end.Panic.Failure
	switch {
	case f != nil && (f.Kind == ir.KindIndex || f.Kind == ir.KindSlice):
		mark(f.X.Sym, asIndex)
		mark(f.Y.Sym, asIndex)
	case f != nil:
		mark(f.X.Sym, asOperand)
		mark(f.Y.Sym, asOperand)
	}
	// A callee from another package may have turned its argument into control.
	if last := len(trace.Path) - 1; at.Instr.Op == ir.OpCall && last >= 0 && len(blamed) == 0 {
		if d := trace.Path[last]; !d.Own || d.Role == term.Check && trace.Terms[d.Cond].Value == 0 {
			mark(d.Cond, asOperand)
		}
	}
	return blamed
}

// classify returns the class of the failing run, by what its failing condition reads
// and, once the input is shrunk, by every unusual choice.
func (r *run) classify(at Site, shrunk bool) (c classes, fair bool) {
	blamed, inner := r.blames(at), r.entry.inner
	c.Within, c.tested = verdict.Plain, true
	tested := r.branchedOn(shrunk)
	if r.inHandler(at) {
		return c, false
	}
	state, needs, world := 0, 0, 0
	// A failure that reads no input hangs on the condition that was decided last.
	decisive := map[*node]bool{}
	for _, d := range slices.Backward(r.m.Trace.Path) {
		if len(blamed) == 0 && shrunk && d.Role == term.Branch {
			r.m.Trace.Vars(d.Cond, func(v term.Var) { decisive[r.vars[v]] = r.vars[v].domain.Text || r.vars[v].role == asState })
			break
		}
	}
	for n := range blamed {
		if n.role == asState {
			state++
		}
	}
	for _, n := range r.all() {
		inner = inner || n.origin == hidden
		if !n.chosen || blamed[n] == blameless && (!shrunk || !n.unusual() && !decisive[n]) {
			continue
		}
		if n.role == asState && state < len(blamed) || n.origin == hidden && n.form == formNumber && r.isOffset(n, blamed) {
			continue
		}
		class := r.classOf(n, blamed[n])
		if class == unfair {
			return c, false
		}
		if needs++; n.role == asFailure && blamed[n] != blameless && r.end.Panic.Failure != nil && r.end.Panic.Failure.Kind == ir.KindAssert {
			return c, false // the type of a stand-in's error is made up
		} else if n.origin == outside {
			world++
		}
		if n.origin == caller && class != verdict.Plain && r.forbidden(n) {
			class = verdict.Misuse
		}
		if rank(class) > rank(c.Within) {
			c.Within = class
		}
		c.tested = c.tested && (class != verdict.Edge || tested[n])
	}
	if len(blamed) == 0 && rank(c.Within) < rank(verdict.Misuse) {
		if class := r.classOfState(at); class == unfair {
			return c, false
		} else if rank(class) > rank(c.Within) && c.Within != verdict.Data && c.Within != verdict.Failure {
			c.Within = class
		}
	}
	if r.documentsPanic(at) && c.Within != verdict.Data && c.Within != verdict.Failure {
		c.Within = verdict.Misuse
	}
	if f := r.end.Panic.Failure; f != nil {
		c.content = r.m.Trace.LastByte(f.X.Sym) != 0 || r.m.Trace.LastByte(f.Y.Sym) != 0
	}
	c.worldly = needs > 0 && world == needs
	if c.Class = c.Within; inner && c.Within != verdict.Misuse {
		c.Class = verdict.Inner
	}
	return c, true
}

// branchedOn returns the nodes that the package's own conditions have read, if they are wanted.
func (r *run) branchedOn(wanted bool) map[*node]bool {
	nodes := map[*node]bool{}
	for _, d := range r.m.Trace.Path {
		if wanted && d.Role == term.Branch && r.m.SpotOf(d.Place).Func != nil {
			r.m.Trace.Vars(d.Cond, func(v term.Var) { nodes[r.vars[v]] = true })
		}
	}
	return nodes
}

// isOffset reports whether a made-up number is only a position in a text whose content is what fails.
func (r *run) isOffset(n *node, blamed map[*node]blame) bool {
	f := r.end.Panic.Failure
	if f == nil || blamed[n] == blameless || n.choice.n < 0 {
		return false
	}
	for other := range blamed {
		if other.domain.Text && (n.role == asField && n.empty() && other.typ != nil && other.typ.Bytes() || r.m.Trace.LastByte(f.X.Sym) != 0) {
			return true
		}
	}
	return false
}

func (r *run) classOf(n *node, how blame) verdict.Class {
	switch {
	case n.role == asFailure && n.parent.role != asContent && n.parent.domain.Text:
		return verdict.Data // a text that does not decode
	case n.role == asFailure:
		return verdict.Failure
	case n.role == asState && n.parent.role == asSequel:
		return verdict.Order
	case n.role == asState && n.parent.origin != caller && n.parent.form != formProduced:
		return unfair
	case n.role == asState && n.parent.form != formProduced:
		return verdict.Unset
	case n.role == asSetup, n.role == asState:
		return verdict.Order
	case n.role == asSequel:
		return verdict.Plain
	case n.origin == guessed && how != blameless:
		return unfair
	case n.origin == guessed:
		return verdict.Failure
	case n.origin == outside:
		return r.classOfOutside(n, how)
	case n.origin == hidden:
		return r.classOfHidden(n, how)
	case n.role == asResult && (n.form == formNumber && (n.choice.n < 0 || n.choice.n > huge) || n.typ.Kind == reflect.Interface && how != blameless && !n.empty()):
		return verdict.Misuse // a stub that breaks the contract of its interface
	case n.role == asPresent:
		return verdict.Edge
	case n.domain.Text:
		return r.classOfText(n)
	case n.form == formNumber:
		return r.classOfNumber(n, how)
	case n.typ.Kind == reflect.Slice && (how != blameless || n.empty()), n.typ.Kind == reflect.Map && n.choice.n == 1:
		return n.leftOut(verdict.Edge)
	case n.empty() && n.typ.Nilable():
		return r.classOfNil(n)
	case n.form == formLiteral && pointee(n.typ).Kind == reflect.Struct && sealed(pointee(n.typ)) && len(r.producers(pointee(n.typ))) > 0:
		return verdict.Misuse
	case n.typ.Kind == reflect.Interface && how != blameless:
		return verdict.Edge
	}
	return verdict.Plain
}

// leftOut returns the class of a field that is zero, and otherwise the given one.
func (n *node) leftOut(class verdict.Class) verdict.Class {
	if n.role == asField && n.empty() {
		return verdict.Unset
	}
	return class
}

// classOfOutside holds that what the world says about itself, such as the size of a file, is sound, and that what it passes on is not.
func (r *run) classOfOutside(n *node, how blame) verdict.Class {
	if n.form == formNumber && !n.decoded && n.role == asResult && how != blameless && n.choice.n != 0 {
		return unfair
	}
	if how != blameless && n.typ != nil && !n.decoded && (n.typ.Kind == reflect.Interface || n.typ.Kind == reflect.Slice && n.role == asElement) {
		return unfair // the type of a connection; a header without values
	}
	return verdict.Data
}

func (r *run) classOfHidden(n *node, how blame) verdict.Class {
	switch {
	case n.role == asPresent && n.empty():
		return unfair
	case n.domain.Text && n.role == asField && n.typ.Kind == reflect.String && how != blameless:
		return verdict.Unset
	case n.domain.Text:
		return verdict.Data
	case n.form == formNumber && r.enumeration(n.typ) != nil && !slices.Contains(r.enumeration(n.typ), n.choice.n):
		return unfair
	case n.role == asField && n.typ.Nilable() && n.empty() && r.optional[n.field()]:
		return verdict.Unset
	case how != blameless, n.form == formNumber && n.role != asArgument && n.choice.n < 0:
		return unfair
	}
	return verdict.Plain
}

func (r *run) classOfText(n *node) verdict.Class {
	if call := n.parent; n.role == asArgument && call.fn != nil && slices.Contains(call.fn.Sig.Out, r.m.Error) {
		return verdict.Data
	}
	return n.leftOut(verdict.Edge)
}

func (r *run) classOfNumber(n *node, how blame) verdict.Class {
	values, x := r.enumeration(n.typ), n.choice.n
	switch {
	case n.typ.Kind == reflect.Bool:
		return verdict.Plain
	case values != nil && !slices.Contains(values, x) && (x != 0 || n.role != asField):
		return verdict.Misuse
	case how == asIndex && values == nil && !r.entry.tested[n.key]:
		return verdict.Misuse
	case x < 0 || x > huge && !n.typ.Is("time", "Duration"):
		return verdict.Extreme
	case values == nil && (x == 0 || how != blameless):
		return n.leftOut(verdict.Edge)
	}
	return verdict.Plain
}

func (r *run) classOfNil(n *node) verdict.Class {
	switch {
	case !r.mayBeNil(n):
		return verdict.Misuse
	case n.role == asArgument && n.typ.Kind == reflect.Map:
		return verdict.Edge
	}
	return verdict.Unset
}

// mayBeNil reports whether a nil at n is within the API: it is a field that can be
// left out, or the code tests for it, or the doc comment speaks of it.
func (r *run) mayBeNil(n *node) bool {
	switch {
	case n.origin == outside:
		return true
	case n.origin == hidden:
		return n.role == asField && r.optional[n.field()]
	case n.role == asField:
		owner := pointee(n.parent.typ)
		return n.parent.role != asSetup && (r.own(owner) && len(r.producers(owner)) == 0 || r.optional[n.field()] || r.entry.tested[n.key])
	case n.role == asArgument && n.parent.fn != nil:
		return r.entry.tested[n.key] || r.allowsNil(n)
	}
	return n.role != asPayload && r.entry.tested[n.key]
}

// inHandler reports whether the failure lies in a function value, or deep in an implementation, that the calling line knows nothing of.
func (r *run) inHandler(at Site) bool {
	stack := r.end.Panic.Stack
	if at.Instr.Op != ir.OpCall || at.Instr.Callee != nil || stack[0].Func.Own {
		return false
	}
	return at.Instr.Method == nil || !stack[1].Func.Own && !model.Standard(stack[0].Func.Unit.Path)
}

// classOfState judges a failure that reads no input, by where the failing value is kept.
func (r *run) classOfState(at Site) verdict.Class {
	if r.entry.inner && r.end.Panic.Misuse {
		return unfair
	}
	if at.Instr.Op != ir.OpCheck && at.Instr.Op != ir.OpCall || len(at.Instr.Args) == 0 {
		return verdict.Plain
	}
	for _, operand := range at.Instr.Args {
		def := at.Func.Regs[operand].Def
		if def != nil && (def.Op == ir.OpLen || def.Op == ir.OpCap) {
			def = at.Func.Regs[def.Args[0]].Def
		}
		if def == nil || def.Op != ir.OpLoad {
			continue
		}
		switch x := variableAt(at.Func, def.Args[0]); {
		case x == nil:
		case !x.IsField() && r.entry.inner:
			return unfair // whoever calls the entry may have set it
		case !x.IsField() && x.Exported():
			return verdict.Unset
		case !x.IsField() && r.assigned[x]:
			return verdict.Order // another call would have set it
		}
	}
	return verdict.Plain
}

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
