package zone_test

import (
	"fmt"
	"iter"
	"math/rand/v2"
	"testing"

	"github.com/absvet/absvet/internal/abstract/domain/interval"
	"github.com/absvet/absvet/internal/abstract/domain/zone"
	"github.com/absvet/absvet/internal/abstract/lattice/latticetest"
)

const (
	vars  = 4 // zero and three proper variables
	reach = 4 // a boxed zone keeps its variables within ±reach
)

// A point gives each variable a value.
type point [vars]int64

func (p point) at(t zone.Term) int64 { return p[t.Var] + t.Off }

// A constraint states x - y <= c.
type constraint struct {
	x, y zone.Term
	c    int64
}

func randomTerm(random *rand.Rand) zone.Term {
	return zone.Term{Var: zone.Var(random.IntN(vars)), Off: random.Int64N(3) - 1}
}

func randomConstraints(random *rand.Rand) []constraint {
	all := make([]constraint, random.IntN(7))
	for i := range all {
		all[i] = constraint{randomTerm(random), randomTerm(random), random.Int64N(6) - 1}
	}
	return all
}

// solutions yields the points of the box that satisfy all constraints.
func solutions(all []constraint) iter.Seq[point] {
	const side = 2*reach + 1
	return func(yield func(point) bool) {
	points:
		for n := range int64(side * side * side) {
			p := point{0, n%side - reach, n/side%side - reach, n/side/side - reach}
			for _, k := range all {
				if p.at(k.x)-p.at(k.y) > k.c {
					continue points
				}
			}
			if !yield(p) {
				return
			}
		}
	}
}

// An element presents a zone as an immutable lattice value. It is the bottom if Zone is nil.
type element struct{ *zone.Zone }

func build(bounds interval.Interval, all []constraint) element {
	z := new(zone.Zone)
	z.Reset()
	for range vars - 1 {
		z.Fresh(zone.Range{Interval: bounds})
	}
	for _, k := range all {
		if !z.AssumeDiff(k.x, k.y, k.c, zone.Exact) {
			return element{}
		}
	}
	return element{z}
}

func boxed(all []constraint) element { return build(interval.Interval{Lo: -reach, Hi: reach}, all) }

// constraints returns the bound that a has on each difference.
func (a element) constraints() (all []constraint) {
	for x := range zone.Var(vars) {
		for y := range zone.Var(vars) {
			k := constraint{x: zone.Term{Var: x}, y: zone.Term{Var: y}}
			k.c, _ = a.Upper(k.x, k.y)
			all = append(all, k)
		}
	}
	return all
}

func (a element) String() string { return fmt.Sprint(a.Zone) }

func (a element) Leq(b element) bool {
	if a.Zone == nil || b.Zone == nil {
		return a.Zone == nil
	}
	for _, k := range b.constraints() {
		if c, _ := a.Upper(k.x, k.y); c > k.c {
			return false
		}
	}
	return true
}

func (a element) Meet(b element) element {
	if a.Zone == nil || b.Zone == nil {
		return element{}
	}
	return build(interval.Top(), append(a.constraints(), b.constraints()...))
}

func (a element) Join(b element) element { return a.merge(b, new(zone.Merger)) }

func (a element) merge(b element, m *zone.Merger) element {
	switch {
	case a.Zone == nil:
		return b
	case b.Zone == nil:
		return a
	}
	out := new(zone.Zone)
	m.Merge(out, a.Zone, b.Zone, samePairs())
	return element{out}
}

func samePairs() []zone.Pair {
	pairs := make([]zone.Pair, vars)
	for v := range zone.Var(vars) {
		pairs[v] = zone.Pair{A: zone.Term{Var: v}, B: zone.Term{Var: v}}
	}
	return pairs
}

func samples(random *rand.Rand, n int) []element {
	all := []element{{}, build(interval.Top(), nil)}
	for range n {
		all = append(all, boxed(randomConstraints(random)), build(interval.Top(), randomConstraints(random)))
	}
	return all
}

func TestLaws(t *testing.T) { latticetest.Laws(t, samples(rand.New(rand.NewPCG(1, 2)), 15)) }

