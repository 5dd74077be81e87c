package pointsto

// A node is a constraint variable: a set of locations. Node 0 is never used.
type node int32

// A solver finds sets that satisfy the constraints given to it. Constraints
// may be added at any time, also by a watcher.
type solver interface {
	newNode() node

	address(dst node, l loc)           // l ∈ dst
	copy(dst, src node)                // dst ⊇ src
	offset(dst, ptr node, off int32)   // l ∈ ptr ⇒ l+off ∈ dst
	load(dst, ptr node, off int32)     // l ∈ ptr ⇒ dst ⊇ content(l+off)
	store(ptr node, off int32, n node) // l ∈ ptr ⇒ content(l+off) ⊇ n
	// watch calls f once for each location that n has or gains.
	watch(n node, f func(loc))

	// step does some of the pending work, and reports whether there was any.
	step() bool
	// representative returns the same node for all that the solver has merged.
	representative(n node) node
	// pointees returns the solution for n, once no work is pending.
	// It changes nothing, and the caller must not change the result.
	pointees(n node) set[loc]
}

// A budget counts the steps that remain.
type budget int64

func (b *budget) spend(steps int) { *b -= budget(steps) }
func (b *budget) spent() bool     { return *b < 0 }
