package pointsto

import (
	"go/types"
	"slices"

	"github.com/absvet/absvet/internal/ir"
)

// An Expr is a pointer-like value of the program: a register, or what a
// package-level variable holds.
type Expr struct {
	Func   *ir.Func
	Reg    ir.Reg
	Deref  bool       // the value is not Reg, but what Reg points to
	Global *ir.Global // in place of the other fields
}

// A Target is something that a value may refer to. The zero Target is whatever
// code outside the IR has.
type Target struct {
	// Func alone is a function value, or with Native memory that the bodiless Func
	// returns. With Instr it is the function that allocates.
	Func   *ir.Func
	Instr  *ir.Instr
	Native bool
	Global *ir.Global
	Boxed  types.Type // the dynamic type of an interface value that is no reference
	Path   string     // the field within the object, such as "header.next"
	// Escapes says that what Instr allocates may outlive the call of Func.
	Escapes bool
}

// held returns the values of e.
func (r *Result) held(e Expr) (values []value) {
	var v value
	if e.Global != nil {
		v = r.a.globals[e.Global]
	} else if f := r.frame(e.Func); f == nil {
		return []value{unknown()}
	} else if v = f.regs[e.Reg]; !e.Deref {
		return []value{v}
	}
	for l := range r.a.locations(v) {
		values = append(values, r.a.held(l))
	}
	return values
}

// values returns the values of exprs. An interface value stands for the reference that it holds.
func (r *Result) values(exprs []Expr) (values []value) {
	var held []value
	for _, e := range exprs {
		held = append(held, r.held(e)...)
	}
	for _, v := range held {
		for l := range r.a.locations(v) {
			if o := r.a.mem.object(l); o.boxed != nil && !o.payload.isNil() && !aggregate(o.boxed) {
				values = append(values, o.payload)
			} else {
				values = append(values, addressOf(l))
			}
		}
	}
	return values
}

// PointsTo returns what any of exprs may refer to, in no meaningful order. Like
// [Result.Overlap] and [Result.Disjoint], it needs a Result that is [Result.Solved].
func (r *Result) PointsTo(exprs []Expr) (targets []Target) {
	var locs set[loc]
	for _, v := range r.values(exprs) {
		for l := range r.a.locations(v) {
			locs.insert(l)
		}
	}
	outliving := map[*ir.Func]set[loc]{}
	for l := range locs.all() {
		o := r.a.mem.object(l)
		t := Target{Func: o.fn, Instr: o.instr, Global: o.global, Boxed: o.boxed, Path: r.a.mem.path(l)}
		t.Native = o.fn != nil && o.instr == nil && o.layout != nil
		if o.instr != nil {
			if _, ok := outliving[o.fn]; !ok {
				outliving[o.fn] = r.frame(o.fn).outliving()
			}
			t.Escapes = r.a.anyCell(addressOf(o.base), func(l loc) bool {
				return r.a.mem.locs[l].shared || outliving[o.fn].has(l)
			})
		}
		targets = append(targets, t)
	}
	return targets
}

// outliving returns the unshared locations that a caller of f can reach.
func (f *frame) outliving() (locs set[loc]) {
	roots := append(slices.Clone(f.results), f.world.thrown)
	for _, r := range slices.Concat(f.fn.Params, f.fn.Free) {
		roots = append(roots, f.regs[r])
	}
	f.walk(roots, func(l loc) bool { return !f.mem.locs[l].shared && locs.insert(l) })
	return locs
}

// Overlap reports whether x and y may refer to overlapping memory.
func (r *Result) Overlap(x, y []Expr) bool {
	return r.a.meet(r.cells(x, false), r.cells(y, false))
}

// Disjoint reports whether no memory is reachable from both x and y.
func (r *Result) Disjoint(x, y []Expr) bool {
	return !r.a.meet(r.cells(x, true), r.cells(y, true))
}

// cells returns the memory that exprs refer to, and if deep all that they reach from there.
func (r *Result) cells(exprs []Expr, deep bool) (locs set[loc]) {
	r.a.walk(r.values(exprs), func(l loc) bool {
		// Functions and boxes never change, so to have one in common is not to share memory.
		if l == outside || r.a.mem.cell(l) != nil {
			locs.insert(l)
		}
		return deep
	})
	return locs
}
