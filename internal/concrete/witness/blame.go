package witness

import (
	"reflect"
	"slices"

	"github.com/absvet/absvet/internal/concrete/exec"
	"github.com/absvet/absvet/internal/concrete/term"
	"github.com/absvet/absvet/internal/ir"
)

// A blame says how the failing condition depends on a node.
type blame uint8

const (
	blameless blame = iota
	asOperand
	asIndex
)

// blames returns the nodes that the failing condition reads.
func (r *run) blames(at Site) map[*node]blame {
	blamed, trace := map[*node]blame{}, &r.m.Trace
	mark := func(x term.ID, how blame) {
		trace.Vars(x, func(v term.Var) { blamed[r.vars[v]] = max(blamed[r.vars[v]], how) })
	}
	f := r.end.Panic.Failure
	switch {
	case f != nil && (f.Kind == ir.KindIndex || f.Kind == ir.KindSlice):
		mark(f.X.Sym, asIndex)
		mark(f.Y.Sym, asIndex)
	case f != nil:
		mark(f.X.Sym, asOperand)
		mark(f.Y.Sym, asOperand)
	}
	// A callee from another package may have turned its argument into control.
	if last := len(trace.Path) - 1; at.Instr.Op == ir.OpCall && last >= 0 && len(blamed) == 0 {
		if d := trace.Path[last]; !d.Own || d.Role == term.Check && trace.Terms[d.Cond].Value == 0 {
			mark(d.Cond, asOperand)
		}
	}
	return blamed
}

// branchedOn returns the nodes that the package's own conditions have read, if they are wanted.
func (r *run) branchedOn(wanted bool) map[*node]bool {
	nodes := map[*node]bool{}
	for _, d := range r.m.Trace.Path {
		if wanted && d.Role == term.Branch && r.m.SpotOf(d.Place).Func != nil {
			r.m.Trace.Vars(d.Cond, func(v term.Var) { nodes[r.vars[v]] = true })
		}
	}
	return nodes
}

// isOffset reports whether a made-up number is only a position in a text whose content is what fails.
func (r *run) isOffset(n *node, blamed map[*node]blame) bool {
	f := r.end.Panic.Failure
	if f == nil || blamed[n] == blameless || n.choice.n < 0 {
		return false
	}
	for other := range blamed {
		if other.domain.Text && (n.role == asField && n.empty() && other.typ != nil && other.typ.Bytes() || r.m.Trace.LastByte(f.X.Sym) != 0) {
			return true
		}
	}
	return false
}

// needs returns the nodes that give a run its class.
func (r *run) needs(blamed map[*node]blame, shrunk bool) (needs []*node) {
	onlyState := true
	for n := range blamed {
		onlyState = onlyState && n.role == asState
	}
	// A failure that reads no input hangs on the condition that was decided last.
	decisive := map[*node]bool{}
	for _, d := range slices.Backward(r.m.Trace.Path) {
		if len(blamed) == 0 && shrunk && d.Role == term.Branch {
			r.m.Trace.Vars(d.Cond, func(v term.Var) { decisive[r.vars[v]] = r.vars[v].domain.Text || r.vars[v].role == asState })
			break
		}
	}
	for _, n := range r.all() {
		switch {
		case !n.chosen, n.role == asState && !onlyState, n.origin == hidden && n.form == formNumber && r.isOffset(n, blamed):
		case blamed[n] != blameless, shrunk && (n.unusual() || decisive[n] || r.skipsConstructor(n) && n.role == asReceiver && r.hasFunction(pointee(n.typ))):
			needs = append(needs, n)
		}
	}
	return needs
}

// skipsConstructor reports whether the caller has written a literal of a type that has hidden state and a constructor.
func (r *run) skipsConstructor(n *node) bool {
	if n.origin != caller || n.form != formLiteral || n.typ == nil {
		return false
	}
	t := pointee(n.typ)
	return t.Kind == reflect.Struct && sealed(t) && len(r.producers(t)) > 0
}

// failsOnContent reports whether an operand of the failure is computed from the bytes of a text, and no other length is made up.
func (r *run) failsOnContent(blamed map[*node]blame) bool {
	f, trace := r.end.Panic.Failure, &r.m.Trace
	if f == nil {
		return false
	}
	last := max(trace.LastByte(f.X.Sym), trace.LastByte(f.Y.Sym))
	for n := range blamed {
		if last != 0 && n != r.vars[trace.Terms[last].X] && (n.role == asState || n.origin == hidden && n.domain.Text) {
			return false
		}
	}
	return last != 0
}

// hasFunction reports whether a function, and not only a method of another object, makes a t.
func (s *search) hasFunction(t *exec.Type) bool {
	return slices.ContainsFunc(s.producers(t), func(fn *exec.Func) bool { return fn.Recv == nil })
}
