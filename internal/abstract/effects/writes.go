package effects

import (
	"go/types"
	"sync"

	"github.com/absvet/absvet/internal/ir"
)

// A World answers what one package's IR does not show.
type World interface {
	// Callees resolves a dynamic call, and says whether no other target is possible.
	Callees(fn *ir.Func, call *ir.Instr) ([]*ir.Func, bool)
	// External returns the writes of a function with no body, or nil if they are unknown.
	External(fn *ir.Func) *Set
}

// An Analysis holds the effects of the functions of a program.
type Analysis struct {
	// Order has the components of the call graph, callees before callers.
	Order [][]*ir.Func

	world     World
	sizes     types.Sizes
	owners    *owners
	sets      []*Set    // by Func.Index
	unsafe    []bool    // by Func.Index: it makes pointers that escape the type rules
	reads     []*Filter // by Func.Index; computed on demand
	readsOnce sync.Once
	changed   map[Loc]bool
	puns      Set // the classes that pointers of the wrong type refer to
}

// Analyze computes the effects of every function in prog.
func Analyze(prog *ir.Program, world World) *Analysis {
	funcs := prog.Funcs
	a := &Analysis{
		world:   world,
		sizes:   prog.Sizes,
		owners:  findOwners(prog),
		sets:    make([]*Set, len(funcs)),
		unsafe:  make([]bool, len(funcs)),
		changed: map[Loc]bool{},
	}
	a.Order = a.components(funcs)
	var own Set
	for _, component := range a.Order {
		set := new(Set)
		for _, fn := range component {
			a.sets[fn.Index] = set
			a.unsafe[fn.Index] = usesUnsafe(fn)
		}
		for _, fn := range component {
			for in := range fn.Instructions() {
				a.collect(set, &own, fn, in)
				set.Puns = a.notePuns(fn, in) || set.Puns
			}
		}
	}
	return a
}

// collect adds to set what callers can see of the writes of in. It uses the memory of own.
func (a *Analysis) collect(set, own *Set, fn *ir.Func, in *ir.Instr) {
	switch in.Op {
	case ir.OpStore, ir.OpCopyInto, ir.OpClear, ir.OpUpdate, ir.OpDelete:
		if !a.unsafe[fn.Index] && Fresh(fn, in.Args[0]) {
			return // no caller knows anything of this memory
		}
	case ir.OpRunDefers:
		return // counted where the calls are deferred
	}
	*own = Set{Locs: own.Locs[:0]}
	a.Add(own, fn, in)
	if in.Op != ir.OpCall && !fn.Test {
		for _, l := range own.Locs {
			a.changed[l] = true
		}
	}
	set.Union(own)
}

// Fresh reports whether r refers to memory that this call of fn allocated.
func Fresh(fn *ir.Func, r ir.Reg) bool {
	for {
		def := fn.Regs[Root(fn, r)].Def
		if def == nil {
			return false
		}
		if def.Op != ir.OpSlice {
			return def.Op == ir.OpAlloc || def.Op == ir.OpMakeSlice || def.Op == ir.OpMakeMap
		}
		r = def.Args[0]
	}
}

func usesUnsafe(fn *ir.Func) bool {
	for in := range fn.Instructions() {
		if (in.Op == ir.OpConvert || in.Op == ir.OpUnknown) && len(in.Dsts) == 1 && len(in.Args) > 0 {
			to, from := fn.Regs[in.Dst()].Shape.Class, fn.Regs[in.Args[0]].Shape.Class
			if from == ir.Pointer && (to == ir.Pointer || to == ir.Slice) || to == ir.Opaque && ir.MayBeUnsafe(fn.Regs[in.Args[0]].Type) {
				return true
			}
		}
	}
	return false
}

// Of returns what a call of fn may write.
func (a *Analysis) Of(fn *ir.Func) *Set {
	if fn.Index < len(a.sets) && a.sets[fn.Index] != nil {
		return a.sets[fn.Index]
	}
	if set := a.world.External(fn); set != nil {
		return set
	}
	return &Set{Anything: true}
}

// Constant reports whether no function of the package writes the class, but in memory that it has just allocated.
func (a *Analysis) Constant(l Loc) bool {
	return !l.Aggregate() && l.IsField() && !a.changed[l] && !a.changed[Plain(l.Class())] && !a.changed[Wild] && len(a.puns.Locs) == 0
}

