package lifetime

import "github.com/absvet/absvet/internal/ir"

// A ref names a term of a table. Zero is none.
type ref int32

// A kind says how a term is built from its fields.
type kind uint8

const (
	constant kind = iota // N; nil and false are 0, and a string is its hash
	param                // parameter N, or a captured variable if N is beyond them
	global               // the address of the package-level variable Name
	variable             // the address of a zeroed variable
	made                 // an unknown value that is not nil; a function, if fn is set
	opaque               // an unknown value
	murky                // an unknown value that may reflect the state of A, or of anything if A is 0
	field                // the address of field Name of A; a struct value stands for its address
	element              // the address of element B of the array, slice or map A
	content              // what address A held on entry, or after clobber N
	view                 // a value that shares the memory of A
	wrapper              // a reader or writer on top of A
	shifted              // A + N
	diff                 // A - B
	length               // len(A)
	applied              // the function or operator Name, of A and B
	test                 // whether A Rel N
)

// A term is a symbolic value. Equal terms are equal values. N tells apart the
// unknown values of one kind.
type term struct {
	Kind kind
	Rel  rel
	Role role
	A, B ref
	N    int64
	Name string
	fn   *ir.Func
}

// A role is what the type of a term, or its origin, adds to its kind.
type role uint8

const (
	plain   role = iota
	failure      // an error
	flag         // content that is a bool
	buffer       // content that an object keeps for reuse
	holding      // content that an object may keep for reuse, or may only refer to
	writer       // a wrapper that holds output back
	lent         // what a pool returned
	counter      // a test of a number just changed, such as a reference count
)

func (t *table) number(n int64) ref { return t.intern(term{Kind: constant, N: n}) }

func (t *table) truth(b bool) ref {
	if b {
		return t.number(1)
	}
	return t.number(0)
}

func (t *table) field(of ref, name string) ref { return t.intern(term{Kind: field, A: of, Name: name}) }

func (t *table) element(of, index ref) ref { return t.intern(term{Kind: element, A: of, B: index}) }

// unique reports whether N is all that tells the term from others of its kind.
func (x *term) unique() bool {
	switch x.Kind {
	case variable, made, opaque, murky, view, wrapper:
		return true
	}
	return x.Kind == content && x.N != 0
}

// part reports whether the term is an address inside A.
func (x *term) part() bool { return x.Kind == field || x.Kind == element }

// root returns the term at which the access path r starts.
func (t *table) root(r ref) ref {
	for x := t.at(r); x.part() || x.Kind == content || x.Kind == view || x.Kind == wrapper; x = t.at(r) {
		r = x.A
	}
	return r
}

// base returns the value whose memory r shares.
func (t *table) base(r ref) ref {
	if x := t.at(r); x.Kind == view {
		return x.A
	}
	return r
}

// inside reports whether addr is outer, or the address of a part of it.
func (t *table) inside(addr, outer ref) bool {
	for addr != outer {
		x := t.at(addr)
		if !x.part() {
			return false
		}
		addr = x.A
	}
	return true
}

// rebase returns the address that is to inner what addr is to outer.
func (t *table) rebase(addr, outer, inner ref) ref {
	if addr == outer {
		return inner
	}
	x := *t.at(addr)
	x.A = t.rebase(x.A, outer, inner)
	return t.intern(x)
}

// input reports whether a caller can tell what r is.
func (t *table) input(r ref) bool {
	x := t.at(r)
	return r == 0 || !x.unique() && t.input(x.A) && t.input(x.B)
}

// outside reports whether the access path r starts at a parameter or a global.
func (t *table) outside(r ref) bool {
	k := t.at(t.root(r)).Kind
	return k == param || k == global
}

// plus returns r + n.
func (t *table) plus(r ref, n int64) ref {
	base, offset := t.linear(r)
	switch n += offset; {
	case base == 0:
		return t.number(n)
	case n == 0:
		return base
	}
	return t.intern(term{Kind: shifted, A: base, N: n})
}

// linear splits r into a term, which is 0 for a constant, and an offset.
func (t *table) linear(r ref) (base ref, offset int64) {
	switch x := t.at(r); x.Kind {
	case constant:
		return 0, x.N
	case shifted:
		return x.A, x.N
	}
	return r, 0
}
