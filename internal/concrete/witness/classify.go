package witness

import (
	"reflect"
	"slices"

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

// classify returns the class of the failing run, by what its failing condition reads
// and, once the input is shrunk, by every unusual choice.
func (r *run) classify(at Site, shrunk bool) (c classes, fair bool) {
	if r.inHandler(at) {
		return c, false
	}
	blamed, tested, failure := r.blames(at), r.branchedOn(shrunk), r.end.Panic.Failure
	needs, content := r.needs(blamed, shrunk), r.failsOnContent(blamed)
	c = classes{Within: verdict.Plain, tested: true, content: content, worldly: len(needs) > 0}
	for _, n := range needs {
		class := r.classOf(n, blamed[n])
		switch {
		case class == unfair:
			return c, false
		case n.role == asFailure && blamed[n] != blameless && failure != nil && failure.Kind == ir.KindAssert:
			return c, false // the type of a stand-in's error is made up
		case n.origin == caller && class != verdict.Plain && r.forbidden(n):
			class = verdict.Misuse
		}
		// A caller who fills in a struct, or writes a stub, answers for what is in it.
		passed := n.role == asArgument && n.typ.Kind != reflect.Interface || n.role == asElement || n.role == asPresent || n.domain.Text && content
		c.tested = c.tested && (class != verdict.Edge || tested[n] && passed)
		c.Within, c.worldly = later(c.Within, class), c.worldly && n.origin == outside
	}
	fromInput := c.Within == verdict.Data || c.Within == verdict.Failure
	if len(blamed) == 0 && c.Within != verdict.Misuse {
		switch class := r.classOfState(at); {
		case class == unfair:
			return c, false
		case rank(class) > rank(c.Within) && !fromInput:
			c.Within, c.tested = class, false
		}
	}
	if fromInput && len(blamed) == 0 && failure == nil && !r.end.Panic.Misuse {
		c.Within, c.tested = verdict.Edge, false // a library refuses an argument, and nothing ties that to the data
	}
	if !fromInput && r.documentsPanic(at) {
		c.Within = verdict.Misuse
	}
	if c.Class = c.Within; slices.ContainsFunc(r.all(), func(n *node) bool { return n.origin == hidden }) {
		c.Class = later(c.Within, verdict.Inner)
	}
	return c, true
}

func later(a, b verdict.Class) verdict.Class {
	if rank(b) > rank(a) {
		return b
	}
	return a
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
	case r.skipsConstructor(n):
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
