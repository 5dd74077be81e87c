package exec

import "slices"

// An Object is one allocation: cells, the bytes of a string, a map or a channel.
type Object struct {
	cells  []Value // the rest, up to size, are zero
	text   string
	more   *contents
	size   int32
	serial int32
	kept   bool // it outlives the run, so writes to it are undone
}

const (
	chunkCells   = 1 << 12
	chunkObjects = 1 << 10
	chunkOthers  = 1 << 7
	maxChunks    = 32
	maxLarge     = 1 << 18
	eagerCells   = 64 // a larger object gets its cells as they are written

	firstSerial = 1 << 30 // of a run, so that its addresses do not depend on what has been initialised
)

// A heap allocates the objects of a run from chunks that the next run uses again.
type heap struct {
	values  arena[Value]
	objects arena[Object]
	extras  arena[contents]
	tables  arena[table]
	entries arena[entry]
	serial  int32
	lasting int32 // the serial at which initialisation stopped
	keeping bool  // a package is being initialised
	trail   []overwritten
	grown   []outgrown
	undo    []func()
	lent    Object               // see opLend
	classes [32 << 10 / 64]int64 // the runtime's sizes of blocks, as far as they have been asked for
}

type overwritten struct {
	cell *Value
	old  Value
}

// An outgrown is the cells that a kept object had before the run wrote past them.
type outgrown struct {
	obj   *Object
	cells []Value
}

type arena[T Value | Object | contents | table | entry] struct {
	chunks [][]T // the first maxChunks; the collector takes later ones
	used   int   // chunks
	free   []T
	large  []T // for requests that would waste a chunk; its length is what is in use
}

func (a *arena[T]) take(n, chunk int) []T {
	if n > len(a.free) {
		if n > chunk/4 {
			return a.takeLarge(n)
		}
		a.refill(chunk)
	}
	s := a.free[:n:n]
	a.free = a.free[n:]
	return s
}

func (a *arena[T]) takeLarge(n int) []T {
	if n > cap(a.large)-len(a.large) {
		if n > maxLarge {
			return make([]T, n)
		}
		a.large = make([]T, 0, min(2*cap(a.large)+n, maxLarge))
	}
	from := len(a.large)
	a.large = a.large[:from+n]
	return a.large[from : from+n : from+n]
}

func (a *arena[T]) refill(chunk int) {
	if a.used < len(a.chunks) {
		a.free = a.chunks[a.used]
	} else if a.free = make([]T, chunk); a.used < maxChunks {
		a.chunks = append(a.chunks, a.free)
	}
	a.used++
}

func (a *arena[T]) reset() {
	for i, chunk := range a.chunks[:min(a.used, maxChunks)] {
		if i == a.used-1 {
			chunk = chunk[:len(chunk)-len(a.free)]
		}
		clear(chunk)
	}
	clear(a.large)
	a.used, a.free, a.large = 0, nil, a.large[:0]
}

// rollBack returns to the state that initialisation left.
func (h *heap) rollBack() {
	for _, w := range slices.Backward(h.trail) {
		*w.cell = w.old
	}
	for _, g := range slices.Backward(h.grown) {
		g.obj.cells = g.cells
	}
	for _, undo := range slices.Backward(h.undo) {
		undo()
	}
	h.trail, h.grown, h.undo, h.serial = h.trail[:0], h.grown[:0], h.undo[:0], firstSerial
	h.values.reset()
	h.objects.reset()
	h.extras.reset()
	h.tables.reset()
	h.entries.reset()
}

// AfterRun registers a function that undoes what a native did outside the machine's memory.
// What is done during initialisation stays.
func (h *heap) AfterRun(undo func()) {
	if !h.keeping {
		h.undo = append(h.undo, undo)
	}
}

// Initialising reports whether a package initialiser is running. Then there is no World and no input.
func (h *heap) Initialising() bool { return h.keeping }

// Temporary returns n zero values that last until the run ends.
func (m *Machine) Temporary(n int) []Value {
	if m.cells -= int64(n); m.cells < 0 || n < 0 {
		m.Stop(OutOfMemory, "")
	}
	if m.keeping {
		return make([]Value, n)
	}
	return m.values.take(n, chunkCells)
}

