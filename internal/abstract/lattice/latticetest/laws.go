// Package latticetest is the suite of laws that every lattice and domain passes.
package latticetest

import (
	"testing"

	"github.com/absvet/absvet/internal/abstract/lattice"
)

// Laws checks the laws of [lattice.Element] on every triple of samples.
func Laws[T lattice.Element[T]](t *testing.T, samples []T) {
	t.Helper()
	equal := lattice.Equal[T]
	ordered, unordered := false, false
	for _, a := range samples {
		for _, b := range samples {
			require := func(law string, holds bool, more ...T) {
				if !holds {
					t.Fatalf("%s fails for %v", law, append([]T{a, b}, more...))
				}
			}
			join, meet := a.Join(b), a.Meet(b)
			ordered = ordered || a.Leq(b) && !b.Leq(a)
			unordered = unordered || !a.Leq(b) && !b.Leq(a)
			require("reflexivity", a.Leq(a))
			require("idempotence", equal(a.Join(a), a) && equal(a.Meet(a), a))
			require("join is an upper bound", a.Leq(join) && b.Leq(join))
			require("meet is a lower bound", meet.Leq(a) && meet.Leq(b))
			require("commutativity", equal(join, b.Join(a)) && equal(meet, b.Meet(a)))
			require("absorption", equal(a.Join(meet), a) && equal(a.Meet(join), a))
			require("the order agrees with join", a.Leq(b) == equal(join, b))
			for _, c := range samples {
				require("transitivity", !a.Leq(b) || !b.Leq(c) || a.Leq(c), c)
				require("join is least", join.Leq(c) == (a.Leq(c) && b.Leq(c)), c)
				require("meet is greatest", c.Leq(meet) == (c.Leq(a) && c.Leq(b)), c)
				require("associativity", equal(join.Join(c), a.Join(b.Join(c))) && equal(meet.Meet(c), a.Meet(b.Meet(c))), c)
			}
		}
	}
	if !ordered || !unordered {
		t.Fatal("the samples need both comparable and incomparable pairs to test anything")
	}
}

// Widening checks that widen covers both its operands, and that a chain of
// widenings grows at most limit times, however often grow enlarges it.
func Widening[T lattice.Element[T]](t *testing.T, samples []T, widen func(old, next T) T, grow func(T) T, limit int) {
	t.Helper()
	for _, a := range samples {
		for _, b := range samples {
			if w := widen(a, b); !a.Leq(w) || !b.Leq(w) {
				t.Fatalf("widening %v by %v gives %v, which does not cover both", a, b, w)
			}
		}
		for steps, at := 0, a; ; steps++ {
			next := widen(at, grow(at))
			if next.Leq(at) {
				break
			}
			if at = next; steps == limit {
				t.Fatalf("the chain from %v still grows after %d steps, at %v", a, limit, at)
			}
		}
	}
}
