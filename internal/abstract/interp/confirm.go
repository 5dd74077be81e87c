package interp

import (
	"slices"

	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/ir"
)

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
		} else if x.field != nil && x.Doubt == "" && p.blamed[x.field] != x.Instr {
			x.Doubt = "another finding has the same cause"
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

// habit returns the function whose nil or -1 a weak finding uses unchecked, if nothing else is in doubt.
func (se *searcher) habit(o obligation, f *Finding, h history) *ir.Func {
	why := se.Reason(f.Tag)
	if !summary.IsWeak(f.Tag) || why.Callee == nil || len(why.Instr.Dsts) != 1 && f.Kind != summary.NotFound {
		return nil
	}
	// Inside a package, callers tend to know what they will find.
	if !se.fn.public() || slices.ContainsFunc(why.Instr.Args, func(r ir.Reg) bool {
		return !se.fn.Regs[r].Kind.Static() && se.fn.Regs[r].Shape.Class != ir.Pointer && !se.fn.fromOutside(r) && !se.fn.ofGlobal(r)
	}) {
		return nil
	}
	direct := false
	if f.Kind == summary.Source && len(why.Callee.Blocks) > 0 {
		inner := se.Reason(why.Inner)
		direct = inner != nil && inner.Instr != nil && inner.Instr.Op == ir.OpReturn
	}
	if class := se.fn.regs[why.Instr.Dst()].shape.Class; !direct && f.Kind != summary.NotFound || class == ir.Slice || class == ir.String {
		return nil
	}
	if o.need == nil && slices.ContainsFunc(o.in.Args, se.fn.sums) || h.guards+h.exits > 0 || h.guessed || o.guessed || o.need != nil && o.need.Conditional {
		return nil
	}
	return why.Callee
}

// countHabits counts the functions that trust each callee, and finds the first finding on each field.
func (p *Package) countHabits(f *function) {
	for i, x := range f.findings {
		if first := p.blamed[x.field]; x.field != nil && x.Doubt == "" && !f.Test && (first == nil || ir.ComparePos(p.Program.Fset, x.Instr.Pos, first.Pos) < 0) {
			p.blamed[x.field] = x.Instr
		}
		if x.habit != nil && !f.Test && !slices.ContainsFunc(f.findings[:i], func(y Finding) bool { return y.habit == x.habit }) {
			p.habits[x.habit]++
		}
	}
}