func (m *Machine) object() (o *Object) {
	if m.cells -= 2; m.keeping {
		o = &Object{kept: true}
	} else {
		o = &m.objects.take(1, chunkObjects)[0]
	}
	m.serial++
	o.serial = m.serial
	return o
}

// lend returns n zero elements, which last until the run ends unless a package is being initialised.
func lend[T contents | table | entry](h *heap, from *arena[T], n int) []T {
	if h.keeping {
		return make([]T, n)
	}
	return from.take(n, chunkOthers)
}

func (m *Machine) allocate(size int32) *Object {
	o := m.object()
	if o.size = size; size <= eagerCells {
		o.cells = m.Temporary(int(size))
	} else if size >= maxLength || m.cells < 0 {
		m.Stop(OutOfMemory, "")
	}
	return o
}

// New returns the address of a new variable.
func (m *Machine) New(t *Type) Value { return Value{Obj: m.allocate(t.Size())} }

// Record returns the address of new cells with these contents. It serves as an aggregate too.
func (m *Machine) Record(cells ...Value) Value {
	o := m.object()
	o.size, o.cells = int32(len(cells)), m.Temporary(len(cells))
	copy(o.cells, cells)
	return Value{Obj: o}
}

// writable returns n cells from p, ready to be overwritten.
func (m *Machine) writable(p Value, n int32) []Value {
	o, end := p.Obj, p.Off+n
	if int(end) > len(o.cells) {
		if end > o.size {
			m.Stop(Unsupported, "unsafe")
		}
		grown := m.Temporary(int(min(max(2*int64(end), eagerCells), int64(o.size))))
		if m.Spend(len(grown) / 8); o.kept && !m.keeping {
			m.grown = append(m.grown, outgrown{o, o.cells})
		}
		copy(grown, o.cells)
		o.cells = grown
	}
	if o.kept && !m.keeping {
		if m.cells -= 2 * int64(n); m.cells < 0 {
			m.Stop(OutOfMemory, "")
		}
		for i := p.Off; i < end; i++ {
			m.trail = append(m.trail, overwritten{&o.cells[i], o.cells[i]})
		}
	}
	return o.cells[p.Off:end]
}

// written returns up to n cells from p. Those that it leaves out are zero.
func written(p Value, n int32) []Value {
	if p.Obj == nil || int(p.Off) >= len(p.Obj.cells) {
		return nil
	}
	return p.Obj.cells[p.Off:min(int(p.Off)+int(n), len(p.Obj.cells))]
}

// Peek returns one cell as it is, and whether it is settled: neither lazy nor poisoned.
func Peek(p Value) (Value, bool) {
	if cells := written(p, 1); len(cells) == 1 {
		return cells[0], cells[0].Sym >= 0
	}
	return Value{}, true
}

// Get loads one cell.
func (m *Machine) Get(p Value) Value {
	v, settled := Peek(p)
	if settled {
		return v
	}
	v = m.force(v)
	m.Set(p, v)
	return v
}

// force returns the content of a cell that is not settled.
func (m *Machine) force(v Value) Value {
	m.unpoisoned(v)
	return m.World.Force(int32(-1-v.Sym), v.Off)
}

// unpoisoned ends the run if v is poisoned.
func (m *Machine) unpoisoned(v Value) Value {
	if v.Sym == -1 {
		m.Stop(Unsupported, "a value that initialisation left unknown")
	}
	return v
}

// Set stores one cell.
func (m *Machine) Set(p, v Value) { m.writable(p, 1)[0] = v }

// Load returns *p, which has type t.
func (m *Machine) Load(p Value, t *Type) Value {
	if !t.Aggregate() {
		return m.Get(p)
	}
	cells := written(p, t.Size())
	m.Spend(len(cells) / 8)
	v := m.Record(cells...)
	v.Obj.size = t.Size()
	return v
}

// Store sets *p, which has type t.
func (m *Machine) Store(p Value, t *Type, v Value) {
	if t.Aggregate() {
		m.Move(p, v, t.Size())
	} else {
		m.Set(p, v)
	}
}

// Move copies n cells, which may overlap. A source without an object is all zero.
func (m *Machine) Move(to, from Value, n int32) {
	source := written(from, n)
	if n = int32(max(len(source), len(written(to, n)))); n > 0 {
		m.Spend(int(n) / 8)
		target := m.writable(to, n)
		clear(target[copy(target, source):])
	}
}
