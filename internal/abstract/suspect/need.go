package suspect

import (
	"slices"

	"github.com/absvet/absvet/internal/abstract/domain/nilness"
	"github.com/absvet/absvet/internal/abstract/domain/zone"
	"github.com/absvet/absvet/internal/abstract/machine"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/ir"
)

// literal reports whether the operands of a precondition are arguments that are constants.
func (o obligation) literal(f *function) bool {
	roots := o.need.State.Roots
	inputs := roots[:len(roots)-2]
	return o.in.Callee != nil && !slices.ContainsFunc(roots[len(inputs):], func(t term) bool {
		i := slices.IndexFunc(inputs, func(input term) bool { return input.Var == t.Var })
		return t.Var != 0 && (i < 0 || f.Regs[o.in.Args[i]].Kind != ir.RegConst)
	})
}

// deferToCallers makes a precondition of an obligation whose operands the caller supplies.
func (se *searcher) deferToCallers(s *state.State, o obligation) {
	if len(se.needs) >= maxNeeds || o.Cond == ir.True || o.in.Mode == ir.CallDefer || !s.FromEntry(o.X) || !s.FromEntry(o.Y) ||
		o.X.Var != 0 && o.Y.Var != 0 && s.Source(o.X).Var == s.Source(o.Y).Var && o.X.Var != o.Y.Var || // the invariant of one object
		slices.ContainsFunc(se.needs, func(n summary.Need) bool {
			return n.Where.Instr == o.in && (o.need == nil || n.Cond == o.need.Cond && n.Where.Next == o.need.Where && n.Field == o.need.Field)
		}) {
		return
	}
	operand := o.Y
	if operand.Var == 0 {
		operand = o.X
	}
	inputs := s.Roots[:len(se.fn.Inputs)]
	n := summary.Need{Cond: o.Cond, Where: &summary.Where{Func: se.fn.Func.Func, Instr: o.in}}
	if n.Arg = slices.IndexFunc(inputs, func(t term) bool { return t.Var == s.Source(operand).Var }); n.Arg < 0 {
		return
	}
	if o.need != nil {
		n.Kind, n.Field, n.Check, n.Where.Next = o.need.Kind, o.need.Field, o.need.Check, o.need.Where
		n.Conditional = o.need.Conditional
	} else {
		n.Kind = se.fn.Ops[o.in.Operation].Kind
	}
	if operand.Var == inputs[n.Arg].Var {
		n.Field = ""
	} else if o.need == nil {
		n.Field = se.fn.fieldName(o.in.Args[len(o.in.Args)-1])
	} else if n.Field == "" && o.in.Callee != nil {
		n.Field = se.fn.fieldName(o.in.Args[o.need.Arg])
	}
	h := se.history(s, zone.Loose)
	n.Conditional = n.Conditional || h.conditional || h.looping && o.Cond == ir.NonNil
	if r := o.operand(); se.fn.Regs[r].Kind == ir.RegPhi || o.Cond == ir.LessEq && (s.Guarded(o.Y) || s.Derived(o.Y)) {
		n.Conditional = true // other paths bring other values, or the function makes its own test
	}
	atEntry := se.Space.Borrow(s)
	defer se.Space.Return(atEntry)
	atEntry.Rewind()
	n.State = se.Space.Extract(atEntry, append(slices.Clone(inputs), o.X, o.Y))
	n.State.Detach(false)
	se.needs = append(se.needs, n)
}

// judgeNeeds judges a callee's preconditions at a call, and reports whether the path goes on.
func (se *searcher) judgeNeeds(s *state.State, in *ir.Instr, t machine.Target) bool {
	if len(t.Sum.Needs) == 0 {
		return true
	}
	t.Args = slices.Clone(t.Args)
	if in.Callee != nil {
		for i, r := range in.Args {
			t.Args[i] = se.Written(s, r, machine.Origin{Instr: in})
		}
	}
	for i := range t.Sum.Needs {
		n := &t.Sum.Needs[i]
		if arg := t.Args[n.Arg]; n.Cond == ir.NonNil && n.State.Roots[len(t.Args)] == n.State.Roots[n.Arg] &&
			(s.Info(arg).Nil == nilness.NonNil || s.Info(arg).Nil == nilness.Top && !s.FromEntry(arg)) {
			continue
		}
		inside := se.Space.Borrow(s)
		se.Steps += inside.Size()
		im := state.Import{Initial: true, Retag: func(state.Tag, bool) state.Tag { return zone.Loose }}
		if operands, ok := se.ReturnBy(inside, n.State, t, &im); ok {
			se.judge(inside, obligation{Goal: machine.NewGoal(n.Cond, operands[0], operands[1]), in: in, need: n, callee: t.Fn, guessed: im.Guessed})
		}
		se.Space.Return(inside)
		if t.Sum.Contract && in.Mode != ir.CallGo {
			operands, ok := se.ReturnBy(s, n.State, t, new(state.Import))
			if !ok || !machine.NewGoal(n.Cond, operands[0], operands[1]).Assume(s) {
				return false
			}
		}
	}
	return true
}

// passesConstant reports whether f gives a constant to a precondition, which is how a call can be sure to fail.
func (p *Package) passesConstant(f *function) bool {
	for in := range f.Instructions() {
		if in.Op != ir.OpCall || in.Callee == nil || in.Callee.Test {
			continue
		}
		if sum := p.summaryBelow(in.Callee, f.Rank); sum != nil && slices.ContainsFunc(sum.Needs, func(n summary.Need) bool {
			return !n.Conditional && n.Field == "" && f.isZero(in.Args[n.Arg])
		}) {
			return true
		}
	}
	return false
}
