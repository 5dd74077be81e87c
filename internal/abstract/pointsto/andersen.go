package pointsto

import "slices"

// andersen solves inclusion constraints in waves. Each wave collapses the
// cycles of copy edges that the changed nodes reach, then pushes what is new
// along the edges in topological order, so that a node is visited once a wave.
type andersen struct {
	mem      *memory
	budget   *budget
	nodes    []variable
	parent   []node // union-find over collapsed cycles
	dirty    []node
	watchers []func(loc)
	scratch  set[loc]
	search   cycleSearch
}

type variable struct {
	done    set[loc] // has reached every successor and use
	pending set[loc] // has not
	succs   set[node]
	uses    []use
}

// A use is a constraint that applies to each location of a node.
type use struct {
	kind  useKind
	off   int32
	other node // for useWatch, an index into watchers
}

type useKind uint8

const (
	useOffset useKind = iota
	useLoad
	useStore
	useWatch
)

func newAndersen(mem *memory, b *budget, nodes int) *andersen {
	return &andersen{mem: mem, budget: b, nodes: make([]variable, 1, nodes+1), parent: make([]node, 1, nodes+1)}
}

func (s *andersen) newNode() node {
	n := node(len(s.nodes))
	s.nodes = append(s.nodes, variable{})
	s.parent = append(s.parent, n)
	return n
}

func (s *andersen) address(dst node, l loc) {
	dst = find(s.parent, dst)
	if v := &s.nodes[dst]; !v.done.has(l) {
		s.touch(dst)
		v.pending.insert(l)
	}
}

// touch schedules n, which is about to gain a location.
func (s *andersen) touch(n node) {
	if len(s.nodes[n].pending) == 0 {
		s.dirty = append(s.dirty, n)
	}
}

func (s *andersen) include(dst node, locs set[loc]) {
	s.budget.spend(len(locs))
	v := &s.nodes[dst]
	if s.scratch = locs.minus(v.done, s.scratch[:0]); len(s.scratch) > 0 {
		s.touch(dst)
		v.pending.union(s.scratch)
	}
}

func (s *andersen) copy(dst, src node) {
	dst, src = find(s.parent, dst), find(s.parent, src)
	if dst != src && s.nodes[src].succs.insert(dst) {
		s.include(dst, s.nodes[src].done)
	}
}

func (s *andersen) offset(dst, ptr node, off int32)   { s.addUse(ptr, use{useOffset, off, dst}) }
func (s *andersen) load(dst, ptr node, off int32)     { s.addUse(ptr, use{useLoad, off, dst}) }
func (s *andersen) store(ptr node, off int32, n node) { s.addUse(ptr, use{useStore, off, n}) }

func (s *andersen) watch(n node, f func(loc)) {
	s.watchers = append(s.watchers, f)
	s.addUse(n, use{kind: useWatch, other: node(len(s.watchers) - 1)})
}

func (s *andersen) addUse(n node, u use) {
	v := &s.nodes[find(s.parent, n)]
	v.uses = append(v.uses, u)
	s.apply(u, v.done)
}

func (s *andersen) apply(u use, locs set[loc]) {
	for l := range locs.all() {
		// One node's uses times its locations may be far more than the whole budget.
		if s.budget.spend(1); s.budget.spent() {
			return
		}
		switch l = s.mem.shift(l, u.off); {
		case l == nowhere:
		case u.kind == useWatch:
			s.watchers[u.other](l)
		case u.kind == useStore:
			s.copy(s.mem.content(l), u.other)
		case u.kind == useOffset, l == outside:
			// What is loaded from outside is outside. Listing all that has
			// escaped instead would say no more, in far larger sets.
			s.address(u.other, l)
		default:
			s.copy(u.other, s.mem.content(l))
		}
	}
}

func (s *andersen) step() bool {
	if len(s.dirty) == 0 {
		return false
	}
	order, ends := s.search.components(s, s.dirty)
	s.dirty = s.dirty[:0]
	for i := len(ends) - 1; i > 0 && !s.budget.spent(); i-- {
		if members := order[ends[i-1]:ends[i]]; len(members) > 1 {
			s.collapse(members)
		} else {
			s.flush(members[0])
		}
	}
	s.dirty = slices.DeleteFunc(s.dirty, func(n node) bool { return len(s.nodes[n].pending) == 0 })
	return true
}

// flush passes on what is new in n.
func (s *andersen) flush(n node) {
	v := &s.nodes[n]
	delta := v.pending
	if len(delta) == 0 {
		return
	}
	v.pending = nil
	v.done.union(delta)
	s.propagate(n, delta)
}

func (s *andersen) propagate(n node, delta set[loc]) {
	for succ := range s.nodes[n].succs.all() {
		if succ = find(s.parent, succ); succ != n {
			s.include(succ, delta)
		}
	}
	// A use added meanwhile has already seen delta, and is not in this slice.
	for _, u := range s.nodes[n].uses {
		s.apply(u, delta)
	}
}

// collapse makes one node of a cycle. Each member first catches up with the
// others, so that no use ever sees a location twice.
func (s *andersen) collapse(members []node) {
	var all set[loc]
	for _, n := range members {
		all.union(s.nodes[n].done)
		all.union(s.nodes[n].pending)
	}
	for _, n := range members {
		v := &s.nodes[n]
		delta := all.minus(v.done, nil)
		v.done = all
		s.budget.spend(len(all))
		if len(delta) > 0 {
			s.propagate(n, delta)
		}
	}
	root := slices.Min(members)
	for _, n := range members {
		s.parent[n] = root
	}
	merged := variable{done: all}
	for _, n := range members {
		v := s.nodes[n]
		s.nodes[n] = variable{}
		merged.pending.union(v.pending)
		merged.uses = append(merged.uses, v.uses...)
		for succ := range v.succs.all() {
			if succ = find(s.parent, succ); succ != root {
				merged.succs.insert(succ)
			}
		}
	}
	merged.pending = merged.pending.minus(all, merged.pending[:0])
	s.nodes[root] = merged
	s.dirty = append(s.dirty, root)
}

func (s *andersen) representative(n node) node { return root(s.parent, n) }

func (s *andersen) pointees(n node) set[loc] { return s.nodes[root(s.parent, n)].done }
