package exec

import (
	"encoding/binary"
	"hash/maphash"
	"iter"
	"math/bits"
	"reflect"
	"slices"

	"github.com/absvet/absvet/internal/concrete/term"
)

const (
	linearEntries = 8  // a smaller map has no index
	maxWishes     = 12 // keys that the solver is told of
)

// A table is a map. It keeps the order of insertion, so that runs repeat.
type table struct {
	keyType *Type
	entries []entry
	index   []int32 // one more than positions in entries, by open addressing; some may be deleted
	live    int
	lazy    int32 // see LazyMap
	saved   bool  // this run's changes will be undone
}

type entry struct {
	hashed
	key, value Value
	deleted    bool
}

// A hashed is equal to another just if their keys are.
type hashed struct {
	obj  *Object
	n    int64 // a hash of text, if there is one
	text string
}

// MakeMap returns an empty map.
func (m *Machine) MakeMap(t *Type) Value { return m.LazyMap(t, 0) }

// LazyMap returns an empty map that asks [World.Missing] about each key that it lacks, until its size is known.
func (m *Machine) LazyMap(t *Type, id int32) Value {
	m.Reserve(128)
	o := m.object()
	o.more = &lend(&m.heap, &m.extras, 1)[0]
	o.more.table = &lend(&m.heap, &m.tables, 1)[0]
	o.more.table.keyType, o.more.table.lazy = t.Key, id
	return Value{Obj: o}
}

func (m *Machine) hash(t *Type, key Value) hashed {
	switch {
	case t.Kind == reflect.String:
		m.Spend(key.Len() / 32)
		return m.hashText(key.Text())
	case t.Kind == reflect.Interface || t.Aggregate() || t.Floating():
		b := m.appendKey(nil, t, key)
		m.Reserve(int64(len(b)))
		return m.hashText(string(b))
	case key.Obj != nil:
		return hashed{obj: key.Obj, n: int64(key.Off)}
	}
	return hashed{n: key.N}
}

// hashText differs from machine to machine, which a run cannot tell.
func (m *Machine) hashText(s string) hashed {
	return hashed{n: int64(maphash.String(m.seed, s)), text: s}
}

func (m *Machine) appendKey(b []byte, t *Type, v Value) []byte {
	m.Spend(1)
	switch {
	case t.Kind == reflect.String:
		m.Reserve(v.N)
		return append(binary.AppendVarint(b, v.N), v.Text()...)
	case t.Kind == reflect.Interface:
		dynamic, inner := m.Unbox(v)
		if b = binary.AppendVarint(b, v.N); dynamic == nil {
			return b
		} else if !dynamic.Comparable() {
			m.RuntimeError("hash of unhashable type " + dynamic.String())
		}
		defer m.Descend()()
		return m.appendKey(b, dynamic, inner)
	case t.Aggregate():
		for cell, part := range m.parts(t) {
			b = m.appendKey(b, part, m.Part(v, cell, part))
		}
		return b
	case t.Floating() && v.Float() == 0:
		v.N = 0
	case t.Floating() && v.Float() != v.Float():
		v = m.Record() // equal to no other
	}
	if v.Obj != nil {
		return binary.AppendVarint(binary.AppendVarint(append(b, 1), int64(v.Obj.serial)), int64(v.Off))
	}
	return binary.AppendVarint(append(b, 0), v.N)
}

// home returns where the search for h starts in the index.
func (t *table) home(h hashed) int {
	n := uint64(h.n)
	if h.obj != nil {
		n += uint64(h.obj.serial) << 20
	}
	hi, lo := bits.Mul64(n, 0x9E3779B97F4A7C15)
	return int((hi ^ lo) & uint64(len(t.index)-1))
}

// enter adds entry i to the index, which has room.
func (t *table) enter(i int) {
	at := t.home(t.entries[i].hashed)
	for t.index[at] != 0 && !t.entries[t.index[at]-1].deleted {
		at = (at + 1) & (len(t.index) - 1)
	}
	t.index[at] = int32(i + 1)
}

func (t *table) find(h hashed) int {
	if t.index != nil {
		for at := t.home(h); ; at = (at + 1) & (len(t.index) - 1) {
			if i := int(t.index[at]) - 1; i < 0 || t.entries[i].hashed == h && !t.entries[i].deleted {
				return i
			}
		}
	}
	for i := range t.entries {
		if e := &t.entries[i]; e.hashed == h && !e.deleted {
			return i
		}
	}
	return -1
}

