package fixpoint_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/absvet/absvet/internal/abstract/fixpoint"
)

// A system has monotone equations over sets of 16 bits, with the empty set as bottom.
type system struct {
	graph
	keep, add [][]uint16 // by node and edge
	last      []uint16   // what the solver last told each node
}

const seed uint16 = 1

func randomSystem(random *rand.Rand, g graph) *system {
	s := &system{graph: g, keep: make([][]uint16, len(g)), add: make([][]uint16, len(g)), last: make([]uint16, len(g))}
	for v := range g {
		for range g[v] {
			s.keep[v] = append(s.keep[v], uint16(random.Uint32()|random.Uint32()))
			s.add[v] = append(s.add[v], 1<<random.IntN(32))
		}
	}
	return s
}

// flow is not distributive, and blocks the edge if nothing is kept.
func (s *system) flow(v, edge int, in uint16) uint16 {
	if in &= s.keep[v][edge]; in == 0 {
		return 0
	}
	return in | in&(in>>1)<<2 | s.add[v][edge]
}

// equation is the right-hand side for node w.
func (s *system) equation(w int, x []uint16) (in uint16) {
	if w == 0 {
		in = seed
	}
	for v := range s.graph {
		for edge, to := range s.graph[v] {
			if to == w {
				in |= s.flow(v, edge, x[v])
			}
		}
	}
	return in
}

func (s *system) naive() []uint16 {
	for x := make([]uint16, len(s.graph)); ; {
		next := make([]uint16, len(x))
		for v := range next {
			next[v] = s.equation(v, x)
		}
		if slices.Equal(x, next) {
			return x
		}
		x = next
	}
}

func (s *system) chaotic(random *rand.Rand) []uint16 {
	for x := make([]uint16, len(s.graph)); ; {
		nodes := random.Perm(len(x))
		i := slices.IndexFunc(nodes, func(v int) bool { return x[v] != s.equation(v, x) })
		if i < 0 {
			return x
		}
		x[nodes[i]] = s.equation(nodes[i], x)
	}
}

func (s *system) worklist() []uint16 {
	x := make([]uint16, len(s.graph))
	for work := []int{0}; len(work) > 0; work = work[1:] {
		v := work[0]
		if in := s.equation(v, x); in != x[v] {
			x[v] = in
			work = append(work, s.graph[v]...)
		}
	}
	return x
}

func (*system) Bottom() uint16                 { return 0 }
func (*system) IsBottom(x uint16) bool         { return x == 0 }
func (*system) Join(_ int, a, b uint16) uint16 { return a | b }
func (s *system) Unreached(v int)              { s.last[v] = 0 }

// Widen gives up half of the bits at once.
func (*system) Widen(_ int, old, next uint16, round int) (uint16, bool) {
	changed := next&^old != 0
	if round >= 0 {
		next |= 0x0ff0
	}
	return old | next, changed
}

func (s *system) Transfer(v int, in uint16, emit func(int, uint16)) {
	s.last[v] = in
	for edge := range s.graph[v] {
		if out := s.flow(v, edge, in); out != 0 {
			emit(edge, out)
		}
	}
}

var neverWiden = fixpoint.Config{Delay: 1000, Narrowings: 1}

func TestSolveAgreesWithOracles(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 2000 {
		s := randomSystem(random, randomGraph(random, 1+random.IntN(24)))
		got, ok := fixpoint.Solve(s.order(), s, seed, neverWiden)
		if !ok {
			t.Fatal("ran out of visits with no limit")
		}
		for name, want := range map[string][]uint16{"naive": s.naive(), "chaotic": s.chaotic(random), "worklist": s.worklist()} {
			if !slices.Equal(got, want) {
				t.Fatalf("%v: got %x, but %s iteration gives %x", s.graph, got, name, want)
			}
		}
	}
}

func TestWideningIsSoundAndLastTransferIsFinal(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for range 4000 {
		s := randomSystem(random, randomGraph(random, 1+random.IntN(24)))
		cfg := fixpoint.Config{Delay: random.IntN(2), Narrowings: random.IntN(3)}
		got, _ := fixpoint.Solve(s.order(), s, seed, cfg)
		for v, least := range s.worklist() {
			if least&^got[v] != 0 {
				t.Fatalf("%v, %+v: node %d has %x, which misses some of %x", s.graph, cfg, v, got[v], least)
			}
		}
		if !slices.Equal(s.last, got) {
			t.Fatalf("%v, %+v: the last transfers saw %x, but the result is %x", s.graph, cfg, s.last, got)
		}
	}
}

func TestDeepNestingIsNotExponential(t *testing.T) {
	s := randomSystem(rand.New(rand.NewPCG(7, 8)), ladder(300))
	cfg := neverWiden
	cfg.MaxVisits = 300 * 300 * 16
	got, ok := fixpoint.Solve(s.order(), s, seed, cfg)
	if !ok || !slices.Equal(got, s.worklist()) {
		t.Errorf("no least solution within %d visits", cfg.MaxVisits)
	}
}
