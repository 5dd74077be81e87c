package state

import (
	"go/types"

	"github.com/absvet/absvet/internal/abstract/domain/interval"
	"github.com/absvet/absvet/internal/abstract/domain/nilness"
	"github.com/absvet/absvet/internal/abstract/domain/zone"
	"github.com/absvet/absvet/internal/ir"
)

// A Maker makes values of a given shape, for one target.
type Maker struct {
	// MaxLen bounds the length of strings, and of slices whose elements take memory.
	MaxLen int64
}

// NewMaker returns the Maker for a target whose int has the given size in bytes.
func NewMaker(intSize int64) Maker {
	if intSize < 8 {
		return Maker{1<<31 - 1}
	}
	return Maker{1 << 56} // no address space is larger
}

// IntType returns the integer type of a shape.
func IntType(shape ir.Shape) interval.Type {
	return interval.Type{Bits: shape.Bits, Signed: shape.Signed}
}

// Unknown returns any value of the shape. An integer's shape may lack its
// width. A slice's Bits are not zero if its elements may take no memory.
func (mk Maker) Unknown(s *State, shape ir.Shape) Term {
	r, info := interval.Top(), Info{Nil: nilness.Top}
	switch shape.Class {
	case ir.Bool:
		r = interval.Interval{Hi: 1}
	case ir.Int:
		if shape.Bits != 0 {
			r, info.intType = IntType(shape).Range(), uint8(packType(IntType(shape)))
		}
	case ir.String, ir.Slice:
		r, info.Flags = interval.Interval{Hi: mk.MaxLen}, Sized
		if shape.Bits != 0 && mk.MaxLen > 1<<31 {
			r.Hi = interval.Inf
		}
	}
	return s.New(zone.Range{Interval: r}, info)
}

// Zero returns the zero value of the shape, with tag as its evidence.
func (mk Maker) Zero(s *State, shape ir.Shape, tag Tag) Term {
	if tag <= Tested {
		return Term{}
	}
	r, info := zone.Range{Interval: interval.Top()}, Info{Nil: nilness.Nil, NilTag: tag}
	switch shape.Class {
	case ir.Int:
		return s.New(zone.Range{LoTag: tag, HiTag: tag}, Info{Nil: nilness.Top})
	case ir.String, ir.Slice:
		r, info.Flags = zone.Range{LoTag: tag, HiTag: tag}, Sized
	case ir.Struct, ir.Array:
		info.Nil, info.Flags = nilness.Top, Zeroed
	case ir.Bool, ir.Float, ir.Opaque:
		return Term{}
	}
	return s.New(r, info)
}

// ShapeOf returns the shape of t, as Unknown wants it.
func ShapeOf(t types.Type, sizes types.Sizes) ir.Shape {
	shape := ir.ShapeOf(t, sizes)
	if shape.Class == ir.Slice {
		if slice, ok := ir.Core(t).(*types.Slice); !ok || weightless(slice.Elem()) {
			shape.Bits = 1
		}
	}
	return shape
}

// weightless reports whether values of type t may take no memory.
func weightless(t types.Type) bool {
	if _, ok := types.Unalias(t).(*types.TypeParam); ok {
		return true
	}
	switch t := t.Underlying().(type) {
	case *types.Array:
		return t.Len() == 0 || weightless(t.Elem())
	case *types.Struct:
		for f := range t.Fields() {
			if !weightless(f.Type()) {
				return false
			}
		}
		return true
	}
	return false
}

// Cap returns the capacity of the slice x.
func (s *State) Cap(x Term) Term {
	k := Key{Op: OpCap, A: x}
	if v, ok := s.Lookup(k); ok || x.Var == 0 {
		return v
	}
	v := s.Number(interval.Interval{Hi: interval.Inf})
	s.Assume(x, v, zone.Loose)
	s.Info(v).Calls = s.Info(x).Calls
	return s.Define(k, v)
}