// Each bound is the greatest value that the difference really takes.
func TestAssumeIsSoundAndExact(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 3000 {
		all := randomConstraints(random)
		a := boxed(all)
		x, y := randomTerm(random), randomTerm(random)
		want := interval.Bottom()
		for p := range solutions(all) {
			want = want.Join(interval.Of(p.at(x) - p.at(y)))
		}
		got := interval.Bottom()
		if a.Zone != nil {
			got = a.Diff(x, y).Interval
		}
		if got != want {
			t.Fatalf("after %v, %v - %v is %v, want %v", all, x, y, got, want)
		}
	}
}

func TestMergeCoversRenamedOperands(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	var m zone.Merger
	for range 2000 {
		first, second := randomConstraints(random), randomConstraints(random)
		a, b := boxed(first), boxed(second)
		if a.Zone == nil || b.Zone == nil {
			continue
		}
		pairs := make([]zone.Pair, vars)
		for v := 1; v < vars; v++ {
			pairs[v] = zone.Pair{A: randomTerm(random), B: randomTerm(random)}
		}
		m.Widen, m.Intervals, m.Thresholds = random.IntN(2) == 0, random.IntN(4) == 0, []int64{0, 3}
		out := element{new(zone.Zone)}
		m.Merge(out.Zone, a.Zone, b.Zone, pairs)
		bounds := out.constraints()
		covers := func(all []constraint, side func(zone.Pair) zone.Term) {
			for p := range solutions(all) {
				for _, k := range bounds {
					if p.at(side(pairs[k.x.Var]))-p.at(side(pairs[k.y.Var])) > k.c {
						t.Fatalf("merging %v and %v by %v gives %v, which loses %v", a, b, pairs, out, p)
					}
				}
			}
		}
		covers(first, func(p zone.Pair) zone.Term { return p.A })
		covers(second, func(p zone.Pair) zone.Term { return p.B })
	}
}

// The solver stops when Merge reports no growth, so that must mean that the first operand covers the second.
func TestMergeReportsGrowth(t *testing.T) {
	all := samples(rand.New(rand.NewPCG(7, 8)), 100)
	for _, m := range []*zone.Merger{{}, {Widen: true}} {
		for _, a := range all {
			for _, b := range all {
				if a.Zone == nil || b.Zone == nil {
					continue
				}
				if grew := m.Merge(new(zone.Zone), a.Zone, b.Zone, samePairs()); grew == b.Leq(a) {
					t.Fatalf("merging %v and %v: grew = %t", a, b, grew)
				}
			}
		}
	}
}

func TestWideningEnds(t *testing.T) {
	m := &zone.Merger{Widen: true, Thresholds: []int64{-1, 0, 1, 8}}
	random := rand.New(rand.NewPCG(9, 10))
	grow := func(a element) element {
		if a.Zone == nil {
			return a
		}
		all := a.constraints()
		for i := range all {
			if all[i].c != interval.Inf {
				all[i].c += random.Int64N(2)
			}
		}
		return build(interval.Top(), all)
	}
	latticetest.Widening(t, samples(random, 100), func(a, b element) element { return a.merge(b, m) }, grow, 40)
}

func TestDifferencesPastTheLimitAreDropped(t *testing.T) {
	var z zone.Zone
	z.Reset()
	chain := make([]zone.Term, 30)
	for i := range chain {
		chain[i].Var = z.Fresh(zone.Range{Interval: interval.Top()})
		if i > 0 && !z.Assume(chain[i-1].Plus(1), chain[i], zone.Exact) {
			t.Fatalf("link %d is contradictory", i)
		}
	}
	if n := len(z.Edges); n > zone.MaxEdges || n < zone.MaxEdges/2 {
		t.Errorf("the zone has %d differences", len(z.Edges))
	}
	for i, x := range chain {
		for j, y := range chain {
			if c, _ := z.Upper(x, y); c < int64(i-j) {
				t.Errorf("x%d - x%d <= %d is claimed", i, j, c)
			}
		}
	}
}
