package typeflow

import (
	"go/types"
	"slices"

	"github.com/absvet/absvet/internal/ir"
)

// A place is a variable or a container, named by how the code gets at it. All
// the instances of a field are one place, and a pointer is the place it points to.
type place struct {
	name  string // of a field, a package-level variable or a context key
	fn    *ir.Func
	reg   ir.Reg
	depth int // how many levels of elements lie between that and the place
}

// A selector picks part of a container.
type selector struct {
	kind selectorKind
	key  string // for keyed: the constant, or "" if the key is computed
	reg  ir.Reg // for keyed: the key of a map, which a caller may make a constant
}

// at returns the selector of a map's element.
func at(fn *ir.Func, key ir.Reg) selector { return selector{keyed, keyOf(fn, key), key} }

type selectorKind uint8

const (
	whole selectorKind = iota // the variable itself
	keyed                     // the element with one key
	every                     // any element, whichever comes
	keys                      // any key
)

// meets reports whether reading by s may yield what was written by w, and whether it is bound to.
func (s selector) meets(w selector) (may, exact bool) {
	switch {
	case s.kind == keys || w.kind == keys:
		return s.kind == w.kind, true
	case s.kind == every:
		return true, true
	case s.key == "" || w.key == "":
		return true, false
	}
	return s.key == w.key, true
}

// carries reports whether a value of type t is an interface, or a container of them.
func carries(t types.Type) bool {
	for range maxNesting {
		switch u := t.Underlying().(type) {
		case *types.Interface:
			return true
		case *types.Struct:
			return isContainer(t)
		case *types.Map:
			if types.IsInterface(u.Key()) {
				return true
			}
			t = u.Elem()
		case interface{ Elem() types.Type }:
			t = u.Elem()
		default:
			return false
		}
	}
	return false
}

// maxNesting bounds the levels of containers, which a recursive type has no end of.
const maxNesting = 5

// fieldName names the field that in selects. Fields of unnamed structs go by name alone.
func fieldName(fn *ir.Func, in *ir.Instr) string {
	return qualify(pointee(fn.Regs[in.Args[0]].Type), in.Field)
}

func qualify(owner types.Type, field *types.Var) string {
	if named, ok := types.Unalias(owner).(*types.Named); ok {
		return fullName(named.Obj()) + "." + field.Name()
	}
	return "struct." + field.Name()
}

func fullName(obj types.Object) string {
	if obj.Pkg() == nil {
		return obj.Name()
	}
	return obj.Pkg().Path() + "." + obj.Name()
}

func pointee(t types.Type) types.Type {
	if p, ok := t.Underlying().(*types.Pointer); ok {
		return p.Elem()
	}
	return t
}

// placeOf returns the place that r is, or points to.
func (x *index) placeOf(fn *ir.Func, r ir.Reg) place {
	info := &fn.Regs[r]
	if info.Kind == ir.RegGlobal {
		return place{name: info.Global.Name}
	}
	if outer, bound := x.binding(fn, r); outer != nil {
		return x.placeOf(outer, bound)
	}
	if in := info.Def; in != nil {
		if container, _, ok := x.element(fn, in, r); ok {
			p := x.placeOf(fn, container)
			p.depth++
			return p
		}
		switch in.Op {
		case ir.OpFieldAddr, ir.OpField:
			return place{name: fieldName(fn, in)}
		case ir.OpLoad, ir.OpCopy, ir.OpSlice, ir.OpUnbox, ir.OpBox:
			return x.placeOf(fn, in.Args[0])
		}
	}
	return place{fn: fn, reg: r}
}

