package lower

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/absvet/absvet/internal/ir"
)

// The names of the OpUnknown instructions that stand for operations whose
// meaning depends on a type argument.
const (
	elementAddr = "elementaddr" // the address of an element of an array or a slice
	arrayBase   = "arraybase"   // nil if the operand is a nil pointer to an array
	arrayLength = "arraylen"    // the length of the array that a conversion yields
	arrayOf     = "toarray"     // the result of that conversion
)

// An access identifies the checks of one operation in one block. In x.f++ or
// s[i] += n, go/ssa computes the address twice, and the second time cannot fail.
type access struct {
	op    ir.Operation
	block *ir.Block
	x, i  ir.Reg
}

// first reports whether this is the first time that the block performs op on x and i.
func (b *body) first(op ir.Operation, x, i ir.Reg) bool {
	key := access{op, b.block, x, i}
	if b.checked[key] {
		return false
	}
	if b.checked == nil {
		b.checked = make(map[access]bool)
	}
	b.checked[key] = true
	return true
}

// deref checks that p is not nil, and returns its register.
func (b *body) deref(p ssa.Value) ir.Reg {
	r := b.reg(p)
	if _, converts := p.(*ssa.SliceToArrayPointer); converts && !p.Pos().IsValid() {
		return r // a step in the conversion of a slice to an array
	}
	if !b.neverNil(r) && !isLoopVariable(p) {
		if op := b.operation(ir.KindDeref, p); b.first(op, r, ir.NoReg) {
			b.checkNonNil(op, r)
		}
	}
	return r
}

// isLoopVariable reports whether p is the address of this iteration's copy of a variable.
func isLoopVariable(p ssa.Value) bool {
	phi, ok := p.(*ssa.Phi)
	return ok && !slices.ContainsFunc(phi.Edges, func(v ssa.Value) bool {
		alloc, ok := v.(*ssa.Alloc)
		return !ok || alloc.Comment != phi.Comment
	})
}

func (b *body) alloc(v *ssa.Alloc) ir.Reg {
	if isMakeSlice(v) {
		return ir.NoReg
	}
	in := b.emit(ir.OpAlloc)
	r := b.define(in, v.Type())
	if isAllocKind(v.Comment) && b.syntax.roles[v.Pos()]&variableName == 0 {
		in.Detail = b.details.of(ir.Detail{Name: v.Comment})
	} else if v.Pos().IsValid() {
		b.fn.Regs[r].Identity = &ir.Identity{Name: v.Comment, Pos: v.Pos()}
	}
	return r
}

// isAllocKind reports whether go/ssa gives this comment to an allocation that is no variable.
func isAllocKind(comment string) bool {
	return comment == "complit" || comment == "slicelit" || comment == "varargs" || comment == "new"
}

// isMakeSlice reports whether v is the array that go/ssa slices in place of a make with constant capacity.
func isMakeSlice(v ssa.Value) bool {
	alloc, ok := v.(*ssa.Alloc)
	if !ok || alloc.Comment != "makeslice" {
		return false
	}
	slice, ok := firstUser(alloc).(*ssa.Slice)
	return ok && slice.Pos() == alloc.Pos()
}

func (b *body) makeSlice(t types.Type, length, capacity ir.Reg) ir.Reg {
	g := b.guardHere(ir.KindMake)
	g.require(ir.NonNeg, length)
	if capacity != length {
		g.require(ir.NonNeg, capacity)
		g.require(ir.LessEq, length, capacity)
	}
	return b.value(ir.OpMakeSlice, t, length, capacity)
}

func fieldOf(x ssa.Value, index int) *types.Var {
	return ir.Core(pointee(x.Type())).(*types.Struct).Field(index)
}

func (b *body) field(in *ir.Instr, t types.Type, x ssa.Value, index int) ir.Reg {
	in.Detail = b.details.of(ir.Detail{Field: fieldOf(x, index), FieldNum: int32(index)})
	return b.define(in, t)
}

