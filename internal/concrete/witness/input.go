package witness

import (
	"reflect"
	"slices"

	"github.com/absvet/absvet/internal/concrete/exec"
	"github.com/absvet/absvet/internal/concrete/term"
)

// A choice is a number or a text.
type choice struct {
	n    int64
	text string
}

// An input lists the choices that are not the usual ones. It is never changed.
type input []setting

type setting struct {
	key uint64
	choice
}

func (in input) find(key uint64) int {
	for i := range in {
		if in[i].key == key {
			return i
		}
	}
	return -1
}

// same reports whether two inputs have the same choices, in any order.
func (in input) same(other input) bool {
	return len(in) == len(other) && !slices.ContainsFunc(in, func(s setting) bool { return !slices.Contains(other, s) })
}

// with returns the input in which a node has a choice.
func (in input) with(n *node, c choice) input {
	if c == n.usual {
		return in.without(n.key)
	}
	return in.setting(n.key, c)
}

// setting returns the input that ends with a choice for a key.
func (in input) setting(key uint64, c choice) input {
	out := make(input, 0, len(in)+1)
	for _, s := range in {
		if s.key != key {
			out = append(out, s)
		}
	}
	return append(out, setting{key, c})
}

func (in input) without(key uint64) input {
	if i := in.find(key); i >= 0 {
		return slices.Concat(in[:i], in[i+1:])
	}
	return in
}

// copying returns the input in which the node with a key has the choices that the run has made at and under another.
func (in input) copying(from *node, to uint64) input {
	if from.unusual() {
		in = in.setting(to, from.choice)
	}
	for _, n := range from.kids {
		in = in.copying(n, mix(to, labelOf(n.role, n.name, n.index)))
	}
	return in
}

// repeating returns the input in which, if n is a slice that grows to a length, the new elements are like its last.
func (in input) repeating(n *node, length int64) input {
	if n.form == formLiteral && n.typ.Kind == reflect.Slice && len(n.kids) > 0 {
		for i := len(n.kids); i < int(min(length, 4)); i++ {
			in = in.copying(n.kids[len(n.kids)-1], mix(n.key, labelOf(asElement, "", i)))
		}
	}
	return in
}

// An origin says who supplies a value.
type origin uint8

const (
	caller  origin = iota // code in another package
	outside               // a file, a peer or the environment
	hidden                // the package itself, before an inner start
	guessed               // code that absvet does not have
)

// A role says what a node is to its parent.
type role uint8

const (
	asArgument role = iota
	asReceiver
	asField
	asElement // of a slice, array, map or channel, or what a pointer points to
	asKey
	asPayload // of an interface value
	asResult
	asCall    // an entry, a constructor, or a call of a stand-in
	asSetup   // an optional call or assignment before an object is used
	asSequel  // an optional call on a result
	asFailure // whether a stand-in fails
	asPresent // whether a map has a key
	asContent // of a stream
	asState   // what a constructor has left unset
	asWorld
)

// A form says how a value was made.
type form uint8

const (
	formZero form = iota
	formNumber
	formText
	formLiteral // of a struct, array, slice or map, or the address of a struct's
	formPointer
	formChan
	formProduced // by the call among its children
	formBoxed
	formStub
	formSource // node.source is its Go source
	formDecoded
)

// A node is one part of the input of a run. It has at most one choice.
type node struct {
	key    uint64 // its path from the entry
	local  uint64 // its path from the nearest constructor
	parent *node
	kids   []*node
	role   role
	origin origin
	form   form
	typ    *exec.Type
	name   string // of a field, parameter or method
	index  int

	choice, usual choice
	chosen        bool
	domain        term.Domain

	fn       *exec.Func // of a call
	stubbed  *exec.Type // the interface of a stub
	source   string
	value    exec.Value
	made     bool
	decoded  bool // a decoder supplies it
	variadic bool
	noted    bool // in entry.tested
	derives  bool // a setup whose result takes the place of the object
	count    int  // the calls so far, or the position in a stream
}

func mix(key, label uint64) uint64 {
	key = (key ^ label) * 0x9E3779B97F4A7C15
	return key ^ key>>29
}