// element reports whether in makes r an element of a container, or its address.
func (x *index) element(fn *ir.Func, in *ir.Instr, r ir.Reg) (container ir.Reg, sel selector, ok bool) {
	switch in.Op {
	case ir.OpLookup:
		return in.Args[0], at(fn, in.Args[1]), true
	case ir.OpIndexAddr, ir.OpIndex:
		if i := &fn.Regs[in.Args[1]]; i.Block != nil && i.Block.Comment == "rangeindex.loop" {
			return in.Args[0], selector{kind: every}, true
		}
		return in.Args[0], selector{kind: keyed, key: keyOf(fn, in.Args[1])}, true
	case ir.OpNext:
		if r == in.Dsts[1] {
			return in.Args[1], selector{kind: keys}, true
		}
		return in.Args[1], selector{kind: every}, true
	case ir.OpRecv:
		return in.Args[0], message(fn, in, in.Args[0]), true
	case ir.OpSelect:
		received := in.Dsts[2:]
		for i := 0; i < len(in.Args); i += 2 {
			if in.Args[i+1] == ir.NoReg {
				if received[0] == r {
					return in.Args[i], message(fn, in, in.Args[i]), true
				}
				received = received[1:]
			}
		}
	case ir.OpFieldAddr:
		if fieldName(fn, in) == listValue {
			return in.Args[0], selector{kind: every}, true
		}
	case ir.OpCall:
		if op := containerOpOf(in); op.reads {
			return in.Args[0], op.selector(fn, in), true
		}
	}
	return ir.NoReg, selector{}, false
}

// message returns the selector of what in receives from ch. A function that
// receives in several places follows a protocol, which is like a computed key.
// One that receives in a loop, and nowhere else, takes whatever comes.
func message(fn *ir.Func, in *ir.Instr, ch ir.Reg) selector {
	for other := range fn.Instructions() {
		if other != in && (other.Op == ir.OpRecv || other.Op == ir.OpSelect) &&
			slices.ContainsFunc(other.Args, func(r ir.Reg) bool { return r != ir.NoReg && same(fn, r, ch) }) {
			return selector{kind: keyed}
		}
	}
	b := fn.Regs[in.Dst()].Block
	if b == nil || b.Comment != "rangechan.loop" && b.Comment != "for.body" {
		return selector{kind: keyed}
	}
	return selector{kind: every}
}

// keyOf spells the key r if it is a constant, an empty struct or a package-level variable.
func keyOf(fn *ir.Func, r ir.Reg) string {
	switch info := &fn.Regs[r]; {
	case info.Kind == ir.RegGlobal:
		return info.Global.Name
	case info.Kind == ir.RegConst && info.Const != nil:
		return typeID(types.Default(info.Type)) + "(" + info.Const.ExactString() + ")"
	case info.Kind == ir.RegConst, isEmptyStruct(info.Type):
		return typeID(info.Type)
	case info.Def != nil && (info.Def.Op == ir.OpBox || info.Def.Op == ir.OpCopy):
		return keyOf(fn, info.Def.Args[0])
	case info.Def != nil && info.Def.Op == ir.OpLoad && fn.Regs[info.Def.Args[0]].Kind == ir.RegGlobal:
		return "*" + keyOf(fn, info.Def.Args[0])
	}
	return ""
}

func isEmptyStruct(t types.Type) bool {
	s, ok := t.Underlying().(*types.Struct)
	return ok && s.NumFields() == 0
}

// same reports whether two registers of fn are the same expression. It ignores stores in between.
func same(fn *ir.Func, a, b ir.Reg) bool {
	x, y := &fn.Regs[a], &fn.Regs[b]
	switch {
	case a == b:
		return true
	case x.Kind.Static() && y.Kind.Static():
		return keyOf(fn, a) != "" && keyOf(fn, a) == keyOf(fn, b)
	case x.Def == nil || y.Def == nil || x.Def.Op != y.Def.Op || x.Def.Field != y.Def.Field:
		return false
	}
	switch x.Def.Op {
	case ir.OpLoad, ir.OpFieldAddr, ir.OpField, ir.OpCopy, ir.OpBox:
		return same(fn, x.Def.Args[0], y.Def.Args[0])
	case ir.OpIndexAddr, ir.OpIndex, ir.OpLookup:
		return same(fn, x.Def.Args[0], y.Def.Args[0]) && same(fn, x.Def.Args[1], y.Def.Args[1])
	}
	return false
}