func (b *body) indexAddr(v *ssa.IndexAddr) ir.Reg {
	x, i := b.reg(v.X), b.reg(v.Index)
	_, isArray := arrayLen(v.X.Type())
	switch {
	case isArray:
		if b.isRangeElement(v, v.X) {
			b.pos = b.syntax.rangeKeyword(b.pos)
		}
		b.deref(v.X)
	case b.classOf(x) == ir.Pointer: // to a variable that may be an array, a slice or a pointer to an array
		indexed := b.value(ir.OpLoad, pointee(v.X.Type()), b.deref(v.X))
		b.checkIndex(v, v.X, indexed, i)
		return b.unknown(elementAddr, v.Type(), x, indexed, i)
	}
	b.checkIndex(v, v.X, x, i)
	if b.classOf(x) == ir.Opaque {
		return b.unknown(elementAddr, v.Type(), x, i)
	}
	return b.value(ir.OpIndexAddr, v.Type(), x, i)
}

// isRangeElement reports whether v, which indexes x, is not an index expression
// of the source. Then it belongs to a range loop, which gives it the position
// of x, or to a literal, and is in bounds by construction.
func (b *body) isRangeElement(v, x ssa.Value) bool {
	return b.syntax.roles[v.Pos()]&indexBracket == 0 || v.Pos() == x.Pos()
}

// checkIndex guards v, which takes element i of x, the value of operand or what it points to.
func (b *body) checkIndex(v, operand ssa.Value, x, i ir.Reg) {
	g := b.guardHere(ir.KindIndex)
	if b.isRangeElement(v, operand) || !b.first(g.op, x, i) {
		return
	}
	if b.classOf(x) == ir.Opaque && slices.ContainsFunc(ir.Terms(b.typeOf(x)), isPointer) {
		b.checkNonNil(ir.Operation{Kind: ir.KindDeref, Pos: b.pos}, b.unknown(arrayBase, types.Typ[types.UnsafePointer], x))
	}
	length := b.measure(ir.OpLen, x)
	g.require(ir.NonNeg, i)
	g.require(ir.Less, i, length)
}

func (b *body) slice(v *ssa.Slice) ir.Reg {
	lo, hi, limit := b.reg(v.Low), b.reg(v.High), b.reg(v.Max)
	if isMakeSlice(v.X) {
		n, _ := arrayLen(v.X.Type())
		return b.makeSlice(v.Type(), hi, b.intConst(n))
	}
	x := b.reg(v.X)
	if b.classOf(x) == ir.Pointer {
		b.deref(v.X)
	}
	g := b.guardHere(ir.KindSlice)
	if lo == ir.NoReg {
		lo = b.intConst(0)
	}
	g.require(ir.NonNeg, lo)
	if hi == ir.NoReg {
		hi = b.measure(ir.OpLen, x)
	} else {
		g.require(ir.NonNeg, hi)
		if !b.holds(ir.LessEq, []ir.Reg{hi, ir.NoReg}) || limit != ir.NoReg {
			bound := b.measure(ir.OpCap, x)
			if limit != ir.NoReg {
				if b.holds(ir.LessEq, []ir.Reg{hi, ir.NoReg}) {
					g.require(ir.NonNeg, limit) // hi is zero, so no other check says this
				}
				g.require(ir.LessEq, limit, bound)
				bound = limit
			}
			g.require(ir.LessEq, hi, bound)
		}
	}
	g.require(ir.LessEq, lo, hi)
	return b.value(ir.OpSlice, v.Type(), x, lo, hi, limit)
}

// multiConvert converts x to t, where for some type arguments that may take a slice to an array or a pointer to one.
func (b *body) multiConvert(t types.Type, x ir.Reg) ir.Reg {
	isSlice := func(u types.Type) bool { _, ok := u.(*types.Slice); return ok }
	isArray := func(u types.Type) bool {
		return slices.ContainsFunc(ir.Terms(pointee(u)), func(u types.Type) bool { _, ok := u.(*types.Array); return ok })
	}
	if !slices.ContainsFunc(ir.Terms(b.typeOf(x)), isSlice) || !slices.ContainsFunc(ir.Terms(t), isArray) {
		return b.value(ir.OpConvert, t, x)
	}
	g := b.guardHere(ir.KindToArray)
	n, known := arrayLen(t)
	if known && isPointer(t) && b.classOf(x) == ir.Slice {
		g.require(ir.LessEq, b.intConst(n), b.measure(ir.OpLen, x))
		return b.value(ir.OpToArray, t, x)
	}
	g.require(ir.LessEq, b.unknown(arrayLength, types.Typ[types.Int]), b.measure(ir.OpLen, x))
	return b.unknown(arrayOf, t, x)
}
