package pointsto

import "slices"

// steensgaard solves the constraints as equations. A node stands for the class
// of locations that it points to. Each location is in one class, and all the
// members of a class have the same content, field by field.
type steensgaard struct {
	mem     *memory
	budget  *budget
	classes []class
	parent  []node
	home    map[loc]node // the class of each location that is in one
	unions  [][2]node
	notices []notice
}

type class struct {
	members  []loc
	set      set[loc] // of members
	content  node     // what the members point to; 0 until needed
	fields   []field
	watchers []func(loc)
}

// A field is the class of the locations at one offset from the members of another.
type field struct {
	off   int32
	class node
}

// A notice is a pending call of each watcher on each location.
type notice struct {
	watchers []func(loc)
	locs     []loc
}

func newSteensgaard(mem *memory, b *budget) *steensgaard {
	return &steensgaard{mem: mem, budget: b, classes: make([]class, 1), parent: make([]node, 1), home: map[loc]node{}}
}

func (s *steensgaard) newNode() node {
	n := node(len(s.classes))
	s.classes = append(s.classes, class{})
	s.parent = append(s.parent, n)
	return n
}

func (s *steensgaard) address(dst node, l loc) {
	home, ok := s.home[l]
	if !ok {
		content := s.mem.content(l)
		home = s.newNode()
		s.home[l] = home
		s.classes[home] = class{members: []loc{l}, set: set[loc]{wordOf(l)}, content: content}
	}
	s.copy(dst, home)
}

func (s *steensgaard) copy(dst, src node) {
	if find(s.parent, dst) != find(s.parent, src) {
		s.unions = append(s.unions, [2]node{dst, src})
	}
}

func (s *steensgaard) offset(dst, ptr node, off int32)   { s.copy(dst, s.field(ptr, off)) }
func (s *steensgaard) load(dst, ptr node, off int32)     { s.copy(dst, s.content(s.field(ptr, off))) }
func (s *steensgaard) store(ptr node, off int32, n node) { s.load(n, ptr, off) }

func (s *steensgaard) watch(n node, f func(loc)) {
	c := &s.classes[find(s.parent, n)]
	c.watchers = append(c.watchers, f)
	s.notify(c.watchers[len(c.watchers)-1:], c.members)
}

func (s *steensgaard) notify(watchers []func(loc), locs []loc) {
	if len(watchers) > 0 && len(locs) > 0 {
		s.notices = append(s.notices, notice{watchers, locs})
	}
}

func (s *steensgaard) content(n node) node {
	n = find(s.parent, n)
	if s.classes[n].content == 0 {
		content := s.newNode()
		s.classes[n].content = content
	}
	return s.classes[n].content
}

func fieldAt(fields []field, off int32) int {
	return slices.IndexFunc(fields, func(f field) bool { return f.off == off })
}

func (s *steensgaard) field(n node, off int32) node {
	if off == 0 {
		return n
	}
	n = find(s.parent, n)
	if i := fieldAt(s.classes[n].fields, off); i >= 0 {
		return s.classes[n].fields[i].class
	}
	f := field{off, s.newNode()}
	s.classes[n].fields = append(s.classes[n].fields, f)
	s.fill(f, s.classes[n].members)
	return f.class
}

// fill puts field f of each of locs in f's class.
func (s *steensgaard) fill(f field, locs []loc) {
	s.budget.spend(len(locs))
	for _, l := range locs {
		if l = s.mem.shift(l, f.off); l != nowhere {
			s.address(f.class, l)
		}
	}
}

func (s *steensgaard) step() bool {
	if len(s.unions) == 0 && len(s.notices) == 0 {
		return false
	}
	for len(s.unions) > 0 && !s.budget.spent() {
		last := len(s.unions) - 1
		pair := s.unions[last]
		s.unions = s.unions[:last]
		s.unify(find(s.parent, pair[0]), find(s.parent, pair[1]))
	}
	notices := s.notices
	s.notices = nil
	for _, n := range notices {
		if s.budget.spend(len(n.watchers) * len(n.locs)); s.budget.spent() {
			break
		}
		for _, f := range n.watchers {
			for _, l := range n.locs {
				f(l)
			}
		}
	}
	return true
}

func (c *class) weight() int { return len(c.members) + len(c.watchers) }

func (s *steensgaard) unify(x, y node) {
	if x == y {
		return
	}
	if s.classes[x].weight() < s.classes[y].weight() {
		x, y = y, x
	}
	big, small := s.classes[x], s.classes[y]
	s.parent[y] = x
	s.budget.spend(1 + len(big.fields))

	s.notify(big.watchers, small.members)
	s.notify(small.watchers, big.members)
	if big.content == 0 {
		big.content = small.content
	} else if small.content != 0 {
		s.copy(big.content, small.content)
	}
	for _, f := range big.fields {
		if fieldAt(small.fields, f.off) < 0 {
			s.fill(f, small.members)
		}
	}
	for _, f := range small.fields {
		if i := fieldAt(big.fields, f.off); i >= 0 {
			s.copy(big.fields[i].class, f.class)
		} else {
			big.fields = append(big.fields, f)
			s.fill(f, big.members)
		}
	}
	big.members = append(big.members, small.members...)
	big.watchers = append(big.watchers, small.watchers...)
	big.set.union(small.set)
	s.classes[x], s.classes[y] = big, class{}
}

func (s *steensgaard) representative(n node) node { return root(s.parent, n) }

func (s *steensgaard) pointees(n node) set[loc] { return s.classes[root(s.parent, n)].set }
