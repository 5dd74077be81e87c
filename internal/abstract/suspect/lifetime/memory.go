package lifetime

import (
	"cmp"
	"go/types"
	"slices"

	"github.com/absvet/absvet/internal/ir"
)

// A cell is a value that the function stored. At the address of a struct or an
// array it says where the parts come from that have no cell of their own.
type cell struct {
	Addr, Value ref
	Whole       bool      // Addr is that of a struct or an array
	at          *ir.Instr // the store, or the call that made it
}

// A clobber stands for writes that the analysis did not follow: those of the
// function by, or else any to the variable at under.
type clobber struct {
	under ref
	by    *ir.Func
	id    int64
}

func (c clobber) same(d clobber) bool { return c.under == d.under && c.by == d.by }

func (s *state) cell(addr ref) (int, bool) {
	return slices.BinarySearchFunc(s.cells, addr, func(c cell, addr ref) int { return cmp.Compare(c.Addr, addr) })
}

// roleOf returns the role of content of type t.
func roleOf(t types.Type) role {
	switch u := ir.Core(t).(type) {
	case *types.Slice:
		if types.Identical(u.Elem(), types.Typ[types.Byte]) {
			return buffer
		}
		return holding
	case *types.Basic:
		if u.Kind() == types.Bool {
			return flag
		}
	case *types.Map:
		return holding
	case *types.Pointer:
		if isNamed(u.Elem(), "bytes", "Buffer") {
			return buffer
		}
	case *types.Interface:
		if ir.IsError(t) {
			return failure
		}
	}
	return plain
}

// load returns the value at addr, which is neither a struct nor an array.
func (x *walker) load(s *state, addr ref, r role) ref {
	if i, ok := s.cell(addr); ok {
		return s.cells[i].Value
	}
	version := x.version(s, addr)
	if version == 0 {
		if addr = x.origin(s, addr); x.at(addr).Kind == constant {
			return addr
		}
	}
	return x.intern(term{Kind: content, A: addr, N: version, Role: r})
}

// origin returns the address whose content on entry is now at addr, or the constant 0 if addr is zeroed.
func (x *walker) origin(s *state, addr ref) ref {
	outer := addr
	for ; ; outer = x.at(outer).A {
		if i, ok := s.cell(outer); ok {
			from := s.cells[i].Value
			if x.at(from).Kind == constant {
				return x.number(0)
			}
			return x.rebase(addr, outer, from)
		}
		if !x.at(outer).part() {
			break
		}
	}
	if x.at(outer).Kind == variable {
		return x.number(0)
	}
	return addr
}

// version returns the id of the latest clobber that may have written addr, or 0.
func (x *walker) version(s *state, addr ref) (id int64) {
	for _, c := range slices.Backward(s.clobbers) {
		if c.id > id && x.covers(c, addr) {
			id = c.id
		}
	}
	return id
}

func (x *walker) covers(c clobber, addr ref) bool {
	if c.by == nil {
		return x.inside(addr, c.under)
	}
	for t := x.at(addr); ; t = x.at(t.A) {
		if t.Name != "" && x.pkg.writes.may(c.by, t.Name) {
			return true
		}
		// The elements of a slice or map go by the name of the field that holds it.
		if t.Kind == element && x.at(t.A).Kind == content {
			t = x.at(t.A)
		} else if !t.part() {
			return false
		}
	}
}

func (x *walker) clobber(s *state, c clobber) {
	if c.by != nil && !x.pkg.writes.may(c.by, anyName) {
		return
	}
	c.id = x.id()
	s.cells = without(s.cells, func(old cell) bool { return x.covers(c, old.Addr) })
	s.clobbers = x.latest(s.clobbers, []clobber{c})
}

// latest returns the most recent clobbers of two lists, each of which is in the order of time.
func (x *walker) latest(a, b []clobber) []clobber {
	x.steps += (len(a) + len(b)) / 8
	merged := make([]clobber, 0, min(len(a)+len(b), maxRecent))
	for len(a)+len(b) > 0 && len(merged) < maxRecent {
		if len(a) == 0 || len(b) > 0 && b[len(b)-1].id > a[len(a)-1].id {
			a, b = b, a
		}
		if c := a[len(a)-1]; !slices.ContainsFunc(merged, c.same) {
			merged = append(merged, c)
		}
		a = a[:len(a)-1]
	}
	slices.Reverse(merged)
	return merged
}

// These bound the memory of one state, and the clobbers that it remembers.
const (
	maxCells  = 40
	maxRecent = 24
)

// shed brings the memory of s within bounds, by giving up on the largest objects.
func (x *walker) shed(s *state) {
	for len(s.cells) > maxCells {
		var largest ref
		objects, most := make([]ref, 0, 2*maxCells), 0
		for _, c := range s.cells {
			object := c.Addr
			for x.at(object).part() {
				object = x.at(object).A
			}
			objects = append(objects, object)
		}
		slices.Sort(objects)
		for start, i := 0, 0; i < len(objects); i++ {
			if objects[i] != objects[start] {
				start = i
			}
			if i+1-start > most {
				largest, most = objects[i], i+1-start
			}
		}
		x.clobber(s, clobber{under: largest})
	}
}

// set makes a cell, and leaves those of its parts alone.
func (x *walker) set(s *state, addr, value ref) { x.setCell(s, cell{Addr: addr, Value: value}) }

func (x *walker) setCell(s *state, c cell) {
	if x.at(x.root(c.Addr)).Kind == constant {
		return
	}
	c.at = x.in
	x.steps += len(s.cells) / 16
	i, ok := s.cell(c.Addr)
	cells := append(make([]cell, 0, len(s.cells)+1), s.cells[:i]...)
	cells = append(cells, c)
	if ok {
		i++
	}
	s.cells = append(cells, s.cells[i:]...)
}

// copyAggregate copies the struct or array at from, which may be the constant 0, to another address.
func (x *walker) copyAggregate(s *state, from, to ref) {
	rest, old := from, s.cells
	if x.version(s, from) != 0 {
		rest = x.fresh(term{Kind: opaque})
	} else if x.at(from).Kind != constant {
		rest = x.origin(s, from)
	}
	s.cells = without(old, func(c cell) bool { return x.inside(c.Addr, to) })
	x.setCell(s, cell{Addr: to, Value: rest, Whole: true})
	for _, c := range old {
		if c.Addr != from && x.inside(c.Addr, from) {
			c.Addr = x.rebase(c.Addr, from, to)
			x.setCell(s, c)
		}
	}
}

// read returns the value at addr, for register dst.
func (x *walker) read(s *state, addr ref, dst ir.Reg) ref {
	info := &x.fn.Regs[dst]
	if info.Shape.Class >= ir.Struct {
		value := x.fresh(term{Kind: opaque})
		x.copyAggregate(s, addr, value)
		return value
	}
	r := roleOf(info.Type)
	if t := x.at(addr); t.Kind == global && r == failure {
		if _, written := s.cell(addr); !written {
			return x.number(hash(t.Name)) // a sentinel such as io.EOF, unlike nil and any other
		}
	}
	return x.load(s, addr, r)
}

// write stores the value of register src at addr.
func (x *walker) write(s *state, addr ref, src ir.Reg) {
	if x.fn.Regs[src].Shape.Class >= ir.Struct {
		x.copyAggregate(s, x.value(s, src), addr)
	} else {
		x.set(s, addr, x.value(s, src))
	}
}
