package dataflow

import (
	"github.com/absvet/absvet/internal/abstract/fixpoint"
	"github.com/absvet/absvet/internal/abstract/lattice"
)

// A Solution is the least solution of an analysis: what holds around each step.
// Around a step that is never reached it has the zero value of T.
type Solution[T any] struct{ Before, After []T }

// A transfer function returns what holds on one side of a step, given the other.
type transfer[T any] func(step int, fact T) T

// forward solves an analysis that starts from the zero value of T at the entry.
func forward[T lattice.Element[T]](g *Graph, f transfer[T]) Solution[T] {
	in, out := solve(entry, g.successors(), f)
	return Solution[T]{Before: in, After: out}
}

// backward solves an analysis that starts from the zero value of T at the exit.
func backward[T lattice.Element[T]](g *Graph, f transfer[T]) Solution[T] {
	in, out := solve(exit, g.predecessors(), f)
	return Solution[T]{Before: out, After: in}
}

func solve[T lattice.Element[T]](start int, edges [][]int, f transfer[T]) (in, out []T) {
	var boundary T
	p := &problem[T]{edges, f, make([]T, len(edges))}
	states, _ := fixpoint.Solve(order(start, edges), p, lattice.Lifted(boundary), fixpoint.Config{})
	in = make([]T, len(edges))
	for i, state := range states {
		in[i], _ = state.Value()
	}
	return in, p.out
}

func order(start int, edges [][]int) *fixpoint.Order {
	return fixpoint.NewOrder(len(edges), start, func(step int) []int { return edges[step] })
}

func (g *Graph) successors() [][]int {
	succs := make([][]int, len(g.Steps))
	for i := range g.Steps {
		succs[i] = g.Steps[i].Succs
	}
	return succs
}

// predecessors reverses the graph. A loop that never ends gets an edge from its
// head to the exit, since a backward analysis would not reach it otherwise.
func (g *Graph) predecessors() [][]int {
	preds := make([][]int, len(g.Steps))
	for i := range g.Steps {
		for _, succ := range g.Steps[i].Succs {
			preds[succ] = append(preds[succ], i)
		}
	}
	loops, ending := order(entry, g.successors()), order(exit, preds)
	for i := range g.Steps {
		if loops.IsHead(i) && ending.Position(i) < 0 {
			preds[exit] = append(preds[exit], i)
		}
	}
	return preds
}

// A problem presents an analysis to the solver. Lifting gives it a bottom for
// the steps not yet reached, so that a must analysis needs no set of everything.
type problem[T lattice.Element[T]] struct {
	edges    [][]int
	transfer transfer[T]
	out      []T
}

func (*problem[T]) Bottom() lattice.Lift[T] { return lattice.Lift[T]{} }

func (*problem[T]) IsBottom(s lattice.Lift[T]) bool {
	_, reached := s.Value()
	return !reached
}

func (*problem[T]) Join(_ int, a, b lattice.Lift[T]) lattice.Lift[T] { return a.Join(b) }

// Widen is a plain join, since the lattices have finite height.
func (*problem[T]) Widen(_ int, old, next lattice.Lift[T], _ int) (lattice.Lift[T], bool) {
	return old.Join(next), !next.Leq(old)
}

func (p *problem[T]) Transfer(step int, in lattice.Lift[T], emit func(int, lattice.Lift[T])) {
	fact, _ := in.Value()
	p.out[step] = p.transfer(step, fact)
	for edge := range p.edges[step] {
		emit(edge, lattice.Lifted(p.out[step]))
	}
}

// Unreached has nothing to undo: no edge is ever found infeasible.
func (*problem[T]) Unreached(int) {}
