package pointsto

import (
	"iter"
	"math/bits"
	"slices"
)

// A set is a sparse bit vector: its non-zero words, in increasing order.
// Most sets have one or two words, so a slice is both smaller and faster than
// the linked blocks of x/tools' intsets.
type set[T ~int32] []word

type word struct {
	index int32
	bits  uint64
}

// search returns the position of the first word whose index is at least index.
func (s set[T]) search(index int32) int {
	lo, hi := 0, len(s)
	for lo < hi {
		if mid := (lo + hi) / 2; s[mid].index < index {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	return lo
}

func wordOf[T ~int32](x T) word { return word{int32(x) >> 6, 1 << (x & 63)} }

func (s set[T]) has(x T) bool {
	w := wordOf(x)
	i := s.search(w.index)
	return i < len(s) && s[i].index == w.index && s[i].bits&w.bits != 0
}

// insert adds x and reports whether it was absent.
func (s *set[T]) insert(x T) bool {
	w := wordOf(x)
	i := s.search(w.index)
	if i == len(*s) || (*s)[i].index != w.index {
		*s = slices.Insert(*s, i, w)
		return true
	}
	absent := (*s)[i].bits&w.bits == 0
	(*s)[i].bits |= w.bits
	return absent
}

// union adds the elements of t, which must not share memory with s.
func (s *set[T]) union(t set[T]) {
	old, extra, i := *s, 0, 0
	for _, w := range t {
		i = old.advance(i, w.index)
		if i < len(old) && old[i].index == w.index {
			old[i].bits |= w.bits
		} else {
			extra++
		}
	}
	if extra == 0 {
		return
	}
	// Merging from the back needs no second buffer.
	out := slices.Grow(old, extra)[:len(old)+extra]
	i = len(old) - 1
	for j, k := len(t)-1, len(out)-1; k > i; k-- {
		if i >= 0 && out[i].index >= t[j].index {
			if out[i].index == t[j].index {
				j--
			}
			out[k] = out[i]
			i--
		} else {
			out[k] = t[j]
			j--
		}
	}
	*s = out
}

// advance is search, given that the answer is at least i and usually near it.
func (s set[T]) advance(i int, index int32) int {
	for near := min(i+4, len(s)); i < near; i++ {
		if s[i].index >= index {
			return i
		}
	}
	return i + s[i:].search(index)
}

// minus appends to buf the elements of s that are not in t. buf may be s[:0].
func (s set[T]) minus(t, buf set[T]) set[T] {
	i := 0
	for _, w := range s {
		i = t.advance(i, w.index)
		if i < len(t) && t[i].index == w.index {
			w.bits &^= t[i].bits
		}
		if w.bits != 0 {
			buf = append(buf, w)
		}
	}
	return buf
}

// all yields the elements in increasing order.
func (s set[T]) all() iter.Seq[T] {
	return func(yield func(T) bool) {
		for _, w := range s {
			for b := w.bits; b != 0; b &= b - 1 {
				if !yield(T(w.index<<6 | int32(bits.TrailingZeros64(b)))) {
					return
				}
			}
		}
	}
}
