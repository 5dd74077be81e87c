// Package fixpoint solves systems of equations over a graph. It knows no domain.
//
// [NewOrder] arranges the nodes in a weak topological order, and [Solve] follows
// Bourdoncle's recursive strategy: it goes through the order once, and repeats
// each loop until its head is stable before it moves on. Every cycle contains a
// head, so widening there alone ensures termination. A loop that was widened
// then gets descending passes, which win back bounds that widening gave away.
//
// An inner loop starts afresh each time it is entered. Otherwise it would take
// the changing counter of the outer loop for one of its own and widen it, and no
// descending pass could undo that, since the inner back edge keeps the widened
// value. Starting afresh multiplies the cost at each level, so loops nested
// deeper than three resume from their last state, at a polynomial cost.
//
// The result is sound if the transfer functions are. They need not be monotone:
// a descending pass computes only from states that are already sound.
package fixpoint

// A Problem gives the equations. The solver never changes a state.
type Problem[S any] interface {
	// Bottom returns the state of a point that is not reached.
	Bottom() S
	IsBottom(S) bool
	// Join combines two states that flow into node. Neither is bottom.
	Join(node int, a, b S) S
	// Widen returns a state of the loop head node that covers old and next, and
	// whether old itself fails to cover next. Neither is bottom. While round is
	// negative a plain join is wanted; from 0 up, the states must not grow for ever.
	Widen(node int, old, next S, round int) (S, bool)
	// Transfer emits the state on each edge out of node, numbered as its
	// successors are. An edge with none is not taken. The input is not bottom.
	// The last call for a node has its final input, unless Unreached follows.
	Transfer(node int, in S, emit func(edge int, out S))
	// Unreached says that node, though it was transferred, ends with a bottom input.
	Unreached(node int)
}

// Config tunes the iteration.
type Config struct {
	Delay      int // plain joins at a loop head before widening starts
	Narrowings int // descending passes over a loop that was widened
	MaxVisits  int // the most calls of Transfer; 0 for no limit
}

// freshDepth is how many levels of nested loops start afresh on each entry.
const freshDepth = 3

// Solve returns the input of each node, given that of the entry. If it runs out
// of visits then ok is false, and neither the states nor the last transfers are sound.
func Solve[S any](o *Order, p Problem[S], entry S, cfg Config) (in []S, ok bool) {
	n := len(o.place)
	states := make([]S, n+int(o.firstOut[n]))
	s := &solver[S]{
		order: o, problem: p, cfg: cfg, entry: entry, bottom: p.Bottom(),
		in: states[:n:n], edges: states[n:], progress: make([]progress, n),
	}
	s.emit = func(edge int, out S) { s.out[edge] = out }
	s.erase(states)
	s.sweep(o.Elements, 0, false)
	if s.exhausted {
		return s.in, false
	}
	for _, v := range o.nodes {
		if s.progress[v].visited && p.IsBottom(s.in[v]) {
			p.Unreached(int(v))
		}
	}
	s.erase(s.edges) // they share an array with the result, and must not outlive the solver
	return s.in, true
}

type solver[S any] struct {
	order   *Order
	problem Problem[S]
	cfg     Config

	entry, bottom S
	in            []S // by node
	edges         []S // by edge
	out           []S // the edges of the node in transfer
	emit          func(int, S)
	progress      []progress // by node

	visits    int
	widenings int // how many changed a state
	exhausted bool
}

type progress struct {
	growth  int32 // of a head: how often its state grew since its loop started
	visited bool
}

// sweep goes once through elements, which are inside depth loops.
func (s *solver[S]) sweep(elements []Element, depth int, descending bool) {
	for i := 0; i < len(elements) && !s.exhausted; i++ {
		switch e := &elements[i]; {
		case !e.Loop:
			s.visit(e.Node, s.gather(e.Node))
		case depth < freshDepth:
			s.solveLoop(e, depth)
		case descending:
			s.descend(e, depth)
		default:
			s.ascend(e, depth)
		}
	}
}

// solveLoop computes the invariants of a loop from the edges that enter it.
func (s *solver[S]) solveLoop(loop *Element, depth int) {
	if depth > 0 {
		at := s.order.place[loop.Node]
		for _, v := range s.order.nodes[at.start:at.end] {
			s.in[v], s.progress[v].growth = s.bottom, 0
			s.erase(s.outgoing(int(v)))
		}
	}
	before := s.widenings
	s.ascend(loop, depth)
	if s.widenings == before {
		return // nothing was given away
	}
	for range s.cfg.Narrowings {
		s.descend(loop, depth)
	}
	// This loop has had its descending passes, and those around it need none on its account.
	s.widenings = before
}

// ascend repeats a loop until its head is stable. The body runs at least once,
// since an irreducible loop can be entered elsewhere than at its head.
func (s *solver[S]) ascend(loop *Element, depth int) {
	s.grow(loop.Node)
	for again := true; again; again = !s.exhausted && s.grow(loop.Node) {
		s.visit(loop.Node, s.in[loop.Node])
		s.sweep(loop.Body, depth+1, false)
	}
}

// descend recomputes a stable loop once, without widening.
func (s *solver[S]) descend(loop *Element, depth int) {
	s.visit(loop.Node, s.gather(loop.Node))
	s.sweep(loop.Body, depth+1, true)
}

// grow makes the state of head cover its incoming edges, and reports whether it changed.
func (s *solver[S]) grow(head int) bool {
	next := s.gather(head)
	if s.problem.IsBottom(next) {
		return false
	}
	if old := s.in[head]; !s.problem.IsBottom(old) {
		round := int(s.progress[head].growth) - s.cfg.Delay
		var changed bool
		if next, changed = s.problem.Widen(head, old, next, round); !changed {
			return false
		}
		s.progress[head].growth++
		if round >= 0 {
			s.widenings++
		}
	}
	s.in[head] = next
	return true
}

// gather joins the states on the edges into node.
func (s *solver[S]) gather(node int) S {
	o := s.order
	state := s.bottom
	if node == o.entry {
		state = s.entry
	}
	for _, e := range o.incoming[o.firstIn[node]:o.firstIn[node+1]] {
		switch next := s.edges[e]; {
		case s.problem.IsBottom(next):
		case s.problem.IsBottom(state):
			state = next
		default:
			state = s.problem.Join(node, state, next)
		}
	}
	return state
}

// visit sets the input of node and recomputes its outgoing edges.
func (s *solver[S]) visit(node int, in S) {
	s.in[node] = in
	s.out = s.outgoing(node)
	s.erase(s.out)
	if s.problem.IsBottom(in) {
		return
	}
	if s.cfg.MaxVisits > 0 && s.visits == s.cfg.MaxVisits {
		s.exhausted = true
		return
	}
	s.visits++
	s.progress[node].visited = true
	s.problem.Transfer(node, in, s.emit)
}

func (s *solver[S]) outgoing(node int) []S {
	return s.edges[s.order.firstOut[node]:s.order.firstOut[node+1]]
}

func (s *solver[S]) erase(states []S) {
	for i := range states {
		states[i] = s.bottom
	}
}
