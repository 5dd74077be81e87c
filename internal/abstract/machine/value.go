package machine

import (
	"go/constant"
	"hash/fnv"

	"github.com/absvet/absvet/internal/abstract/domain/interval"
	"github.com/absvet/absvet/internal/abstract/domain/nilness"
	"github.com/absvet/absvet/internal/abstract/domain/zone"
	"github.com/absvet/absvet/internal/abstract/effects"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/ir"
)

// set gives register r its value.
func (m *Machine) set(s *state.State, r ir.Reg, v term) {
	if r != ir.NoReg {
		m.Vals[r] = v
		m.originate(s, r)
	}
}

// originate links the value of r to r, for queries of the points-to analysis.
func (m *Machine) originate(s *state.State, r ir.Reg) {
	class := m.fn.Facts[r].Shape.Class
	if v := m.Vals[r]; v.Var != 0 && (class == ir.Pointer || class == ir.Slice || class == ir.Map || class == ir.Chan) && s.Info(v).Origin == ir.NoReg {
		s.Info(v).Origin = r
	}
}

// Unknown returns any value that register r can hold.
func (m *Machine) Unknown(s *state.State, r ir.Reg) term {
	v := m.Maker.Unknown(s, m.fn.Facts[r].Shape)
	m.set(s, r, v)
	return v
}

func (m *Machine) UnknownResults(s *state.State, in *ir.Instr) {
	for _, r := range in.Dsts {
		if r != ir.NoReg {
			m.Unknown(s, r)
		}
	}
}

// nonNil returns a new value for register r that is not nil.
func (m *Machine) nonNil(s *state.State, r ir.Reg) term {
	v := m.Unknown(s, r)
	s.Info(v).Nil = nilness.NonNil
	return v
}

// Value returns the value of register r.
func (m *Machine) Value(s *state.State, r ir.Reg) term {
	info := &m.fn.Regs[r]
	if !info.Kind.Static() {
		return m.Vals[r]
	}
	var k state.Key
	facts := state.Info{Nil: nilness.NonNil}
	switch info.Kind {
	case ir.RegConst:
		return m.constant(s, info.Const, info.Shape)
	case ir.RegGlobal:
		k = state.Key{Op: state.OpGlobal, Aux: uint64(info.Global.Index)}
		facts.Site, facts.Origin = -int32(info.Global.Index)-1, r
	case ir.RegFunc:
		facts.Dyn = int32(info.Func.Index) + 1
		return s.New(zone.Range{Interval: interval.Top()}, facts)
	}
	if v, ok := s.Lookup(k); ok {
		if s.AssumeNil(v, false, zone.Loose); v.Var != 0 {
			s.Info(v).Site = facts.Site
		}
		return v
	}
	return s.Define(k, s.New(zone.Range{Interval: interval.Top()}, facts))
}

func exactly(r interval.Interval) zone.Range {
	return zone.Range{Interval: r, LoTag: zone.Exact, HiTag: zone.Exact}
}

// constant returns the value c, or the zero value if c is nil.
func (m *Machine) constant(s *state.State, c constant.Value, shape ir.Shape) term {
	switch {
	case c == nil:
		return term{}
	case shape.Class == ir.Bool:
		return state.Truth(constant.BoolVal(c))
	case shape.Class == ir.Int:
		c = constant.ToInt(c)
		n, exact := constant.Int64Val(c)
		r := interval.Of(n)
		if exact && zone.Small(n) {
			return zone.Const(n)
		} else if !exact {
			u, _ := constant.Uint64Val(c)
			r = interval.OfUint(u)
		}
		return s.New(exactly(r), state.Info{Nil: nilness.Top})
	case shape.Class == ir.String && c.Kind() == constant.String:
		return m.text(s, constant.StringVal(c))
	case shape.Class == ir.Float && constant.Sign(c) == 0:
		return term{}
	}
	return m.Maker.Unknown(s, shape)
}

// maxNamedText bounds the constant strings that are worth recognising again.
const maxNamedText = 128

// text returns a constant string.
func (m *Machine) text(s *state.State, text string) term {
	if text == "" {
		return term{}
	}
	info := state.Info{Nil: nilness.Top, Flags: state.Sized}
	length := exactly(interval.Of(int64(len(text))))
	if len(text) > maxNamedText {
		return s.New(length, info)
	}
	// Each mention of a constant is one value.
	digest := fnv.New64a()
	digest.Write([]byte(text))
	k := state.Key{Op: state.OpStatic, Aux: digest.Sum64(), A: zone.Const(int64(len(text)))}
	if v, ok := s.Lookup(k); ok {
		return v
	}
	info.Text = effects.Hash(text)
	return s.Define(k, s.New(length, info))
}

// Written returns the value of r where the code hands it on: to a block, a
// call, a caller or memory. A constant then becomes evidence.
func (m *Machine) Written(s *state.State, r ir.Reg, at Origin) term {
	v := m.Value(s, r)
	if m.Round != nil && v.Var == 0 && m.fn.Facts[r].Shape.Class == ir.Int {
		return s.Number(m.Round(s.Bounds(v)).Meet(state.IntType(m.fn.Facts[r].Shape).Range()))
	}
	if m.Tracer == nil || v.Var != 0 {
		return v
	}
	shape := m.fn.Facts[r].Shape
	if shape.Class == ir.Bool || m.fn.Regs[r].Kind != ir.RegConst {
		return v
	}
	at.Value = r
	switch v.Off {
	case 0:
		return m.Maker.Zero(s, shape, m.Tracer.Trace(s, summary.Source, at))
	case -1:
		tag := m.Tracer.Trace(s, summary.Source, at)
		return s.New(zone.Range{Interval: interval.Of(-1), LoTag: tag, HiTag: tag}, state.Info{Nil: nilness.Top})
	}
	return v
}
