package suspect

import (
	"github.com/absvet/absvet/internal/abstract/domain/interval"
	"github.com/absvet/absvet/internal/abstract/domain/nilness"
	"github.com/absvet/absvet/internal/abstract/domain/zone"
	"github.com/absvet/absvet/internal/abstract/machine"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/ir"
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
	Note    string // what Witness shows, if its kind does not tell
	// LateTest is set if the evidence is only that this later comparison tests the operand.
	LateTest *ir.Instr
}

// A Branch is the edge out of Block on which its condition is Holds.
type Branch struct {
	Block *ir.Block
	Holds bool
	// Detour says that the other edge leads to the operation too.
	Detour bool
}

// An obligation is a goal at a check, or at a call with a precondition.
type obligation struct {
	machine.Goal
	in      *ir.Instr
	need    *summary.Need
	callee  *ir.Func
	guessed bool // the callee reaches the operation only if its arguments pass tests that nothing here decides
}

func (se *searcher) Check(s *state.State, in *ir.Instr, x, y term) {
	se.judge(s, obligation{Goal: machine.NewGoal(in.Cond, x, y), in: in})
}

// judge looks for evidence against an obligation. Without any, it may pass the obligation on to callers.
func (se *searcher) judge(s *state.State, o obligation) {
	outcome := o.Outcome(s)
	if outcome&machine.MayFail == 0 {
		return
	}
	f := Finding{Instr: o.in, Need: o.need, Callee: o.callee, Definite: outcome == machine.MayFail, X: s.Bounds(o.X), Y: s.Bounds(o.Y)}
	f.Tag, f.Excess = evidence(s, o.Goal)
	f.Kind = summary.KindOf(f.Tag)
	if f.Tag == zone.Exact && f.Definite {
		f.Kind = summary.Source
	}
	if f.Kind != summary.NoEvidence && (f.Definite || se.attainable(s, o.Goal)) {
		f.Path, f.Doubt = se.history(s, f.Tag).path, se.doubt(o, &f)
		f.Literal = f.Definite && o.need != nil && !o.guessed && !o.need.Conditional && o.literal(se.fn)
		if f.Literal {
			f.Doubt = ""
		}
		if se.report(f); f.Doubt == "" || f.Definite && f.Kind != summary.Source {
			return
		}
	}
	if suspicion := (Finding{Instr: o.in, Need: o.need, Callee: o.callee, X: f.X, Y: f.Y}); (!f.Definite || o.Cond == ir.NonZero || o.Cond == ir.True) && se.byRole(s, o, &suspicion) {
		if se.report(suspicion); suspicion.Doubt == "" {
			return
		}
	}
	if !f.Definite || o.Cond == ir.NonNil {
		se.deferToCallers(s, o)
	}
}

// attainable reports whether the rest of the path allows the value at which a goal fails.
func (se *searcher) attainable(s *state.State, g machine.Goal) bool {
	s = se.Space.Borrow(s)
	defer se.Space.Return(s)
	if g.Cond == ir.NonZero {
		return s.Equate(g.X, term{}, zone.Loose) && s.Saturate() && s.Coherent()
	}
	return s.Assume(g.Y.Plus(1), g.X, zone.Loose) && s.Saturate() && s.Coherent()
}

// evidence returns the tag of the nil or the bound that lets the goal fail, and by how much it does.
func evidence(s *state.State, g machine.Goal) (state.Tag, int64) {
	switch g.Cond {
	case ir.NonNil:
		if info := s.Info(g.X); info.Nil == nilness.Nil && info.NilTag > state.Tested {
			return info.NilTag, 0
		}
	case ir.NonZero:
		switch r := s.Range(g.X); {
		case r.Lo == 0 && r.Hi == 0:
			return max(r.LoTag, r.HiTag), 0
		case r.Lo == 0 && r.LoTag > state.Tested:
			return r.LoTag, 0
		case r.Lo < 0 && r.Hi > 0 && summary.KindOf(r.LoTag) == summary.Parsed:
			return r.LoTag, 0
		case r.Hi == 0 && r.HiTag > state.Tested:
			return r.HiTag, 0
		}
	case ir.LessEq:
		d := s.Diff(g.X, g.Y)
		if d.Lo > 0 {
			if d.LoTag == zone.Loose && d.Lo == d.Hi {
				return d.HiTag, d.Lo
			}
			return d.LoTag, d.Lo
		}
		x, y := s.Bounds(g.X), s.Bounds(g.Y)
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
	switch i, ok := se.found[f.Instr]; {
	case !ok:
		se.found[f.Instr] = len(se.findings)
		se.findings = append(se.findings, f)
	case f.Doubt == "" && (se.findings[i].Doubt != "" || len(f.Path) < len(se.findings[i].Path)),
		f.Witness == nil && se.findings[i].Witness != nil && se.findings[i].Doubt != "":
		se.findings[i] = f
	}
}

// operand returns the register that an obligation is about, or NoReg.
func (o obligation) operand() ir.Reg {
	if o.need != nil && (o.need.Field != "" || o.need.Cond == ir.LessEq) {
		return ir.NoReg
	}
	return o.subject()
}

// subject is operand, but also gives the argument of which a precondition bounds some part.
func (o obligation) subject() ir.Reg {
	switch {
	case o.need == nil:
		return o.in.Args[len(o.in.Args)-1]
	case o.in.Callee != nil:
		return o.in.Args[o.need.Arg]
	}
	return ir.NoReg
}

// kind says how the operation behind an obligation fails.
func (o obligation) kind(f *function) ir.OpKind {
	if o.need != nil {
		return o.need.Kind
	}
	return f.Ops[o.in.Operation].Kind
}
