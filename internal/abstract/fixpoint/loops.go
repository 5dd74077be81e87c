package fixpoint

import (
	"slices"
	"sort"
)

const none = -1

// A forest is the nesting of a graph's loops. The loop of head h is the set of
// its descendants in a depth-first search that reach h through descendants of h.
//
// That is the nesting which Bourdoncle's algorithm gets by removing a head and
// searching for components again, at a cost quadratic in the depth. Here one
// search suffices: when it leaves h, the loops below h are already collapsed by
// union-find, and a backward walk from h's back edges collects its members.
// An edge joins that walk only once the search has left the common ancestor of
// its ends, so the walk never strays outside the subtree, even in an
// irreducible graph, and crosses each edge once (Ramalingam's refinement of
// Havlak's algorithm).
type forest struct {
	nodes     []vertex
	edges     []link
	postorder []int32
}

type vertex struct {
	preorder int32 // from 1; 0 until visited
	parent   int32 // the head of the innermost loop around it, its own excepted
	root     int32 // union-find link toward the outermost head found so far
	active   bool  // on the search's stack
	head     bool

	// Lists of edges, threaded through link.next.
	back    int32 // those that lead back to this node
	waiting int32 // those whose ends have this node as nearest common ancestor
	entries int32 // those that enter this node or its loop, and have stopped waiting
}

type link struct{ from, to, next int32 }

// findLoops searches the graph in which the successors of v are targets[first[v]:first[v+1]].
func findLoops(entry int32, first, targets []int32) *forest {
	n := len(first) - 1
	f := &forest{nodes: make([]vertex, n), edges: make([]link, len(targets)), postorder: make([]int32, 0, n)}
	type frame struct{ node, edge int32 }
	var stack []frame
	var work []int32
	visited := int32(0)
	enter := func(v int32) {
		visited++
		f.nodes[v] = vertex{preorder: visited, parent: none, root: v, active: true, back: none, waiting: none, entries: none}
		stack = append(stack, frame{v, first[v+1]})
	}
	for enter(entry); len(stack) > 0; {
		top := &stack[len(stack)-1]
		v := top.node
		if top.edge == first[v] {
			stack = stack[:len(stack)-1]
			work = f.leave(v, work)
			continue
		}
		top.edge-- // last to first, so that the final order has first successors first
		e, w := top.edge, targets[top.edge]
		f.edges[e] = link{from: v, to: w}
		switch to := &f.nodes[w]; {
		case to.preorder == 0:
			f.push(&f.nodes[v].waiting, e)
			enter(w)
		case to.active:
			f.push(&to.back, e)
		default:
			later := sort.Search(len(stack), func(i int) bool { return f.nodes[stack[i].node].preorder > to.preorder })
			f.push(&f.nodes[stack[later-1].node].waiting, e)
		}
	}
	return f
}

func (f *forest) push(list *int32, e int32) { f.edges[e].next, *list = *list, e }

// leave finishes h, and collapses its loop if it has one. It returns work for reuse.
func (f *forest) leave(h int32, work []int32) []int32 {
	node := &f.nodes[h]
	node.active = false
	node.head = node.back != none
	f.postorder = append(f.postorder, h)
	for e := node.waiting; e != none; {
		edge := f.edges[e]
		f.push(&f.nodes[f.find(edge.to)].entries, e)
		e = edge.next
	}
	for work = append(work, node.back); len(work) > 0; {
		e := work[len(work)-1]
		work = work[:len(work)-1]
		for ; e != none; e = f.edges[e].next {
			if v := f.find(f.edges[e].from); v != h {
				member := &f.nodes[v]
				member.parent, member.root = h, h
				work = append(work, member.entries)
			}
		}
	}
	return work
}

func (f *forest) find(v int32) int32 {
	for f.nodes[v].root != v {
		f.nodes[v].root = f.nodes[f.nodes[v].root].root
		v = f.nodes[v].root
	}
	return v
}

// elements lists each loop's members in reverse postorder, which is
// topological once inner loops are collapsed and back edges ignored.
func (f *forest) elements() []Element {
	bodies := make([][]Element, len(f.nodes)+1) // by head + 1, so that the top level is at 0
	for _, v := range f.postorder {
		node, body := &f.nodes[v], bodies[v+1]
		slices.Reverse(body)
		bodies[node.parent+1] = append(bodies[node.parent+1], Element{int(v), node.head, body})
	}
	slices.Reverse(bodies[0])
	return bodies[0]
}
