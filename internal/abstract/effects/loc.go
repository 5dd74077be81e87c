// Package effects says which memory an instruction or a call may write.
//
// Memory is divided into classes of locations by what Go's type rules keep
// apart: a field never overlaps a field of another name, an element of a slice
// or a value of another kind. A variable whose address is used only to load
// and store it, in its own function or in closures, is a class of its own.
// Each function gets the set of classes that it writes, its callees included.
package effects

import (
	"go/types"
	"slices"

	"github.com/absvet/absvet/internal/ir"
)

// A Loc is a class of memory locations: an owner, a name and the class of the
// values stored. Without an owner it means the same in every package.
type Loc uint64

const (
	classBits = 4
	nameMask  = 1<<32 - 1<<classBits

	plain   Loc = 0 << classBits // the target of a pointer of unknown origin
	element Loc = 1 << classBits
	entry   Loc = 2 << classBits
	global  Loc = 3 << classBits // never stored: it reserves the names below it

	// Wild overlaps all memory that has no owner.
	Wild = plain | Loc(ir.Opaque)
	// MapEntry is the entries of all maps, and their number.
	MapEntry = entry | Loc(ir.Map)
)

// Hash returns the 32-bit FNV-1a hash of s.
func Hash(s string) uint32 {
	h := uint32(2166136261)
	for i := range len(s) {
		h = (h ^ uint32(s[i])) * 16777619
	}
	return h
}

// Plain returns the class of the target of a pointer.
func Plain(c ir.Class) Loc { return plain | Loc(c) }

// Element returns the class of the elements of arrays and slices.
func Element(c ir.Class) Loc { return element | Loc(c) }

// Field returns the class of a struct's field. It depends on the name and the
// index alone, which conversion and instantiation both preserve. The index has
// bits of its own, so that two fields of one struct never share a class.
func Field(v *types.Var, index int, c ir.Class) Loc {
	name := (Loc(Hash(v.Name()))<<16 | Loc(index+4)&0xfff<<classBits) & nameMask
	return name | Loc(c)
}

// MaxFields is how many fields of one struct have distinct classes.
const MaxFields = 0xfff - 4

// Class returns the class of the values stored.
func (l Loc) Class() ir.Class { return ir.Class(l & (1<<classBits - 1)) }

// Owner returns the variable that the location is part of, or 0.
func (l Loc) Owner() Owner { return Owner(l >> 32) }

// In returns l as a part of the variable o.
func (l Loc) In(o Owner) Loc { return l&(1<<32-1) | Loc(o)<<32 }

// IsPlain reports whether the location is a whole variable or the target of an unknown pointer.
func (l Loc) IsPlain() bool { return l&nameMask == plain }

// IsElement reports whether the location is an element of an array or a slice.
func (l Loc) IsElement() bool { return l&nameMask == element }

// IsField reports whether the location is a field.
func (l Loc) IsField() bool { return l&nameMask > global }

// OtherField reports whether l and o are two different fields. Generic code and
// its callers give one field different classes of value, so those do not count.
func (l Loc) OtherField(o Loc) bool { return l.IsField() && o.IsField() && l&nameMask != o&nameMask }

// Aggregate reports whether the location may contain others.
func (l Loc) Aggregate() bool {
	c := l.Class()
	return c == ir.Struct || c == ir.Array || c == ir.Opaque
}

// Clobbers reports whether a write to l may change a value held at cell.
func (l Loc) Clobbers(cell Loc) bool {
	switch {
	case l.Owner() != cell.Owner():
		return false
	case l == MapEntry || cell == MapEntry:
		return l == cell || l == Wild
	case l.Aggregate() || cell.Aggregate():
		return true
	}
	return l == cell || l.Class() == cell.Class() && (l.IsPlain() || cell.IsPlain())
}

// maxWrites bounds the size of a Set.
const maxWrites = 48

// A Set is what a piece of code may write.
type Set struct {
	Locs []Loc // sorted
	// Anything says that it may run unknown code or synchronise, after which
	// all memory that other code can reach may differ.
	Anything bool
	// Hidden says that it not only may, but plausibly does write more than Locs.
	// It guides the search for evidence and plays no part in proofs.
	Hidden bool
	// Spawns says that it may start a goroutine, as any code outside the package may.
	Spawns bool
	// Puns says that it makes a pointer of the wrong type for its memory, which it may return.
	Puns bool
}

// Empty reports whether nothing is written.
func (s *Set) Empty() bool { return !s.Anything && len(s.Locs) == 0 }

// Clobbers reports whether one of s.Locs may change a value held at cell.
func (s *Set) Clobbers(cell Loc) bool {
	for _, l := range s.Locs {
		if l.Clobbers(cell) {
			return true
		}
	}
	return false
}

func (s *Set) add(l Loc) {
	i, found := slices.BinarySearch(s.Locs, l)
	switch {
	case found:
	case len(s.Locs) < maxWrites:
		s.Locs = slices.Insert(s.Locs, i, l)
	default:
		s.Anything, s.Hidden = true, true
	}
}

// Union adds o to s.
func (s *Set) Union(o *Set) {
	s.Anything = s.Anything || o.Anything
	s.Hidden = s.Hidden || o.Hidden
	s.Puns = s.Puns || o.Puns
	s.Spawns = s.Spawns || o.Spawns
	if len(s.Locs) == 0 && len(o.Locs) <= maxWrites {
		s.Locs = append(s.Locs, o.Locs...)
		return
	}
	for _, l := range o.Locs {
		s.add(l)
	}
}

// Exported returns the part of s that another package can observe.
func (s *Set) Exported() Set {
	n, _ := slices.BinarySearch(s.Locs, Loc(1)<<32)
	return Set{Locs: s.Locs[:n], Anything: s.Anything, Hidden: s.Hidden, Puns: s.Puns}
}
