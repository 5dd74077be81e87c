package pointsto

import (
	"go/types"
	"strings"

	"github.com/absvet/absvet/internal/ir"
)

// A loc is an abstract location: one cell of one object. The cells of an
// object are consecutive, so a field's location is its struct's plus an offset.
type loc int32

const (
	nowhere loc = iota // what nil points to
	outside            // any memory, function or boxed value that code outside the IR has
)

// An object is all that one allocation site makes.
type object struct {
	base   loc
	layout *layout // nil for a function or a box

	fn     *ir.Func   // the function that it is, or the one that allocates it
	instr  *ir.Instr  // the allocation
	global *ir.Global // the variable that it is

	boxed   types.Type // for a box: the dynamic type
	payload value      // for a box: the value inside
}

func (o *object) isFunc() bool { return o.fn != nil && o.layout == nil }

type location struct {
	object  int32
	span    int32
	content node // 0 until needed
	escaped bool // code outside the IR can reach it
	shared  bool // that, or another goroutine can
}

// The field abstractions differ only in which locations have the same content.
const (
	fieldInsensitive = "insensitive" // all those of an object
	fieldBased       = "based"       // all fields of the same name
)

// memory holds the objects.
type memory struct {
	fields  string
	newNode func() node
	objects []object
	locs    []location
	byField map[fieldName]node
}

// A fieldName identifies a field across the conversions between struct types.
type fieldName struct {
	pkg  *types.Package // nil if exported
	name string
}

func newMemory(fields string) *memory {
	return &memory{
		fields:  fields,
		objects: make([]object, 1),
		locs:    []location{nowhere: {}, outside: {span: 1, escaped: true, shared: true}},
		byField: map[fieldName]node{},
	}
}

// add returns the address of a new object.
func (m *memory) add(o object) value {
	o.base = loc(len(m.locs))
	index := int32(len(m.objects))
	m.objects = append(m.objects, o)
	if o.layout == nil {
		m.locs = append(m.locs, location{object: index, span: 1})
	} else {
		for _, c := range o.layout.cells {
			m.locs = append(m.locs, location{object: index, span: c.span})
		}
	}
	return addressOf(o.base)
}

// object returns the object of l. The pointer is good for reading only.
func (m *memory) object(l loc) *object { return &m.objects[m.locs[l].object] }

// cell describes l. It returns nil unless l is in a variable.
func (m *memory) cell(l loc) *cell {
	if o := m.object(l); o.layout != nil {
		return &o.layout.cells[l-o.base]
	}
	return nil
}

// path returns the selectors that lead from l's object to l.
func (m *memory) path(l loc) string {
	var names []string
	for outer := m.object(l).base + 1; outer <= l; outer++ {
		if c := m.cell(outer); c != nil && c.field != nil && l < m.end(outer) {
			names = append(names, c.field.Name())
		}
	}
	return strings.Join(names, ".")
}

// end returns the location after the variable that starts at l.
func (m *memory) end(l loc) loc { return l + loc(m.locs[l].span) }

// shift returns the location at an offset in the variable at l. The offset is
// too large only where merged sets have mixed types, which no execution does.
func (m *memory) shift(l loc, off int32) loc {
	switch {
	case l == outside:
		return outside
	case off >= m.locs[l].span:
		return nowhere
	}
	return l + loc(off)
}

// content returns the node for what l holds.
func (m *memory) content(l loc) node {
	if m.locs[l].content == 0 {
		m.locs[l].content = m.newContent(l)
	}
	return m.locs[l].content
}

func (m *memory) newContent(l loc) node {
	switch m.fields {
	case fieldInsensitive:
		if base := m.object(l).base; base != l {
			return m.content(base)
		}
	case fieldBased:
		if c := m.cell(l); c != nil && c.field != nil {
			name := fieldName{name: c.field.Name()}
			if !c.field.Exported() {
				name.pkg = c.field.Pkg()
			}
			if m.byField[name] == 0 {
				m.byField[name] = m.newNode()
			}
			return m.byField[name]
		}
	}
	return m.newNode()
}