// Add adds to set what the instruction may write.
func (a *Analysis) Add(set *Set, fn *ir.Func, in *ir.Instr) {
	switch in.Op {
	case ir.OpStore:
		loc := a.Target(fn, in.Args[0], fn.Regs[in.Args[1]].Shape.Class)
		a.addValue(set, fn, loc, fn.Regs[in.Args[1]].Type)
	case ir.OpAppend, ir.OpCopyInto, ir.OpClear:
		switch t := ir.Core(fn.Regs[in.Args[0]].Type).(type) {
		case *types.Slice:
			a.addValue(set, fn, Element(a.class(t.Elem())), t.Elem())
		case *types.Map:
			set.add(MapEntry)
		default:
			set.add(Wild)
		}
	case ir.OpUpdate, ir.OpDelete:
		set.add(MapEntry)
	case ir.OpSend, ir.OpClose:
		set.Anything = true
	case ir.OpRecv, ir.OpSelect:
		set.Anything, set.Hidden = true, true
	case ir.OpRunDefers:
		set.Union(a.Of(fn))
		set.Anything = set.Anything || fn.LoopDefers
	case ir.OpCall:
		// What a new goroutine writes is seen only after synchronising with it.
		if in.Mode == ir.CallGo {
			set.Spawns = true
		} else {
			a.addCall(set, fn, in)
		}
	}
}

func (a *Analysis) addCall(set *Set, fn *ir.Func, call *ir.Instr) {
	targets, complete := a.Targets(fn, call)
	for _, t := range targets {
		hidden := set.Hidden
		set.Union(a.Of(t))
		if len(t.Blocks) == 0 {
			set.Spawns = true
			// Another package's dynamic calls rarely come back here, unless it is handed the means.
			set.Hidden = hidden || a.Of(t).Anything && (handsOver(fn, call) || t.Object != nil && t.Object.Name() == "Wait")
		}
	}
	if !complete || len(targets) == 0 {
		set.Anything = true
		set.Hidden = set.Hidden || call.Method == nil || handsOver(fn, call)
	}
}

// handsOver reports whether a call passes a function, or a pointer of this
// function's making that the callee can write through without knowing its type.
func handsOver(fn *ir.Func, call *ir.Instr) bool {
	for i, r := range call.Args {
		info := &fn.Regs[r]
		boxed := info.Def != nil && info.Def.Op == ir.OpBox && fn.Regs[info.Def.Args[0]].Shape.Class == ir.Pointer
		address := i > 0 && info.Shape.Class == ir.Pointer
		if info.Shape.Class == ir.Function || boxed || address || boxesAddress(fn, info) {
			return true
		}
	}
	return false
}

// boxesAddress recognises the variadic argument of a call such as Scan(&x).
func boxesAddress(fn *ir.Func, arg *ir.RegInfo) bool {
	if arg.Def == nil || arg.Def.Op != ir.OpSlice {
		return false
	}
	for _, in := range arg.Block.Instrs {
		if in.Op != ir.OpStore || Root(fn, in.Args[0]) != arg.Def.Args[0] {
			continue
		}
		if box := fn.Regs[in.Args[1]].Def; box != nil && box.Op == ir.OpBox {
			if p := fn.Regs[box.Args[0]].Def; p != nil && (p.Op == ir.OpAlloc || p.Op == ir.OpFieldAddr) {
				return true
			}
		}
	}
	return false
}

// Target returns the class of the location that the address r points to, which holds a value of class c.
func (a *Analysis) Target(fn *ir.Func, r ir.Reg, c ir.Class) Loc {
	loc := Plain(c)
	if def := fn.Regs[r].Def; def != nil {
		switch {
		case def.Op == ir.OpFieldAddr && def.FieldNum < MaxFields:
			loc = Field(def.Field, int(def.FieldNum), c)
		case def.Op == ir.OpIndexAddr:
			loc = Element(c)
		}
	}
	return loc.In(a.Owner(fn, r))
}

// maxLeaves bounds the fields that the store of one struct is broken into.
const maxLeaves = 24

// addValue adds the write of a value of type t to loc, field by field.
func (a *Analysis) addValue(set *Set, fn *ir.Func, loc Loc, t types.Type) {
	if loc.Owner() == 0 && (fn.Index >= len(a.unsafe) || a.unsafe[fn.Index]) {
		set.add(Wild)
		return
	}
	a.addLeaves(set, loc, t)
}

// addLeaves adds the classes of the parts of a value of type t at loc.
func (a *Analysis) addLeaves(set *Set, loc Loc, t types.Type) {
	budget := maxLeaves
	var walk func(l Loc, t types.Type)
	walk = func(l Loc, t types.Type) {
		l = l.In(loc.Owner())
		if budget--; !l.Aggregate() {
			set.add(l)
			return
		}
		switch t := t.Underlying().(type) {
		case *types.Struct:
			if t.NumFields() <= budget {
				for i := range t.NumFields() {
					f := t.Field(i)
					walk(Field(f, i, a.class(f.Type())), f.Type())
				}
				return
			}
		case *types.Array:
			walk(Element(a.class(t.Elem())), t.Elem())
			return
		}
		set.add(Wild.In(loc.Owner()))
	}
	walk(loc, t)
}

func (a *Analysis) class(t types.Type) ir.Class { return ir.ShapeOf(t, a.sizes).Class }