// changing returns the table of a map that is about to change.
func (m *Machine) changing(v Value) *table {
	t := v.Obj.more.table
	if v.Obj.kept && !m.keeping && !t.saved {
		m.Spend(len(t.entries))
		old := *t
		t.entries, t.index, t.saved = slices.Clone(t.entries), slices.Clone(t.index), true
		m.AfterRun(func() { *t = old })
	}
	return t
}

// Lookup returns v[key], and whether it is there.
func (m *Machine) Lookup(v, key Value) (Value, bool) {
	if v.Obj == nil {
		return Value{}, false
	}
	t := v.Obj.more.table
	i := t.find(m.hash(t.keyType, key))
	if key.Sym > 0 || termAt(key, 0) > 0 && t.keyType.Kind == reflect.String {
		m.wish(t, key, i)
	}
	if i >= 0 {
		return m.unpoisoned(t.entries[i].value), true
	}
	if t.lazy != 0 {
		if value, ok := m.World.Missing(t.lazy, key); ok {
			m.Update(v, key, value)
			return value, true
		}
	}
	return Value{}, false
}

// wish records which other entries a key from the input could have found.
func (m *Machine) wish(t *table, key Value, found int) {
	if t.keyType.Kind != reflect.String && !t.keyType.Integer() {
		return
	}
	if found >= 0 {
		m.Decide(term.Branch, m.Equal(t.keyType, key, t.entries[found].key).Sym, 0)
		return
	}
	for i := 0; i < len(t.entries); i += len(t.entries)/maxWishes + 1 {
		if e := &t.entries[i]; !e.deleted {
			m.Decide(term.Wish, m.Equal(t.keyType, key, e.key).Sym, i+1)
		}
	}
}

// Update sets v[key], in a map that is not nil.
func (m *Machine) Update(v, key, value Value) {
	t := m.changing(v)
	h := m.hash(t.keyType, key)
	if i := t.find(h); i >= 0 {
		t.entries[i].key, t.entries[i].value = key, value
		return
	}
	m.Reserve(128)
	if n := len(t.entries); n == cap(t.entries) && n < linearEntries {
		t.entries = append(lend(&m.heap, &m.entries, max(3*n, 2))[:0], t.entries...)
	} else if n == cap(t.entries) {
		t.entries = slices.Grow(t.entries, 2*n)
	}
	t.entries, t.live = append(t.entries, entry{hashed: h, key: key, value: value}), t.live+1
	if n := len(t.entries); 2*n <= len(t.index) {
		t.enter(n - 1)
	} else if n > linearEntries {
		t.index = make([]int32, 4<<bits.Len(uint(n)))
		for i := range t.entries {
			if !t.entries[i].deleted {
				t.enter(i)
			}
		}
	}
}

// Delete removes a key.
func (m *Machine) Delete(v, key Value) {
	if v.Obj == nil {
		return
	}
	t := m.changing(v)
	t.lazy = 0
	if i := t.find(m.hash(t.keyType, key)); i >= 0 {
		t.entries[i], t.live = entry{deleted: true}, t.live-1
	}
}

func (m *Machine) clearMap(v Value) {
	if v.Obj != nil {
		t := m.changing(v)
		m.Spend(len(t.entries))
		for i := range t.entries {
			t.entries[i] = entry{deleted: true}
		}
		clear(t.index)
		t.live, t.lazy = 0, 0
	}
}

// MapLen returns len(v).
func (m *Machine) MapLen(v Value) Value {
	n := 0
	if v.Obj != nil {
		t := v.Obj.more.table
		n, t.lazy = t.live, 0
	}
	return Value{N: int64(n), Sym: m.Trace.Unary(term.Linked, term.Int64, v.Sym, int64(n))}
}

// nextEntry returns the first entry from position i on, and the position after it, or 0 at the end.
func (m *Machine) nextEntry(v Value, i int) (key, value Value, next int) {
	if v.Obj != nil {
		t := v.Obj.more.table
		for t.lazy = 0; i < len(t.entries); i++ {
			if m.Spend(1); !t.entries[i].deleted {
				return t.entries[i].key, m.unpoisoned(t.entries[i].value), i + 1
			}
		}
	}
	return Value{}, Value{}, 0
}

// Entries yields those of a map, in the order of insertion.
func (m *Machine) Entries(v Value) iter.Seq2[Value, Value] {
	return func(yield func(key, value Value) bool) {
		for key, value, i := m.nextEntry(v, 0); i > 0 && yield(key, value); {
			key, value, i = m.nextEntry(v, i)
		}
	}
}
