package witness

import (
	"go/constant"
	"go/token"
	"go/types"
	"slices"
	"sync"

	"github.com/absvet/absvet/internal/ir"
)

// maxSetters bounds the functions that are tried for setting one variable.
const maxSetters = 64

// A survey is what the text of the package says about its functions and fields.
type survey struct {
	prog     *ir.Program
	funcs    map[*ir.Func]*outline
	declared []*ir.Func            // those of funcs that have a declaration
	methods  map[string][]*ir.Func // by name
	exported map[string][]*ir.Func // methods, by the name of their type
	takers   map[string][]*ir.Func // exported functions, by the name of the type of their first parameter
	// optional has the fields, as "T.f", that the package compares with nil or sets to it, or tests for being empty.
	optional map[string]bool
	// built has the types of which the package makes a value and sets an unexported field.
	built map[string]bool
	// assigned has the fields and variables that are written after their making.
	assigned map[*types.Var]bool
	// setters has, for a package-level variable, the exported functions that may write it.
	setters map[*types.Var][]*ir.Func
	// enumerations has those of the package and of its direct imports, by path; see enumerationsOf.
	enumerations map[string]func() map[string][]int64
}

// An outline is what one function mentions.
type outline struct {
	callees       []*ir.Func
	invokes       []string
	boxes         []string     // the names of types that it converts to an interface
	allocates     []string     // the names of types that it makes a variable of
	reads, writes []*types.Var // fields and package-level variables
}

func newSurvey(prog *ir.Program) *survey {
	v := &survey{
		prog: prog, funcs: map[*ir.Func]*outline{}, methods: map[string][]*ir.Func{}, exported: map[string][]*ir.Func{},
		optional: map[string]bool{}, built: map[string]bool{}, assigned: map[*types.Var]bool{},
		takers: map[string][]*ir.Func{}, setters: map[*types.Var][]*ir.Func{}, enumerations: map[string]func() map[string][]int64{},
	}
	for _, pkg := range append(slices.Clip(prog.Pkg.Imports()), prog.Pkg) {
		v.enumerations[pkg.Path()] = sync.OnceValue(func() map[string][]int64 { return v.enumerationsOf(pkg) })
	}
	for _, fn := range prog.Funcs {
		if len(fn.Blocks) > 0 && !fn.Test {
			if v.funcs[fn] = v.outline(fn); fn.Object != nil {
				v.declare(fn)
			}
		}
	}
	for _, fn := range v.declared {
		if fn.Object.Exported() && fn.Sig.Recv() == nil {
			for _, x := range v.writesNear(fn) {
				if !x.IsField() && len(v.setters[x]) < maxSetters {
					v.setters[x] = append(v.setters[x], fn)
				}
			}
		}
	}
	return v
}

func (v *survey) declare(fn *ir.Func) {
	v.declared = append(v.declared, fn)
	if recv := fn.Sig.Recv(); recv != nil {
		v.methods[fn.Object.Name()] = append(v.methods[fn.Object.Name()], fn)
		if owner := typeName(recv.Type()); fn.Object.Exported() {
			v.exported[owner] = append(v.exported[owner], fn)
		}
	} else if fn.Object.Exported() && fn.Sig.Params().Len() > 0 {
		first := typeName(fn.Sig.Params().At(0).Type())
		v.takers[first] = append(v.takers[first], fn)
	}
}

// writesNear returns the fields and variables that fn and its nearest callees write.
func (v *survey) writesNear(fn *ir.Func) (writes []*types.Var) {
	v.near(fn, 3, func(_ *ir.Func, o *outline, _ int) { writes = append(writes, o.writes...) })
	return distinct(writes)
}

// distinct removes from a list what it has had before.
func distinct[T comparable](list []T) []T {
	if len(list) < 2 {
		return list
	}
	seen := map[T]bool{}
	return slices.Clip(slices.DeleteFunc(list, func(x T) bool {
		again := seen[x]
		seen[x] = true
		return again
	}))
}

func add[T comparable](list []T, x T) []T {
	if slices.Contains(list, x) {
		return list
	}
	return append(list, x)
}

func (v *survey) outline(fn *ir.Func) *outline {
	o := new(outline)
	for _, r := range fn.Regs {
		if r.Kind == ir.RegFunc {
			o.callees = append(o.callees, r.Func)
		}
	}
	for in := range fn.Instructions() {
		switch in.Op {
		case ir.OpCall, ir.OpClosure:
			if in.Callee != nil {
				o.callees = append(o.callees, in.Callee)
			} else if in.Method != nil {
				o.invokes = append(o.invokes, in.Method.Name())
			}
			// A method of a field, such as a sync.Map's, may change it.
			if in.Op == ir.OpCall && in.Callee != nil && len(in.Callee.Blocks) == 0 && in.Callee.Sig.Recv() != nil && len(in.Args) > 1 {
				if x := variableAt(fn, in.Args[0]); x != nil {
					o.reads, o.writes = append(o.reads, x), append(o.writes, x)
				}
			}
		case ir.OpBox:
			o.boxes = append(o.boxes, typeName(fn.Regs[in.Args[0]].Type))
		case ir.OpAlloc:
			o.allocates = append(o.allocates, typeName(fn.Regs[in.Dst()].Type))
		case ir.OpLoad:
			if x := variableAt(fn, in.Args[0]); x != nil {
				o.reads = append(o.reads, x)
			}
		case ir.OpUpdate, ir.OpDelete, ir.OpClose:
			if def := fn.Regs[in.Args[0]].Def; def != nil && def.Op == ir.OpLoad && variableAt(fn, def.Args[0]) != nil {
				o.writes = append(o.writes, variableAt(fn, def.Args[0]))
			}
		case ir.OpStore:
			v.noteStore(fn, in, o)
		case ir.OpBinary:
			if in.Token.Precedence() == token.EQL.Precedence() && isZero(fn, in.Args[1]) {
				v.optional[fieldLoaded(fn, in.Args[0])] = true
			}
		}
	}
	return &outline{distinct(o.callees), distinct(o.invokes), distinct(o.boxes), distinct(o.allocates), distinct(o.reads), distinct(o.writes)}
}

