package witness

import (
	"math"
	"reflect"
	"slices"
	"strconv"
	"time"

	"github.com/absvet/absvet/internal/concrete/exec"
	"github.com/absvet/absvet/internal/concrete/term"
)

const (
	maxElements = 40
	maxEntries  = 3
	maxArray    = 32 // the elements of a longer array are zero
	maxNodes    = 24 // from the root to a value
)

// value returns the value of a node, and makes it the first time.
func (r *run) value(n *node, t *exec.Type) exec.Value {
	if !n.made {
		n.typ, n.made = t, true
		defer r.m.Descend()()
		n.value = r.make(n, t)
	}
	return n.value
}

func (r *run) make(n *node, t *exec.Type) exec.Value {
	switch {
	case n.decoded && r.decodesItself(t):
		n.origin, n.decoded = guessed, false
		return r.make(n, t)
	case t.Kind == reflect.Bool:
		n.form = formNumber
		return r.number(n, term.Truth(n.role == asResult && n.parent.parent.typ != nil && n.parent.parent.typ.Kind == reflect.Func), 0, 1, term.Int64)
	case t.Integer():
		return r.integer(n, t)
	case t.Floating():
		n.form = formNumber
		v := r.number(n, term.Truth(n.origin != hidden && n.role != asField), -1<<53, 1<<53, term.Int64)
		return r.m.FloatOf(t, float64(v.N), v.Sym)
	case t.Kind == reflect.String:
		return r.m.NewString(r.text(n, "a"))
	case t.Bytes():
		if text := r.text(n, "a"); text.S != "" {
			return r.m.NewBytes(text)
		} else {
			return exec.Value{Sym: text.Length}
		}
	}
	switch t.Kind {
	case reflect.Struct:
		return r.object(n, t)
	case reflect.Array:
		return r.literal(n, t)
	case reflect.Pointer:
		return r.pointer(n, t)
	case reflect.Slice:
		return r.slice(n, t)
	case reflect.Map:
		return r.table(n, t)
	case reflect.Chan:
		return r.channel(n, t)
	case reflect.Func:
		return r.function(n, t)
	case reflect.Interface:
		return r.dynamic(n, t)
	}
	return exec.Value{}
}

func (r *run) integer(n *node, t *exec.Type) exec.Value {
	usual := term.Truth(n.role == asArgument || n.origin != hidden && n.origin != guessed && (n.role != asField || n.decoded) && !t.Is("", "uint8"))
	if values := r.enumeration(t); values != nil && !slices.Contains(values, usual) {
		usual = values[0]
	} else if t.Is("time", "Duration") && usual != 0 {
		usual = int64(time.Second)
	}
	lo, hi := t.Shape.Range()
	if hi < 0 {
		lo, hi = math.MinInt64, math.MaxInt64 // the bits of a uint64
	}
	n.form = formNumber
	return r.number(n, usual, lo, hi, t.Shape)
}

// ends reports whether a value of type t should be left out at n, so that the input is finite.
func (n *node) ends(t *exec.Type) bool {
	owner := n.parent
	for owner != nil && (owner.typ == nil || pointee(owner.typ).Kind != reflect.Struct) && owner.role != asCall {
		owner = owner.parent
	}
	t = pointee(t)
	return owner != nil && owner.typ != nil && pointee(owner.typ) == t || t.Name != "" && n.nesting(t) >= 2 || n.depth() > maxNodes
}

// presence returns the choice among nil and the given number of other ways, the first of which is usual.
func (r *run) presence(n *node, ways int, absent bool) exec.Value {
	least := int64(0)
	if r.required(n) {
		least, absent = 1, false
	} else if r.inMessage(n) || n.role == asField && n.parent.role != asSetup && !n.decoded && r.optional[n.field()] {
		absent = true
	}
	return r.number(n, term.Truth(!absent), least, int64(ways), term.Int64)
}

