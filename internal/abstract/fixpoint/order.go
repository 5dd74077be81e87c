package fixpoint

// An Order is a weak topological order of the nodes that the entry reaches:
// a nesting of loops in which every edge leads forward, or back to the head of
// a loop around its source. It is immutable, so many solvers may share it.
type Order struct {
	Elements []Element

	entry int
	nodes []int32 // in flattened order
	place []place // by node

	// Edges are numbered by source: those of node v start at firstOut[v].
	// incoming[firstIn[v]:firstIn[v+1]] are the edges into v, in the order of their sources.
	firstOut, firstIn, incoming []int32
}

// An Element is a single node, or a loop with head Node.
type Element struct {
	Node int
	Loop bool
	Body []Element // the loop without its head
}

// A place is the part of Order.nodes that a node, or the loop that it heads, occupies.
type place struct {
	start, end int32
	head       bool
}

// NewOrder orders the graph of nodes 0 to n-1. It calls succs once for each
// node, and takes almost linear time on any graph, reducible or not.
func NewOrder(n, entry int, succs func(int) []int) *Order {
	o := &Order{entry: entry, place: make([]place, n), firstOut: make([]int32, n+1)}
	targets := make([]int32, 0, 2*n)
	for v := range n {
		for _, w := range succs(v) {
			targets = append(targets, int32(w))
		}
		o.firstOut[v+1] = int32(len(targets))
		o.place[v].start = none
	}
	forest := findLoops(int32(entry), o.firstOut, targets)
	o.nodes = make([]int32, 0, len(forest.postorder))
	o.Elements = forest.elements()
	o.flatten(o.Elements)
	o.indexIncoming(targets)
	return o
}

func (o *Order) flatten(elements []Element) {
	for _, e := range elements {
		start := int32(len(o.nodes))
		o.nodes = append(o.nodes, int32(e.Node))
		o.flatten(e.Body)
		o.place[e.Node] = place{start, int32(len(o.nodes)), e.Loop}
	}
}

func (o *Order) indexIncoming(targets []int32) {
	// A counting sort. Counting two slots ahead leaves each start in place after the fill.
	first := make([]int32, len(o.place)+2)
	for _, v := range o.nodes {
		for _, w := range targets[o.firstOut[v]:o.firstOut[v+1]] {
			first[w+2]++
		}
	}
	for i := 2; i < len(first); i++ {
		first[i] += first[i-1]
	}
	o.incoming = make([]int32, first[len(first)-1])
	for _, v := range o.nodes {
		for e := o.firstOut[v]; e < o.firstOut[v+1]; e++ {
			next := &first[targets[e]+1]
			o.incoming[*next] = e
			*next++
		}
	}
	o.firstIn = first[:len(o.place)+1]
}

// IsHead reports whether node is the head of a loop.
func (o *Order) IsHead(node int) bool { return o.place[node].head }

// Position returns the rank of node in the flattened order, or -1 if the entry does not reach it.
func (o *Order) Position(node int) int { return int(o.place[node].start) }

// InLoop reports whether head is the head of a loop that contains node, at any
// depth. A loop contains its head.
func (o *Order) InLoop(node, head int) bool {
	loop, at := o.place[head], o.place[node].start
	return loop.head && loop.start <= at && at < loop.end
}
