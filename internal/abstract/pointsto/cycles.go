package pointsto

import "math"

// A cycleSearch is Tarjan's algorithm over the copy edges. Its buffers last from wave to wave.
type cycleSearch struct {
	number []int32 // 0 before a visit, finished after one
	stack  []node
	order  []node
	ends   []int32
}

const finished = math.MaxInt32

// components returns the strongly connected components that roots reach, in
// reverse topological order. Component i is order[ends[i]:ends[i+1]].
func (c *cycleSearch) components(s *andersen, roots []node) (order []node, ends []int32) {
	for _, n := range c.order {
		c.number[n] = 0
	}
	c.number = append(c.number, make([]int32, len(s.nodes)-len(c.number))...)
	c.order, c.ends = c.order[:0], append(c.ends[:0], 0)
	for _, n := range roots {
		c.visit(s, find(s.parent, n))
	}
	return c.order, c.ends
}

// visit returns the least depth of the stack that n reaches.
func (c *cycleSearch) visit(s *andersen, n node) int32 {
	if c.number[n] != 0 {
		return c.number[n]
	}
	c.stack = append(c.stack, n)
	depth := int32(len(c.stack))
	c.number[n] = depth
	low := depth
	s.budget.spend(1 + len(s.nodes[n].succs))
	for succ := range s.nodes[n].succs.all() {
		low = min(low, c.visit(s, find(s.parent, succ)))
	}
	if low < depth {
		return low
	}
	for _, m := range c.stack[depth-1:] {
		c.number[m] = finished
		c.order = append(c.order, m)
	}
	c.stack = c.stack[:depth-1]
	c.ends = append(c.ends, int32(len(c.order)))
	return finished
}
