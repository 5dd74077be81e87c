package lifetime

import (
	"go/types"
	"slices"

	"github.com/absvet/absvet/internal/ir"
)

// habits compares how the functions of a package close the channel in one field.
// No path shows the order in which users call them, but one function can show
// what it expects of the others.
type habits struct {
	clears  map[*types.Var]event // closes if the field is not nil, and then sets it to nil
	guards  map[*types.Var]event // closes only if the channel is still open
	closers []closer
}

// A closer is a path through an entry point that leaves a closed channel in a field.
type closer struct {
	event
	fn      *ir.Func
	field   *types.Var
	guarded bool // it tests some state of the field's owner
	marks   bool // it sets a flag of that owner
}

// fieldOf returns the field that the operand of an event is loaded from, or nil.
func fieldOf(op site) *types.Var {
	if op.fn == nil {
		return nil
	}
	if def := op.fn.Regs[loadedFrom(op.fn, op.operand)].Def; def != nil && def.Field != nil {
		return def.Field.Origin()
	}
	return nil
}

// observe looks at one path through a function, at its return.
func (h *habits) observe(x *walker, s *state) {
	for _, e := range s.events {
		field := fieldOf(e.op)
		if e.Action != closeChan || field == nil || !x.input(e.From) || e.Recovered || x.fn.Test {
			continue
		}
		now, root := x.load(s, e.From, plain), x.root(e.From)
		tested := slices.ContainsFunc(s.facts, func(f fact) bool { return f.Of == e.Object })
		if _, ok := h.clears[field]; !ok && tested && x.is(s, now, false) {
			h.clears[field] = e
		}
		probed := s.find(seenOpen, e.Object) != nil
		if _, ok := h.guards[field]; !ok && (probed || e.Once) && now == e.Object {
			h.guards[field] = e
		}
		if now != e.Object || !x.pkg.isEntry(x.fn) {
			continue
		}
		h.closers = append(h.closers, closer{
			event: e, fn: x.fn, field: field,
			guarded: probed || e.Once || !x.input(e.Object) || slices.ContainsFunc(s.facts, func(f fact) bool {
				return f.Of != e.Object && x.mentions(f.Of, root)
			}),
			marks: x.guarded(s, e.Object, 0, x.now) || slices.ContainsFunc(s.cells, func(c cell) bool {
				return x.root(c.Addr) == root && x.at(c.Value).Kind == constant && (x.at(c.Value).N != 0 || x.storesFlag(c))
			}),
		})
	}
}

// storesFlag reports whether the store that made c may be of a bool.
func (x *walker) storesFlag(c cell) bool {
	return c.at.Op != ir.OpStore || x.fn.Regs[c.at.Args[1]].Shape.Class == ir.Bool
}

// failures returns the closes that go against the habit of another function.
func (h *habits) failures() (list []failed) {
	for _, c := range h.closers {
		f := failed{fn: c.fn, event: c.event}
		clear, cleared := h.clears[c.field]
		guard, guarded := h.guards[c.field]
		switch {
		case cleared && !c.marks && clear.op != c.op:
			f.fault, f.cause = leftClosed, clear
		case guarded && !c.guarded && guard.op != c.op:
			f.fault, f.cause = closeWithoutGuard, guard
		case !c.guarded && c.fn.Foreign && c.fn.Sig.Recv() != nil && !c.Async:
			f.fault, f.doubt = closeOnEachCall, true
		default:
			continue
		}
		list = append(list, f)
	}
	return list
}
