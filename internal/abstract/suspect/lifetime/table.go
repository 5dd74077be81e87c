package lifetime

import (
	"hash/maphash"
	"slices"
)

// A table holds each term once.
type table struct {
	terms []term
	// slots finds a term by open addressing; at most half are used. A map would hold each term a second time.
	slots []ref
}

const firstSlots = 128

var seed = maphash.MakeSeed()

// borrowTable returns an empty table. Most walks are short, and growing a table would be most of their cost.
func (p *Package) borrowTable() table {
	n := len(p.spare)
	if n == 0 {
		return table{make([]term, 1, firstSlots/2), make([]ref, firstSlots)}
	}
	t := p.spare[n-1]
	p.spare = p.spare[:n-1]
	return t
}

// returnTable empties a table for a later walk.
func (p *Package) returnTable(t table) {
	clear(t.slots[:firstSlots])
	p.spare = append(p.spare, table{t.terms[:1], t.slots[:firstSlots]})
}

func (t *table) at(r ref) *term { return &t.terms[r] }

// slot returns the one that has x, or else the empty one that would.
func (t *table) slot(x *term) *ref {
	h := uint64(x.N)*0x9E3779B97F4A7C15 + uint64(x.A)<<32 + uint64(x.B)<<8 + uint64(x.Kind)
	if x.Name != "" {
		h += maphash.String(seed, x.Name)
	}
	for h = (h ^ h>>32) * 0x9E3779B97F4A7C15 >> 32; ; h++ {
		if r := &t.slots[h&uint64(len(t.slots)-1)]; *r == 0 || t.terms[*r] == *x {
			return r
		}
	}
}

func (t *table) has(x term) bool { return *t.slot(&x) != 0 }

func (t *table) intern(x term) ref {
	slot := t.slot(&x)
	if *slot != 0 {
		return *slot
	}
	r := ref(len(t.terms))
	if t.terms, *slot = append(t.terms, x), r; 2*len(t.terms) > len(t.slots) {
		size := 4 * len(t.slots)
		t.slots = slices.Grow(t.slots[:0], size)[:size]
		clear(t.slots)
		for r := 1; r < len(t.terms); r++ {
			*t.slot(&t.terms[r]) = ref(r)
		}
	}
	return r
}