// inMessage reports whether n is a field of what the library has received, such as a request.
func (r *run) inMessage(n *node) bool {
	if n.role != asField || n.parent.typ == nil {
		return false
	}
	_, ok := r.message(pointee(n.parent.typ))
	return ok
}

// required reports whether n is never nil, by the language or by a contract.
func (r *run) required(n *node) bool {
	switch {
	case n.depth() > maxNodes || n.decoded:
		return false
	case r.inMessage(n):
		set, _ := r.message(pointee(n.parent.typ))
		return slices.Contains(set, n.name)
	case n.role == asElement:
		return n.origin == outside || n.origin == guessed || n.origin == hidden
	}
	return n.role == asReceiver || n.role == asPayload && n.origin != caller || n.role == asResult && (n.origin == outside || n.origin == guessed)
}

func (r *run) pointer(n *node, t *exec.Type) exec.Value {
	if t.Elem.Kind == reflect.Struct {
		return r.object(n, t)
	}
	if t.Elem.Name != "" && !n.decoded && n.role != asReceiver && len(r.producers(t.Elem)) > 0 && n.depth() < maxNodes {
		return r.object(n, t)
	}
	there := r.presence(n, 1, n.ends(t))
	if there.N == 0 {
		return there
	}
	n.form = formPointer
	p := r.m.New(t.Elem)
	r.m.Store(p, t.Elem, r.value(r.child(n, asElement, "", 0), t.Elem))
	p.Sym = there.Sym
	return p
}

func (r *run) slice(n *node, t *exec.Type) exec.Value {
	least := term.Truth(n.origin == outside && n.role == asElement && !n.decoded) // a header has a value
	usual := term.Truth(!n.ends(t.Elem) && !r.inMessage(n) && (!n.variadic || t.Elem.Kind == reflect.String))
	length := r.number(n, max(usual, least), least, maxElements, term.Int64)
	if length.N == 0 {
		return length
	}
	n.form = formLiteral
	s := r.m.MakeSlice(t.Elem, int(length.N), int(length.N))
	for i := range s.Len() {
		r.m.Store(s.Element(t.Elem, i), t.Elem, r.value(r.child(n, asElement, "", i), t.Elem))
	}
	s.Sym = length.Sym
	return s
}

// table makes a map. Its choice is one more than the number of entries that it has before any lookup.
func (r *run) table(n *node, t *exec.Type) exec.Value {
	usual := 2 - term.Truth(n.ends(t.Elem) || r.inMessage(n))
	if r.inMessage(n) && !r.required(n) {
		usual = 0
	}
	size := r.number(n, usual, term.Truth(r.required(n)), maxEntries+1, term.Int64)
	if size.N == 0 {
		return size
	}
	n.form = formLiteral
	v := r.m.LazyMap(t, r.newLazy(n, t))
	for i := range int(size.N) - 1 {
		key := r.child(n, asKey, "", i)
		if t.Key.Kind == reflect.String {
			key.typ, key.made = t.Key, true
			key.value = r.m.NewString(r.text(key, string(rune('a'+i))))
		} else if t.Key.Kind == reflect.Interface {
			break // most of its values cannot be keys
		}
		r.m.Update(v, r.value(key, t.Key), r.value(r.child(n, asElement, "", i), t.Elem))
	}
	v.Sym = size.Sym
	return v
}

// Missing implements exec.World.
func (r *run) Missing(id int32, key exec.Value) (exec.Value, bool) {
	l := r.lazies[id]
	var name string
	switch t := l.typ.Key; {
	case t.Kind == reflect.String:
		name = strconv.Quote(key.Text())
	case t.Integer():
		name = strconv.FormatInt(key.N, 10)
	default:
		return exec.Value{}, false
	}
	n := r.child(l.node, asPresent, name, 0)
	if !n.made {
		n.made, n.value = true, r.number(n, term.Truth(n.origin == hidden || n.origin == guessed), 0, 1, term.Int64)
	}
	if !r.m.Test(n.value, int(hash(name)%1000)) {
		return exec.Value{}, false
	}
	return r.value(r.child(n, asElement, "", 0), l.typ.Elem), true
}

