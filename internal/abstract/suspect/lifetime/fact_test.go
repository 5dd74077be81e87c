package lifetime

import (
	"math/rand/v2"
	"testing"
)

// TestFactsAgreeWithValues takes the branches that concrete values of two
// parameters select, and requires that none is ever found impossible.
func TestFactsAgreeWithValues(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	decided := 0
	for range 2000 {
		x, s := &walker{table: new(Package).borrowTable()}, new(state)
		terms := []ref{x.number(0), x.intern(term{Kind: param}), x.intern(term{Kind: param, N: 1})}
		values := []int64{0, rng.Int64N(5) - 2, rng.Int64N(5) - 2}
		operand := func() (ref, int64) {
			i, offset := rng.IntN(len(terms)), rng.Int64N(5)-2
			return x.plus(terms[i], offset), values[i] + offset
		}
		for range 12 {
			a, left := operand()
			b, right := operand()
			r := rel(rng.IntN(4))
			cond, holds := x.compare(a, r, b), r.holds(left, right)
			if x.is(s, cond, true) || x.is(s, cond, false) {
				decided++
			}
			if !x.assume(s, x.condition(cond, holds)) {
				t.Fatalf("values %v: %d rel%d %d is %t, against the facts %v", values, left, r, right, holds, s.facts)
			}
			// The branch is remembered, also when it is spelled as a negation.
			if !x.is(s, x.compare(cond, equal, x.number(0)), !holds) {
				t.Fatalf("values %v: %d rel%d %d is not settled by its own branch", values, left, r, right)
			}
		}
	}
	if decided == 0 {
		t.Error("no comparison was ever decided")
	}
}
