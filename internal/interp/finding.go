package interp

import (
	"slices"

	"github.com/absvet/absvet/internal/domain/interval"
	"github.com/absvet/absvet/internal/domain/nilness"
	"github.com/absvet/absvet/internal/domain/zone"
	"github.com/absvet/absvet/internal/effects"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/state"
	"github.com/absvet/absvet/internal/summary"
)

// A Finding is evidence that a check can fail.
type Finding struct {
	// Instr is the check, or a call that breaks Need, a precondition of Callee.
	Instr  *ir.Instr
	Need   *summary.Need
	Callee *ir.Func

	Kind summary.Kind
	Tag  state.Tag // see Package.Reason
	// Doubt says why the evidence is weak; it is empty if the evidence is strong.
	Doubt string
	// habit is set if the evidence would be strong, were this the only place that trusts that callee.
	habit *ir.Func
	// Definite says that the check fails on the whole path, and not only at the edge of a range.
	Definite bool
	// Literal says that a constant argument makes the callee fail whenever it reaches the operation.
	Literal bool
	// For an order X <= Y of integers: their ranges, and the greatest X - Y.
	// A strict order has 1 added to X.
	X, Y   interval.Interval
	Excess int64
	// Path has the branches taken since the evidence arose, in order.
	Path []Branch
	// Witness is set if the evidence is only where the operand comes from, or what other code does with its field.
	Witness *ir.Instr
	// LateTest is set if the evidence is only that this later comparison tests the operand.
	LateTest *ir.Instr
}

// A Branch is the edge out of Block on which its condition is Holds.
type Branch struct {
	Block *ir.Block
	Holds bool
}

// An obligation is a goal at a check, or at a call with a precondition.
type obligation struct {
	goal
	in      *ir.Instr
	need    *summary.Need
	callee  *ir.Func
	guessed bool // the callee reaches the operation only if its arguments pass tests that nothing here decides
}

// literal reports whether the operands of a precondition are arguments that are constants.
func (o obligation) literal(f *function) bool {
	roots := o.need.State.Roots
	inputs := roots[:len(roots)-2]
	return o.in.Callee != nil && !slices.ContainsFunc(roots[len(inputs):], func(t term) bool {
		i := slices.IndexFunc(inputs, func(input term) bool { return input.Var == t.Var })
		return t.Var != 0 && (i < 0 || f.Regs[o.in.Args[i]].Kind != ir.RegConst)
	})
}

func (se *searcher) check(s *state.State, in *ir.Instr, x, y term) {
	se.judge(s, obligation{goal: newGoal(in.Cond, x, y), in: in})
}

// judge looks for evidence against an obligation. Without any, it may pass the obligation on to callers.
func (se *searcher) judge(s *state.State, o obligation) {
	outcome := o.outcome(s)
	if outcome&MayFail == 0 {
		return
	}
	f := Finding{Instr: o.in, Need: o.need, Callee: o.callee, Definite: outcome == MayFail, X: s.Bounds(o.x), Y: s.Bounds(o.y)}
	f.Tag, f.Excess = o.evidence(s)
	f.Kind = summary.KindOf(f.Tag)
	if f.Tag == zone.Exact && f.Definite {
		f.Kind = summary.Source
	}
	if f.Kind != summary.NoEvidence && (f.Definite || se.attainable(s, o.goal)) {
		history := se.history(s, f.Tag, o.in)
		f.Path, f.Doubt = history.path, se.doubt(s, o, &f, history)
		f.Literal = f.Definite && o.need != nil && !o.guessed && !o.need.Conditional && o.literal(se.fn)
		f.habit = se.habit(o, &f, history)
		if f.Literal {
			f.Doubt = ""
		}
		if se.report(f); f.Doubt == "" || f.Definite && f.Kind != summary.Source {
			return
		}
	}
	if suspicion := (Finding{Instr: o.in, Need: o.need, Callee: o.callee, X: f.X, Y: f.Y}); (!f.Definite || o.cond == ir.NonZero) && se.suspect(s, o, &suspicion) {
		if se.report(suspicion); suspicion.Doubt == "" {
			return
		}
	}
	if !f.Definite || o.cond == ir.NonNil {
		se.deferToCallers(s, o)
	}
}

// attainable reports whether the rest of the path allows the value at which a goal fails.
func (se *searcher) attainable(s *state.State, g goal) bool {
	s = se.space.Borrow(s)
	defer se.space.Return(s)
	if g.cond == ir.NonZero {
		return s.Equate(g.x, term{}, zone.Loose) && s.Saturate() && s.Coherent()
	}
	return s.Assume(g.y.Plus(1), g.x, zone.Loose) && s.Saturate() && s.Coherent()
}

// evidence returns the tag of the nil or the bound that lets the goal fail, and by how much it does.
func (g goal) evidence(s *state.State) (state.Tag, int64) {
	switch g.cond {
	case ir.NonNil:
		if info := s.Info(g.x); info.Nil == nilness.Nil && info.NilTag > state.Tested {
			return info.NilTag, 0
		}
	case ir.NonZero:
		switch r := s.Range(g.x); {
		case r.Lo == 0 && r.Hi == 0:
			return max(r.LoTag, r.HiTag), 0
		case r.Lo == 0 && r.LoTag > state.Tested:
			return r.LoTag, 0
		case r.Hi == 0 && r.HiTag > state.Tested:
			return r.HiTag, 0
		}
	case ir.LessEq:
		d := s.Diff(g.x, g.y)
		if d.Lo > 0 {
			if d.LoTag == zone.Loose && d.Lo == d.Hi {
				return d.HiTag, d.Lo
			}
			return d.LoTag, d.Lo
		}
		x, y := s.Bounds(g.x), s.Bounds(g.y)
		// Two separate ranges do not say that both extremes occur together.
		related := x.Lo == x.Hi || y.Lo == y.Hi || d.Hi < interval.Sub(x, y).Hi
		if related && d.HiTag > state.Tested && (d.Hi < interval.Inf || summary.KindOf(d.HiTag) == summary.Parsed) {
			return d.HiTag, d.Hi
		}
	}
	return zone.Loose, 0
}

