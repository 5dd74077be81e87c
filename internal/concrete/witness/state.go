package witness

import (
	"reflect"

	"github.com/absvet/absvet/internal/concrete/exec"
	"github.com/absvet/absvet/internal/concrete/term"
)

// strikes is how many entries a constructor may fail by what it leaves unset, before the next one is preferred.
const strikes = 3

// markUnset gives a term to each cell of a new object that is still zero, in the run that
// classifies a witness. A failure on one of them is about the object, and not about the rest of the input.
func (r *run) markUnset(n *node, t *exec.Type, p exec.Value) {
	if !r.marking || n.decoded {
		return
	}
	state := r.child(n, asState, "", 0)
	r.mark(t, p, r.number(state, 0, 0, 0, term.Int64).Sym, 2)
}

func (r *run) mark(t *exec.Type, p exec.Value, x term.ID, depth int) {
	switch v, settled := exec.Peek(p); {
	case t.Kind == reflect.Struct && t.Pkg != "sync" && t.Pkg != "sync/atomic":
		for i, f := range t.Fields {
			r.mark(f.Type, p.At(t.Offset(i)), x, depth)
		}
	case t.Aggregate() || !settled:
	case v == exec.Value{} && (t.Nilable() || t.Integer()):
		r.m.Set(p, exec.Value{Sym: x})
	case depth > 0 && t.Kind == reflect.Pointer && !v.Nil():
		r.mark(t.Elem, v, x, depth-1)
	}
}

// noteUnprepared counts a failure on what a constructor has left unset.
func (s *search) noteUnprepared(e *entry, blamed map[*node]blame) {
	for n := range blamed {
		if n.role == asState && len(blamed) == 1 && n.parent.form == formProduced {
			e.unprepared = add(e.unprepared, n.parent.kid(asCall).fn)
		}
	}
}