func hash(text string) uint64 {
	h := uint64(len(text))
	for i := range len(text) {
		h = (h ^ uint64(text[i])) * 0x100000001B3
	}
	return h
}

func labelOf(role role, name string, index int) uint64 {
	return mix(hash(name), uint64(role)<<32|uint64(index)<<1|1)
}

// child returns a child of n, which it makes if it is new.
func (r *run) child(n *node, role role, name string, index int) *node {
	label := labelOf(role, name, index)
	key := mix(n.key, label)
	for _, kid := range n.kids {
		if kid.key == key {
			return kid
		}
	}
	r.m.Spend(8 + len(n.kids)/8)
	kid := r.newNode()
	*kid = node{key: key, local: mix(n.local, label), parent: n, kids: kid.kids[:0], role: role, origin: n.origin, name: name, index: index, decoded: n.decoded}
	n.kids = append(n.kids, kid)
	return kid
}

func (r *run) newNode() *node {
	if r.used == len(r.nodes) {
		r.nodes = append(r.nodes, new(node))
	}
	r.used++
	return r.nodes[r.used-1]
}

// all returns the nodes of the run, in the order in which it made them.
func (r *run) all() []*node { return r.nodes[:r.used] }

func (r *run) settle(n *node, usual choice, d term.Domain) {
	if learned, ok := r.learned[n.local]; ok {
		usual = learned
	}
	n.choice, n.usual, n.domain, n.chosen = usual, usual, d, true
	if i := r.input.find(n.key); i >= 0 {
		if c := r.input[i].choice; d.Text || c.n >= d.Lo && c.n <= d.Hi {
			n.choice = c
		}
	}
}

// option returns a choice from 0 to most that the solver does not see.
func (r *run) option(n *node, usual, most int) int {
	r.settle(n, choice{n: int64(usual)}, term.Domain{Hi: int64(most)})
	return int(n.choice.n)
}

// number returns a choice within a range, with its term.
func (r *run) number(n *node, usual, lo, hi int64, shape term.Shape) exec.Value {
	r.settle(n, choice{n: usual}, term.Domain{Lo: lo, Hi: hi})
	_, x := r.m.Trace.Declare(n.domain, shape, n.choice.n)
	r.vars = append(r.vars, n)
	return exec.Value{N: n.choice.n, Sym: x}
}

const maxText = 600

// text returns a choice of bytes, with their terms.
func (r *run) text(n *node, usual string) exec.Text {
	r.settle(n, choice{text: usual}, term.Domain{Hi: maxText, Text: true})
	t := exec.Text{S: n.choice.text, Terms: make([]term.ID, len(n.choice.text))}
	var v term.Var
	v, t.Length = r.m.Trace.Declare(n.domain, term.Int64, int64(len(t.S)))
	for i := range t.Terms {
		t.Terms[i] = r.m.Trace.Byte(v, i, t.S[i])
	}
	r.m.Spend(len(t.S) / 2)
	n.form, r.vars = formText, append(r.vars, n)
	return t
}

// unusual reports whether the input has set n.
func (n *node) unusual() bool { return n.chosen && n.choice != n.usual }

// empty reports whether n is nil, zero or of length zero.
func (n *node) empty() bool { return n.choice == choice{} }

// argument returns the innermost argument that n is or is part of, or nil.
func (n *node) argument() *node {
	for n != nil && n.role != asArgument {
		n = n.parent
	}
	return n
}

// kid returns the first child in a role, or nil.
func (n *node) kid(role role) *node {
	if i := slices.IndexFunc(n.kids, func(k *node) bool { return k.role == role }); i >= 0 {
		return n.kids[i]
	}
	return nil
}

// nesting returns how many of the values around n have type t or point to it.
func (n *node) nesting(t *exec.Type) (depth int) {
	for p := n.parent; p != nil; p = p.parent {
		if p.typ != nil && (p.typ == t || p.typ.Elem == t && p.form != formLiteral || p.typ == pointee(t) || pointee(p.typ) == t) {
			depth++
		}
	}
	return depth
}

func (n *node) depth() (depth int) {
	for p := n.parent; p != nil; p = p.parent {
		depth++
	}
	return depth
}