func (v *survey) noteStore(fn *ir.Func, in *ir.Instr, o *outline) {
	x := variableAt(fn, in.Args[0])
	if x == nil {
		return
	}
	def := fn.Regs[in.Args[0]].Def
	if def != nil && def.Op == ir.OpFieldAddr {
		if base := fn.Regs[def.Args[0]]; base.Def != nil && base.Def.Op == ir.OpAlloc {
			v.built[typeName(base.Type)] = v.built[typeName(base.Type)] || !x.Exported() && ir.ShapeOf(x.Type(), v.prog.Sizes).Class.Nilable()
			return
		}
		if isZero(fn, in.Args[1]) {
			v.optional[fieldName(fn, def)] = true
		}
	}
	o.writes, v.assigned[x] = append(o.writes, x), v.assigned[x] || !fn.Init
}

func isZero(fn *ir.Func, r ir.Reg) bool {
	info := &fn.Regs[r]
	return info.Kind == ir.RegConst && (info.Const == nil || info.Const.Kind() == constant.Int && constant.Sign(info.Const) == 0)
}

// variableAt returns the field or package-level variable whose address is in r, or nil.
func variableAt(fn *ir.Func, r ir.Reg) *types.Var {
	switch info := &fn.Regs[r]; {
	case info.Kind == ir.RegGlobal:
		return info.Global.Object
	case info.Def != nil && info.Def.Op == ir.OpFieldAddr:
		return info.Def.Field.Origin()
	}
	return nil
}

// fieldLoaded returns the field that r holds, or holds the length of, as "T.f".
func fieldLoaded(fn *ir.Func, r ir.Reg) string {
	switch def := fn.Regs[r].Def; {
	case def == nil:
	case def.Op == ir.OpLen, def.Op == ir.OpLoad:
		return fieldLoaded(fn, def.Args[0])
	case def.Op == ir.OpFieldAddr, def.Op == ir.OpField:
		return fieldName(fn, def)
	}
	return ""
}

func fieldName(fn *ir.Func, selection *ir.Instr) string {
	return typeName(fn.Regs[selection.Args[0]].Type) + "." + selection.Field.Name()
}

// typeName returns the name of t or of what it points to, or "".
func typeName(t types.Type) string {
	if p, ok := types.Unalias(t).(*types.Pointer); ok {
		t = p.Elem()
	}
	if named, ok := types.Unalias(t).(*types.Named); ok {
		return named.Obj().Name()
	}
	return ""
}

// near calls visit for the functions that fn may call within some depth, the nearest first.
func (v *survey) near(fn *ir.Func, depth int, visit func(fn *ir.Func, o *outline, distance int)) {
	const maxFuncs, maxMethods = 150, 4
	level, seen := []*ir.Func{fn}, map[*ir.Func]bool{fn: true}
	for distance := 0; distance <= depth && len(level) > 0; distance++ {
		var next []*ir.Func
		for _, fn := range level {
			o := v.funcs[fn]
			if o == nil {
				continue
			}
			visit(fn, o, distance)
			callees := slices.Clip(o.callees)
			for _, name := range o.invokes {
				if len(v.methods[name]) <= maxMethods {
					callees = append(callees, v.methods[name]...)
				}
			}
			for _, name := range o.boxes {
				if distance <= 1 && len(v.exported[name]) <= 2*maxMethods {
					callees = append(callees, v.exported[name]...)
				}
			}
			for _, callee := range callees {
				if !seen[callee] && v.funcs[callee] != nil && len(seen) < maxFuncs {
					seen[callee], next = true, append(next, callee)
				}
			}
		}
		level = next
	}
}

// enumerationsOf returns the sorted values of each type of a package whose constants lie close together.
func (v *survey) enumerationsOf(p *types.Package) map[string][]int64 {
	byType := map[string][]int64{}
	for _, member := range p.Scope().Names() {
		c, ok := p.Scope().Lookup(member).(*types.Const)
		if !ok || p != v.prog.Pkg && !c.Exported() || v.inTest(c.Pos()) {
			continue
		}
		if t, ok := c.Type().(*types.Named); ok && t.Obj().Pkg() == p {
			if n, exact := constant.Int64Val(constant.ToInt(c.Val())); exact {
				byType[t.Obj().Name()] = append(byType[t.Obj().Name()], n)
			}
		}
	}
	for name, values := range byType {
		slices.Sort(values)
		values = slices.Compact(values)
		if byType[name] = values; len(values) < 2 || uint64(values[len(values)-1]-values[0]) > 8*uint64(len(values)) {
			delete(byType, name)
		}
	}
	return byType
}

func (v *survey) inTest(pos token.Pos) bool { return ir.InTest(v.prog.Fset, pos) }
