package exec

import (
	"go/types"
	"reflect"
	"slices"

	"github.com/absvet/absvet/internal/concrete/term"
)

func (m *Machine) makeSlice(stride int32, length, capacity int64) Value {
	if uint64(capacity) >= maxLength || capacity*int64(stride) >= maxLength {
		m.Stop(OutOfMemory, "")
	}
	return Value{Obj: m.allocate(int32(capacity) * stride), N: length | capacity<<32}
}

// MakeSlice returns make([]elem, length, capacity).
func (m *Machine) MakeSlice(elem *Type, length, capacity int) Value {
	return m.makeSlice(elem.Size(), int64(length), int64(capacity))
}

// NewSlice returns a slice of these elements.
func (m *Machine) NewSlice(elem *Type, elements ...Value) Value {
	s := m.MakeSlice(elem, len(elements), len(elements))
	for i, v := range elements {
		m.Store(s.Element(elem, i), elem, v)
	}
	return s
}

// Elements returns those of a slice.
func (m *Machine) Elements(s Value, elem *Type) []Value {
	m.Spend(s.Len())
	list := m.Temporary(s.Len())
	for i := range list {
		list[i] = m.Load(s.Element(elem, i), elem)
	}
	return list
}

// Reslice returns s[lo:hi:limit], whose bounds hold.
func (m *Machine) Reslice(s Value, stride int32, lo, hi Value, limit int64) Value {
	v := Value{Obj: s.Obj, Off: s.Off + int32(lo.N)*stride, N: hi.N - lo.N | (limit-lo.N)<<32, Sym: hi.Sym}
	if lo.N != 0 || lo.Sym > 0 {
		v.Sym = m.Trace.Binary(term.Sub, term.Int64, hi.Sym, hi.N, lo.Sym, lo.N)
	}
	return v
}

// Append returns append(s, more...), where more may be a string.
func (m *Machine) Append(elem *Type, s, more Value) Value {
	stride, old, added := elem.Size(), int64(s.Len()), int64(more.Len())
	length := more.Sym
	if old != 0 || s.Sym > 0 {
		length = m.Trace.Binary(term.Add, term.Int64, s.Sym, old, more.Sym, added)
	}
	if old+added > int64(s.Cap()) {
		grown := m.makeSlice(stride, old, m.grownCapacity(elem, int64(s.Cap()), old+added))
		m.Move(grown, s, int32(old)*stride)
		s = grown
	}
	if more.isString() {
		m.putText(s.At(int32(old)), m.TextOf(more))
	} else {
		m.Move(s.At(int32(old)*stride), more, int32(added)*stride)
	}
	s.N, s.Sym = s.N+added, length
	return s
}

// grownCapacity follows the runtime, since code may slice past the length of what it appended to.
func (m *Machine) grownCapacity(elem *Type, old, needed int64) int64 {
	n := needed
	if needed <= 2*old {
		for n = old; n < needed; {
			if n < 256 {
				n *= 2
			} else {
				n += (n + 768) / 4
			}
		}
	}
	size, _ := m.Sizeof(elem)
	if size == 0 {
		return needed
	}
	if size < 0 || size > maxLength {
		return n
	}
	return m.allocated(n*size) / size
}

// allocated returns the size of the block that the runtime hands out for n bytes without pointers.
func (m *Machine) allocated(n int64) int64 {
	step := int64(8 << 10)
	switch {
	case n <= 32:
		step = 8
	case n <= 256:
		step = 16
	case n <= 512:
		step = 32
	case n <= 32<<10:
		class := &m.classes[(n-1)/64]
		if *class == 0 {
			*class = int64(cap(slices.Grow([]byte(nil), int(n))))
		}
		return *class
	}
	return (n + step - 1) / step * step
}

// roundUp gives a slice that was just converted from a string the spare capacity that the runtime does.
func (m *Machine) roundUp(elem *Type, s Value) Value {
	size, _ := m.Sizeof(elem)
	n := min(m.allocated(int64(s.Len())*size)/size, maxLength-1)
	s.Obj.size, s.N = int32(n), int64(s.Len())|n<<32
	return s
}

// Sizeof returns the bytes that t takes on the target, and its alignment.
func (m *Machine) Sizeof(t *Type) (size, align int64) {
	if t.align == 0 {
		t.bytes, t.align = m.layOut(t)
	}
	return t.bytes, t.align
}

func (m *Machine) layOut(t *Type) (size, align int64) {
	word := int64(m.config.WordBits / 8)
	switch t.Kind {
	case reflect.Bool:
		return 1, 1
	case reflect.Float32, reflect.Complex64:
		return 4 * int64(t.Size()), 4
	case reflect.Float64, reflect.Complex128:
		return 8 * int64(t.Size()), word
	case reflect.String, reflect.Interface:
		return 2 * word, word
	case reflect.Slice:
		return 3 * word, word
	case reflect.Array:
		size, align = m.Sizeof(t.Elem)
		return size * t.Len, align
	case reflect.Struct:
		align = 1
		for i, f := range t.Fields {
			n, a := m.Sizeof(f.Type)
			if n == 0 && size > 0 && i == len(t.Fields)-1 {
				n = 1 // so that its address lies inside
			}
			size, align = (size+a-1)/a*a+n, max(align, a)
		}
		return (size + align - 1) / align * align, align
	}
	if t.Integer() {
		size = int64(64-t.Shape.Spare) / 8
		return size, min(size, word)
	}
	return word, word
}

// Copy returns copy(to, from), where from may be a string.
func (m *Machine) Copy(elem *Type, to, from Value) Value {
	n := from.Length()
	if to.Len() < from.Len() {
		n = to.Length()
	}
	if from.isString() {
		from.N = n.N
		m.putText(to, m.TextOf(from))
	} else {
		m.Move(to, from, int32(n.N)*elem.Size())
	}
	return n
}

// ChanOf returns chan t.
func (tt *typeTable) ChanOf(t *Type) *Type {
	return tt.Literal(Structure{Kind: reflect.Chan, Len: int64(types.SendRecv), Elem: t})
}
