package lattice

import (
	"iter"
	"math/bits"
	"slices"
)

// A Set is an element of the powerset of the small natural numbers, ordered by
// inclusion. Its zero value is the empty set.
type Set struct {
	words []uint64 // missing words are zero
}

// SetOf returns the set of the given members.
func SetOf(members ...int) Set {
	if len(members) == 0 {
		return Set{}
	}
	words := make([]uint64, slices.Max(members)/64+1)
	for _, m := range members {
		words[m/64] |= 1 << (m % 64)
	}
	return Set{words}
}

func (s Set) word(i int) uint64 {
	if i < len(s.words) {
		return s.words[i]
	}
	return 0
}

// Has reports whether m is a member of s.
func (s Set) Has(m int) bool { return s.word(m/64)&(1<<(m%64)) != 0 }

// All yields the members in increasing order.
func (s Set) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, w := range s.words {
			for ; w != 0; w &= w - 1 {
				if !yield(64*i + bits.TrailingZeros64(w)) {
					return
				}
			}
		}
	}
}

// Leq reports whether s is a subset of t.
func (s Set) Leq(t Set) bool {
	for i, w := range s.words {
		if w&^t.word(i) != 0 {
			return false
		}
	}
	return true
}

// Join returns the union of s and t.
func (s Set) Join(t Set) Set { return s.combine(t, func(x, y uint64) uint64 { return x | y }) }

// Meet returns the intersection of s and t.
func (s Set) Meet(t Set) Set { return s.combine(t, func(x, y uint64) uint64 { return x & y }) }

// Minus returns the members of s that are not in t.
func (s Set) Minus(t Set) Set { return s.combine(t, func(x, y uint64) uint64 { return x &^ y }) }

// combine applies op word by word. It returns s itself if nothing changes, as is usual.
func (s Set) combine(t Set, op func(x, y uint64) uint64) Set {
	n := max(len(s.words), len(t.words))
	i := 0
	for i < n && op(s.word(i), t.word(i)) == s.word(i) {
		i++
	}
	if i == n {
		return s
	}
	words := make([]uint64, n)
	for copy(words, s.words); i < n; i++ {
		words[i] = op(words[i], t.word(i))
	}
	return Set{words}
}
