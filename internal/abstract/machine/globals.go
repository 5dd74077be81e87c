package machine

import (
	"github.com/absvet/absvet/internal/abstract/domain/interval"
	"github.com/absvet/absvet/internal/abstract/domain/nilness"
	"github.com/absvet/absvet/internal/abstract/domain/zone"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/ir"
)

// An initial is what holds of a global that only its own initialiser writes.
type initial struct {
	bounds interval.Interval
	nonNil bool
}

// findInitialValues describes the globals that are stored to once, by the package initialiser.
func (p *Package) findInitialValues() {
	p.globals = map[*ir.Global]initial{}
	stores := map[*ir.Global]int{}
	for _, fn := range p.Program.Funcs {
		if fn.Test {
			continue
		}
		if isInitializer(fn) {
			p.early = p.findEarlyReads(fn)
		}
		for in := range fn.Instructions() {
			if in.Op == ir.OpStore && fn.Regs[in.Args[0]].Kind == ir.RegGlobal {
				g := fn.Regs[in.Args[0]].Global
				if stores[g]++; isInitializer(fn) && p.Effects.Global(g) != 0 {
					p.globals[g] = p.describe(fn, in.Args[1])
				}
			}
		}
	}
	for g, n := range stores {
		if n > 1 {
			delete(p.globals, g)
		}
	}
}

func isInitializer(fn *ir.Func) bool { return fn.Init && fn.Object == nil }

// describe returns what the instruction that defines r says of its value.
func (p *Package) describe(fn *ir.Func, r ir.Reg) initial {
	info := &fn.Regs[r]
	v := initial{bounds: interval.Top()}
	s := new(state.State)
	s.Reset()
	if info.Def == nil {
		if v.nonNil = info.Kind == ir.RegFunc || info.Kind == ir.RegGlobal; info.Kind == ir.RegConst {
			m := Machine{Package: p}
			v.bounds = s.Bounds(m.constant(s, info.Const, info.Shape))
		}
		return v
	}
	switch def := info.Def; def.Op {
	case ir.OpAlloc, ir.OpMakeMap, ir.OpMakeChan, ir.OpClosure, ir.OpBox, ir.OpFieldAddr, ir.OpIndexAddr:
		v.nonNil = true
	case ir.OpCopy:
		return p.describe(fn, def.Args[0])
	case ir.OpMakeSlice:
		v = initial{bounds: p.describe(fn, def.Args[0]).bounds, nonNil: true}
	case ir.OpSlice:
		v.bounds = interval.Sub(p.describe(fn, def.Args[2]).bounds, p.describe(fn, def.Args[1]).bounds)
		v.nonNil = p.describe(fn, def.Args[0]).nonNil
	case ir.OpConvert:
		if ir.HoldsBytes(info.Type) && fn.Regs[def.Args[0]].Shape.Class == ir.String {
			v = initial{bounds: p.describe(fn, def.Args[0]).bounds, nonNil: true}
		}
	case ir.OpCall:
		if def.Callee == nil || len(def.Callee.Blocks) > 0 || len(def.Dsts) != 1 {
			break
		}
		if sum := p.External(def.Callee.Object); sum != nil && sum.Joined != nil {
			result := sum.Joined.Roots[len(sum.Joined.Roots)-1]
			v = initial{bounds: sum.Joined.Bounds(result), nonNil: sum.Joined.Info(result).Nil == nilness.NonNil}
		}
	}
	return v
}

// assumeInitial applies to v, just loaded from g, what is known of g's only value.
func (m *Machine) assumeInitial(s *state.State, v term, g *ir.Global) bool {
	if m.Tracer != nil && v.Var != 0 && s.Info(v).Nil == nilness.Top && ir.IsError(g.Type) {
		s.Info(v).Nil = nilness.NonNil // a sentinel, though anybody could assign to it
	}
	value, ok := m.globals[g]
	if !ok || m.early[g] && m.Tracer == nil || m.fn.Test || isInitializer(m.fn.Func) {
		return true
	}
	return s.Within(v, exactly(value.bounds)) && (!value.nonNil || s.AssumeNil(v, false, zone.Loose))
}
