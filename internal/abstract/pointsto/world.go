package pointsto

import (
	"go/token"
	"go/types"

	"github.com/absvet/absvet/internal/ir"
)

// The world is the code outside the IR. It reads and writes all the memory
// that reaches it, calls the functions that do with any arguments, and calls
// the exported methods of every type that it can name or has seen.
type world struct {
	*analysis
	sink    node  // what has escaped
	untyped node  // what has escaped together with the rest of its object
	thrown  value // the variable through which panic passes a value to recover

	exported   map[*types.TypeName][]*ir.Func // the exported methods of each type
	unexported map[string][]*ir.Func          // the other methods, by name
	exposed    map[types.Type]bool
}

func newWorld(a *analysis) *world {
	w := &world{
		analysis:   a,
		sink:       a.solver.newNode(),
		untyped:    a.solver.newNode(),
		thrown:     unknown(),
		exported:   map[*types.TypeName][]*ir.Func{},
		unexported: map[string][]*ir.Func{},
		exposed:    map[types.Type]bool{},
	}
	a.mem.locs[outside].content = w.sink
	a.solver.address(w.sink, outside)
	a.solver.watch(w.sink, w.receive)
	a.solver.watch(w.untyped, func(l loc) { a.flow(w.sink, addressOf(a.mem.object(l).base)) })
	return w
}

// declare makes fn callable by the world if it is a method and its type gets there.
func (w *world) declare(fn *ir.Func) {
	if fn.Object == nil || fn.Synthetic || fn.Object.Signature().Recv() == nil {
		return
	}
	if !fn.Object.Exported() {
		w.unexported[fn.Object.Name()] = append(w.unexported[fn.Object.Name()], fn)
		return
	}
	recv := types.Unalias(fn.Object.Signature().Recv().Type())
	if ptr, ok := recv.(*types.Pointer); ok {
		recv = types.Unalias(ptr.Elem())
	}
	if named, ok := recv.(*types.Named); ok {
		w.exported[named.Obj()] = append(w.exported[named.Obj()], fn)
	}
}

// names reports whether the world can use g by name.
func (w *world) names(g *ir.Global) bool {
	if w.closed != nil {
		return g.Object != nil && g.Object.Exported() && w.owns(g.Object.Pkg())
	}
	return g.Foreign
}

// escape hands v, of type t, to the world.
func (a *analysis) escape(v value, t types.Type) {
	if v != unknown() {
		a.store(unknown(), v, t)
	}
}

// receive is called on each location that escapes.
func (w *world) receive(l loc) {
	// A program has no world: outside stands only for what unsafe code has lost track of.
	if w.mem.locs[l].escaped || len(w.owned) == 0 {
		return
	}
	end := w.mem.end(l)
	for part := l; part < end; part++ {
		w.mem.locs[part].escaped = true
	}
	switch o := w.mem.object(l); {
	case o.boxed != nil:
		w.expose(o.boxed)
		w.escape(o.payload, o.boxed)
	case o.isFunc():
		w.call(o.fn)
	default:
		for _, off := range o.layout.pointers {
			if part := o.base + loc(off); l <= part && part < end {
				w.surrender(part)
			}
		}
	}
}

// surrender lets the world read and write one cell.
func (w *world) surrender(l loc) {
	content := w.mem.content(l)
	w.solver.copy(w.sink, content)
	w.solver.address(content, outside)
}

// call lets the world call fn.
func (w *world) call(fn *ir.Func) {
	f := w.frame(fn)
	if f.escapes {
		return
	}
	f.escapes = true
	f.open()
	if fn.Synthetic && !fn.Init {
		// A wrapper is not a caller that users know of: it stands for the function inside.
		for in := range fn.Instructions() {
			if in.Op == ir.OpCall && in.Callee != nil {
				w.call(in.Callee)
			}
		}
	}
}

// open gives f any arguments, and lets its results escape.
func (f *frame) open() {
	if f.opened || !f.enter() {
		return
	}
	f.opened = true
	f.reach()
	for _, p := range f.fn.Params {
		f.flow(f.get(p).node, unknown())
	}
	for i, v := range f.results {
		f.escape(v, f.fn.Sig.Results().At(i).Type())
	}
}

// expose lets the world have values of type t. It can make them of every type
// that t mentions, too, if only by reflection.
func (w *world) expose(t types.Type) {
	if alias, ok := t.(*types.Alias); ok {
		w.exposeConstraints(alias.TypeParams())
	}
	t = types.Unalias(t)
	if _, basic := t.(*types.Basic); basic || w.exposed[t] {
		return
	}
	w.exposed[t] = true
	anyPart(t, func(part types.Type) bool {
		w.expose(part)
		return false
	})
	switch t := t.(type) {
	case *types.TypeParam:
		w.expose(t.Constraint())
	case *types.Signature:
		w.exposeConstraints(t.TypeParams())
	case *types.Interface:
		for embedded := range t.EmbeddedTypes() {
			w.expose(embedded)
		}
	case *types.Union:
		for term := range t.Terms() {
			w.expose(term.Type())
		}
	case *types.Named:
		w.exposeConstraints(t.TypeParams())
		// An imported type mentions those of this package only in its type arguments.
		if w.owns(t.Obj().Pkg()) {
			w.expose(t.Origin().Underlying())
			for _, fn := range w.exported[t.Obj()] {
				w.export(fn)
			}
		}
	}
}

// exposeConstraints exposes the types that inference can find in constraints.
func (w *world) exposeConstraints(params *types.TypeParamList) {
	for param := range params.TypeParams() {
		w.expose(param)
	}
}

// exposeAPI exposes the type of each exported name, but for those that skipped, if not nil, picks.
func (w *world) exposeAPI(pkg *types.Package, skipped func(token.Pos) bool) {
	scope := pkg.Scope()
	for _, name := range scope.Names() {
		if obj := scope.Lookup(name); obj.Exported() && (skipped == nil || !skipped(obj.Pos())) {
			w.expose(obj.Type())
		}
	}
}

// export lets the world call fn, and know its signature.
func (w *world) export(fn *ir.Func) {
	w.call(fn)
	w.expose(fn.Sig)
}

// invoked notes a call of m on a receiver of unknown type. The world cannot
// call an unexported method, but it can hand back any value that has one.
func (w *world) invoked(m *types.Func) {
	if m.Exported() {
		return
	}
	methods := w.unexported[m.Name()]
	delete(w.unexported, m.Name())
	for _, fn := range methods {
		w.call(fn)
	}
}