// channel makes one that has room to send to. If it can be received from, it has a value or is closed.
func (r *run) channel(n *node, t *exec.Type) exec.Value {
	const ready, idle, closed = 1, 2, 3
	ways := idle
	if t.Len == receiveOnly {
		ways = closed
	}
	state := r.presence(n, ways, false)
	if state.N == 0 {
		return state
	}
	n.form = formChan
	c := r.m.MakeChan(8)
	if state.N == ready && t.Len != sendOnly {
		r.m.Select(false, exec.Case{Chan: c, Send: true, Value: r.value(r.child(n, asElement, "", 0), t.Elem)})
	}
	if t.Len == receiveOnly && state.N != idle {
		r.m.Close(c)
	}
	c.Sym = state.Sym
	return c
}

// A lazy is an object whose cells or entries are made when they are read.
type lazy struct {
	node *node
	typ  *exec.Type
}

func (r *run) newLazy(n *node, t *exec.Type) int32 {
	r.lazies = append(r.lazies, lazy{n, t})
	return int32(len(r.lazies) - 1)
}

// literal returns the address of a struct or array of type t whose parts are made when they are read.
func (r *run) literal(n *node, t *exec.Type) exec.Value {
	n.form = formLiteral
	p, id := r.m.New(t), r.newLazy(n, t)
	cells := r.openCells(t, n.access())
	r.m.Spend(len(cells) / 2)
	for _, cell := range slices.Backward(cells) {
		r.m.Set(p.At(cell), exec.Lazy(id, cell))
	}
	return p
}

// An access says which fields of a struct its maker can set.
type access uint8

const (
	exportedFields access = iota
	allFields             // of the package's own types
	decodedFields
)

func (n *node) access() access {
	if n.decoded {
		return decodedFields
	} else if n.origin == hidden {
		return allFields
	}
	return exportedFields
}

type layoutKey struct {
	typ    *exec.Type
	access access
}

// openCells returns the cells of an aggregate that are part of the input.
func (s *search) openCells(t *exec.Type, a access) []int32 {
	cells, ok := s.layouts[layoutKey{t, a}]
	if ok {
		return cells
	}
	part := func(at int32, t *exec.Type) {
		if t.Kind != reflect.Struct && t.Kind != reflect.Array {
			if !t.Aggregate() {
				cells = append(cells, at)
			}
			return
		}
		for _, cell := range s.openCells(t, a) {
			cells = append(cells, at+cell)
		}
	}
	if t.Kind == reflect.Array && t.Len <= maxArray && t.Size() <= 8*maxArray {
		for i := range int32(t.Len) {
			part(i*t.Elem.Size(), t.Elem)
		}
	}
	for i, f := range t.Fields {
		if a == decodedFields && decodedName(f) != "" || a != decodedFields && f.Name != "_" && (f.Exported() || a == allFields && f.Pkg == s.unit.Path) {
			part(t.Offset(i), f.Type)
		}
	}
	s.layouts[layoutKey{t, a}] = cells
	return cells
}

// Force implements exec.World.
func (r *run) Force(id, cell int32) exec.Value {
	n, t := r.lazies[id].node, r.lazies[id].typ
	for {
		if t.Kind == reflect.Array {
			i := cell / t.Elem.Size()
			n, t, cell = r.child(n, asElement, "", int(i)), t.Elem, cell-i*t.Elem.Size()
		} else {
			i := len(t.Fields) - 1
			for t.Offset(i) > cell || t.Fields[i].Type.Size() == 0 {
				i--
			}
			n, t, cell = r.child(n, asField, t.Fields[i].Name, i), t.Fields[i].Type, cell-t.Offset(i)
		}
		if !t.Aggregate() {
			return r.value(n, t)
		}
		n.typ, n.form = t, formLiteral
	}
}
