package fixpoint_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/absvet/absvet/internal/abstract/fixpoint"
)

// A graph lists the successors of each node. Its entry is node 0.
type graph [][]int

func (g graph) order() *fixpoint.Order {
	return fixpoint.NewOrder(len(g), 0, func(v int) []int { return g[v] })
}

// randomGraph makes graphs with self loops, parallel edges, unreachable nodes and irreducible loops.
func randomGraph(random *rand.Rand, n int) graph {
	g := make(graph, n)
	for v := range g {
		for range random.IntN(3) {
			g[v] = append(g[v], random.IntN(n))
		}
		if random.IntN(4) > 0 {
			g[v] = append(g[v], (v+1)%n)
		}
	}
	return g
}

// reach returns the nodes that paths from start reach through nodes that are allowed.
func (g graph) reach(start int, allowed func(int) bool) map[int]bool {
	seen := map[int]bool{start: true}
	for work := []int{start}; len(work) > 0; work = work[1:] {
		for _, w := range g[work[0]] {
			if !seen[w] && allowed(w) {
				seen[w] = true
				work = append(work, w)
			}
		}
	}
	return seen
}

func format(elements []fixpoint.Element) string {
	var parts []string
	for _, e := range elements {
		part := fmt.Sprint(e.Node)
		if e.Loop {
			part = "(" + strings.TrimSpace(part+" "+format(e.Body)) + ")"
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, " ")
}

func TestOrderExamples(t *testing.T) {
	tests := map[string]graph{
		"0":                   {{}, {0}},
		"(0)":                 {{0}},
		"0 1 2 3":             {{1, 2}, {3}, {3}, {}},
		"0 (1 2) 3":           {{1}, {3, 2}, {1}, {}},
		"0 1 (2 3 (4 5) 6) 7": {{1}, {2, 7}, {3}, {4, 6}, {5}, {4, 6}, {2, 7}, {}},
		"0 (2 1)":             {{1, 2}, {2}, {1}},
	}
	for want, g := range tests {
		if got := format(g.order().Elements); got != want {
			t.Errorf("the order of %v is %s, want %s", g, got, want)
		}
	}
}

func TestOrderIsWeaklyTopological(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		g := randomGraph(random, 1+random.IntN(16))
		o := g.order()
		reached := g.reach(0, func(int) bool { return true })
		for v := range g {
			if reached[v] != (o.Position(v) >= 0) {
				t.Fatalf("%v: node %d has position %d", g, v, o.Position(v))
			}
			for _, w := range g[v] {
				if reached[v] && o.Position(w) <= o.Position(v) && !o.InLoop(v, w) {
					t.Fatalf("%v: edge %d->%d leads backward in %s", g, v, w, format(o.Elements))
				}
			}
			if o.IsHead(v) != o.InLoop(v, v) {
				t.Fatalf("%v: IsHead and InLoop disagree on %d", g, v)
			}
			inside := func(w int) bool { return o.InLoop(w, v) }
			for w := range g {
				if inside(w) && !(g.reach(v, inside)[w] && g.reach(w, inside)[v]) {
					t.Fatalf("%v: the loop of %d in %s is not strongly connected", g, v, format(o.Elements))
				}
			}
		}
	}
}

// ladder returns a path with every edge in both directions, entered at each
// node: n-2 nested irreducible loops.
func ladder(n int) graph {
	g := make(graph, n)
	for v := 1; v < n; v++ {
		g[0] = append(g[0], v)
		g[v] = []int{max(v-1, 1), min(v+1, n-1)}
	}
	return g
}

func BenchmarkNewOrder(b *testing.B) {
	for _, n := range []int{10, 5000, 50000} {
		g := ladder(n)
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				g.order()
			}
		})
	}
}
