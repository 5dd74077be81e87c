package machine

import (
	"github.com/absvet/absvet/internal/abstract/domain/interval"
	"github.com/absvet/absvet/internal/abstract/domain/zone"
	"github.com/absvet/absvet/internal/abstract/effects"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/ir"
)

// mapSize is the index at which a map's cells keep its length. No key has it; see entryOf.
const mapSize = 1<<58 + 1

// entryOf returns the place of m[k].
func (m *Machine) entryOf(s *state.State, in *ir.Instr) (state.Place, bool) {
	class := m.fn.Facts[in.Args[1]].Shape.Class
	comparable := class == ir.Int || class == ir.String || class == ir.Pointer // no NaN among them
	place := state.Place{Base: m.Value(s, in.Args[0]), Index: m.Value(s, in.Args[1]), Loc: effects.MapEntry}
	return place, comparable && place.Base.Var != 0 && m.fn.Facts[in.Args[0]].Shape.Class == ir.Map
}

// collection runs an instruction on a map, or a step of a range loop.
func (m *Machine) collection(s *state.State, in *ir.Instr) bool {
	switch in.Op {
	case ir.OpMakeMap:
		v := m.nonNil(s, in.Dst())
		s.Info(v).Site = int32(in.Dst())
	case ir.OpLookup:
		m.UnknownResults(s, in)
		if place, ok := m.entryOf(s, in); ok && in.Dst() != ir.NoReg {
			if v, known := s.Peek(place, m.fn.Facts[in.Dst()].Shape, m.Maker); known {
				if m.Tracer != nil && s.Info(v).NilTag > state.Tested {
					break // evidence of a miss belongs to the lookup that missed
				}
				m.set(s, in.Dst(), v)
				return m.typed(s, in.Dst())
			}
			s.Remember(place, m.Vals[in.Dst()], false)
		}
	case ir.OpUpdate:
		m.clobber(s, in)
		if place, ok := m.entryOf(s, in); ok {
			s.Remember(place, m.Value(s, in.Args[2]), false)
		}
	case ir.OpNext:
		return m.next(s, in)
	}
	return true
}

// next takes a step over a string or a map. What it says of the key holds only
// if there is one, so it is tied to ok by a comparison.
func (m *Machine) next(s *state.State, in *ir.Instr) bool {
	m.UnknownResults(s, in)
	ok, key, value := in.Dsts[0], in.Dsts[1], in.Dsts[2]
	if m.fn.Facts[in.Args[1]].Shape.Class != ir.String {
		if m.fn.Facts[in.Args[1]].Shape.Class == ir.Map && ok != ir.NoReg {
			// A map that yields an entry has one: count is 0 at the end, and otherwise at most its length.
			count := m.count(s, ir.NoReg)
			s.Assume(count, m.length(s, in.Args[1], ir.NoReg), zone.Loose)
			m.Vals[ok] = s.Less(term{}, count)
		}
		return true
	}
	x := m.Value(s, in.Args[1])
	at := s.Number(interval.Interval{Hi: m.Maker.MaxLen})
	s.Assume(at, x, zone.Loose)
	m.set(s, ok, s.Less(at, x))
	m.set(s, key, at)
	if value != ir.NoReg {
		m.Vals[value] = s.Number(interval.Interval{Hi: 0x10ffff})
	}
	return true
}
