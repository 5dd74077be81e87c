package typeflow

import (
	"fmt"
	"go/token"
	"go/types"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/verdict"
)

// A test of a value says what the programmer believes that it may be. This file
// finds the tests that let a value through which the assertion then refuses.

// A belief is a kind of value that one test allows for.
type belief struct {
	test     *ir.Instr
	cond     ir.Reg // the test's outcome
	holds    bool
	typ      Type // unknown if the test does not settle it
	evidence string
	value    string // completes "x may be ..."
	note     string
}

// contradiction returns a belief about the operand of a under which it fails.
// If foreign, code elsewhere chooses the operand, and may have types of its own.
func (a *assertion) contradiction(foreign bool) *finding {
	use := leg{act: &activation{fn: a.fn}, reg: a.operand, block: a.block, in: a.in}
	for _, b := range a.fn.Blocks {
		if len(b.Succs) != 2 {
			continue
		}
		w := &walker{index: a.index, leg: use}
		belief, ok := a.believed(w, b.Succs[0].Cond, foreign)
		if !ok {
			continue
		}
		w.typ = belief.typ
		w.given = func(cond ir.Reg) branch {
			if cond == belief.cond {
				return branchOf(answerOf(belief.holds))
			}
			if def := a.fn.Regs[cond].Def; def != nil && def.Op == ir.OpUnbox && cond == def.Dsts[1] && belief.test.Op == ir.OpUnbox &&
				w.isValue(def.Args[0]) && types.Identical(def.Type, belief.test.Type) {
				return branchOf(answerOf(belief.holds))
			}
			return opaque
		}
		if b != a.block && w.start(b) == open && w.start(a.fn.Blocks[0]) != blocked && !a.reassigned(belief.test) {
			return &finding{
				level: verdict.Likely, evidence: belief.evidence, value: belief.value,
				trace: []verdict.Step{{Pos: belief.test.Pos, Text: belief.note}},
			}
		}
	}
	return nil
}

// reassigned reports whether the operand may have changed since test read it from memory.
func (a *assertion) reassigned(test *ir.Instr) bool {
	def := a.fn.Regs[plain(a.fn, a.operand)].Def
	if def == nil || def.Op != ir.OpLoad && def.Op != ir.OpLookup || plain(a.fn, test.Args[0]) == def.Dst() {
		return false
	}
	for in := range a.fn.Instructions() {
		if (in.Op == ir.OpStore || in.Op == ir.OpUpdate) && same(a.fn, in.Args[0], def.Args[0]) {
			return true
		}
	}
	return false
}

// believed returns the belief that cond states, if it is one that does not suit the assertion.
func (a *assertion) believed(w *walker, cond ir.Reg, foreign bool) (belief, bool) {
	fn := a.fn
	def := fn.Regs[cond].Def
	if def == nil {
		return belief{}, false
	}
	b := belief{test: def, cond: cond, holds: true, evidence: "contradiction"}
	want := a.typeName(a.want)
	switch {
	case def.Op == ir.OpUnbox && cond == def.Dsts[1] && w.isValue(def.Args[0]):
		tested := Type{typ: def.Type}
		if types.Identical(def.Type, a.want.typ) {
			b.holds, b.value, b.note = false, "of another type", "this test allows that it is not "+want
			return b, true
		}
		b.typ, b.value = tested, a.typeName(tested)
		b.note = "this test allows that it is " + b.value
		return b, !types.IsInterface(def.Type) && tested.fits(a.want) == no

	case calleeName(def) == "errors.As" && w.isValue(def.Args[0]):
		b.evidence, b.value, b.note = "weak guard", "a wrapper of "+want, "errors.As also accepts an error that wraps "+want
		return b, types.Identical(pointee(fn.Regs[unboxed(fn, def.Args[1])].Type), a.want.typ)

	case def.Op == ir.OpBinary && (def.Token == token.EQL || def.Token == token.NEQ):
		b.holds = def.Token == token.EQL
		if w.isValue(def.Args[0]) && isNil(fn, def.Args[1]) {
			b.typ, b.value, b.note = nilType(), "nil", "this test allows that it is nil"
			return b, true
		}
		_, named := types.Unalias(a.want.typ).(*types.Named)
		if foreign && !named && !types.IsInterface(a.want.typ) && w.isKind(def.Args[0]) && fn.Regs[def.Args[1]].Kind == ir.RegConst {
			b.evidence, b.value = "weak guard", "another type of the same kind"
			b.note = fmt.Sprintf("this tests the kind, which other types share with %s", want)
			return b, true
		}
	}
	return belief{}, false
}

// isKind reports whether r is the reflect.Kind of the value.
func (w *walker) isKind(r ir.Reg) bool {
	fn := w.act.fn
	def := fn.Regs[r].Def
	if name := calleeName(def); name != "(reflect.Type).Kind" && name != "(reflect.Value).Kind" {
		return false
	}
	of := def.Args[0]
	if def = fn.Regs[of].Def; calleeName(def) == "(reflect.Value).Type" {
		of = def.Args[0]
	}
	if own := fn.Regs[w.reg].Def; calleeName(own) == "(reflect.Value).Interface" && same(fn, own.Args[0], of) {
		return true
	}
	def = fn.Regs[of].Def
	name := calleeName(def)
	return (name == "reflect.TypeOf" || name == "reflect.ValueOf") && w.isValue(def.Args[0])
}