// report keeps the best finding for each check.
func (se *searcher) report(f Finding) {
	i := slices.IndexFunc(se.findings, func(old Finding) bool { return old.Instr == f.Instr })
	switch {
	case i < 0:
		se.findings = append(se.findings, f)
	case f.Doubt == "" && (se.findings[i].Doubt != "" || len(f.Path) < len(se.findings[i].Path)),
		f.Witness == nil && se.findings[i].Witness != nil && se.findings[i].Doubt != "":
		se.findings[i] = f
	}
}

// deferToCallers makes a precondition of an obligation whose operands the caller supplies.
func (se *searcher) deferToCallers(s *state.State, o obligation) {
	if len(se.needs) >= maxNeeds || o.cond == ir.True || o.in.Mode == ir.CallDefer || !s.FromEntry(o.x) || !s.FromEntry(o.y) ||
		o.x.Var != 0 && o.y.Var != 0 && s.Source(o.x).Var == s.Source(o.y).Var && o.x.Var != o.y.Var || // the invariant of one object
		slices.ContainsFunc(se.needs, func(n summary.Need) bool {
			return n.Where.Instr == o.in && (o.need == nil || n.Cond == o.need.Cond && n.Where.Next == o.need.Where && n.Field == o.need.Field)
		}) {
		return
	}
	operand := o.y
	if operand.Var == 0 {
		operand = o.x
	}
	inputs := s.Roots[:len(se.fn.inputs)]
	n := summary.Need{Cond: o.cond, Where: &summary.Where{Func: se.fn.Func, Instr: o.in}}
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
	h := se.history(s, zone.Loose, o.in)
	n.Conditional = n.Conditional || h.foreign > 0 || h.looping && o.cond == ir.NonNil
	if r := o.operand(); se.fn.Regs[r].Kind == ir.RegPhi || o.cond == ir.LessEq && (s.Guarded(o.y) || s.Derived(o.y)) {
		n.Conditional = true // other paths bring other values, or the function makes its own test
	}
	atEntry := se.space.Borrow(s)
	defer se.space.Return(atEntry)
	atEntry.Rewind()
	n.State = se.space.Project(atEntry, append(slices.Clone(inputs), o.x, o.y)).Clone()
	n.State.Detach(false)
	se.needs = append(se.needs, n)
}

// fieldName returns the field that r, or its length, was read from.
func (f *function) fieldName(r ir.Reg) string {
	if field := f.fieldOf(r); field != nil {
		return field.Field.Name()
	}
	return ""
}

// fieldOf returns the OpField or OpFieldAddr that r, or its length, was read by.
func (f *function) fieldOf(r ir.Reg) *ir.Instr {
	for def := f.Regs[r].Def; def != nil; def = f.Regs[def.Args[0]].Def {
		switch def.Op {
		case ir.OpField, ir.OpFieldAddr:
			return def
		case ir.OpLoad, ir.OpLen, ir.OpCap, ir.OpCopy, ir.OpConvert:
		default:
			return nil
		}
	}
	return nil
}

// Findings returns the evidence against the operations of fn that are not proved.
// Weak evidence costs more to confirm, and is left out unless weak is set.
func (p *Package) Findings(fn *ir.Func, weak bool) []Finding {
	f := p.analysed(fn)
	if f == nil {
		return nil
	}
	findings := slices.Clone(f.findings)
	for i := range findings {
		if x := &findings[i]; x.habit != nil && p.habits[x.habit] == 1 {
			x.Doubt = ""
		}
	}
	findings = slices.DeleteFunc(findings, func(x Finding) bool { return x.Doubt != "" && !weak })
	if slices.ContainsFunc(findings, func(x Finding) bool { return x.Doubt == "" }) && !f.Test {
		// What callers pass and what fields hold may rule out a path, but add no evidence.
		var confirmed []Finding
		for _, r := range p.runsOf(f) {
			confirmed = append(confirmed, p.research(f, r.input, nil)...)
		}
		for i := range findings {
			x := &findings[i]
			if x.Doubt == "" && !slices.ContainsFunc(confirmed, func(y Finding) bool { return y.Instr == x.Instr && (y.Doubt == "" || y.habit != nil) }) {
				x.Doubt = "the package's own callers and constructors avoid it"
			}
		}
	}
	findings = p.addLateTests(f, findings, weak)
	if len(findings) == 0 {
		return nil
	}
	outcomes := p.Outcomes(fn)
	return slices.DeleteFunc(findings, func(x Finding) bool {
		return (x.Need == nil || outcomes[x.Instr.Index] != 0) && outcomes[x.Instr.Index]&MayFail == 0
	})
}

// research searches f again, assuming the invariants of fields.
func (p *Package) research(f *function, input *state.State, visit Visitor) (findings []Finding) {
	p.guard(f.Func, func() {
		defer p.space.Release(p.space.Mark())
		pr := p.newProver(f, general{p})
		if pr.solve(input).coarse || pr.invariants == nil {
			return
		}
		se := p.newSearcher(f, pr.invariants)
		fields := *p.fields
		fields.constructed = true
		se.fields, se.visitor = &fields, visit
		se.search(input)
		findings = se.findings
	})
	return findings
}

