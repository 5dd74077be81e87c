package lower

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/absvet/absvet/internal/ir"
)

// position returns the position of in. A step that the source leaves implicit
// takes that of the selector, call or conversion that it serves.
func (b *body) position(in ssa.Instruction) token.Pos {
	for b.implicit(in) {
		user := firstUser(in.(ssa.Value))
		if user == nil {
			break
		}
		in = user
	}
	switch in := in.(type) {
	case ssa.CallInstruction:
		if call := in.Common(); !call.Pos().IsValid() && len(call.Args) == 1 {
			if body, ok := call.Args[0].(*ssa.MakeClosure); ok {
				return body.Fn.Pos() // the keyword of a range over a function
			}
		}
		return in.Common().Pos()
	case *ssa.TypeAssert:
		if !in.Pos().IsValid() {
			return boundAfter(in)
		}
	case *ssa.Phi:
		return token.NoPos // go/ssa gives the variable's declaration
	case *ssa.Store:
		if !in.Pos().IsValid() {
			return in.Addr.Pos()
		}
	}
	return in.Pos()
}

// implicit reports whether in is a step that has no token of its own.
func (b *body) implicit(in ssa.Instruction) bool {
	switch in := in.(type) {
	case *ssa.FieldAddr:
		return b.promotes(in, in.X, in.Field)
	case *ssa.Field:
		return b.promotes(in, in.X, in.Field)
	case *ssa.UnOp:
		_, element := in.X.(*ssa.IndexAddr) // of a range loop, read long before its use
		return !in.Pos().IsValid() && !element
	case *ssa.SliceToArrayPointer:
		return !in.Pos().IsValid()
	}
	return false
}

// promotes reports whether in selects an embedded field that the source does not name.
func (b *body) promotes(in ssa.Instruction, x ssa.Value, field int) bool {
	return fieldOf(x, field).Embedded() && b.syntax.roles[in.Pos()]&promotion != 0
}

func firstUser(v ssa.Value) ssa.Instruction {
	for _, user := range *v.Referrers() {
		if _, ok := user.(*ssa.DebugRef); !ok {
			return user
		}
	}
	return nil
}

// operation describes a use of the pointer, function or interface x at the current position.
func (b *body) operation(kind ir.OpKind, x ssa.Value) ir.Operation {
	op := ir.Operation{Kind: kind, Pos: b.pos}
	for {
		if in, ok := x.(ssa.Instruction); !ok || !b.implicit(in) {
			return op
		}
		switch in := x.(type) {
		case *ssa.FieldAddr:
			op.Embedded++
			x = in.X
		case *ssa.Field:
			op.Embedded++
			x = in.X
		case *ssa.UnOp:
			x = in.X
		default:
			return op
		}
	}
}

// boundAfter returns the position of the method value whose receiver in tests for nil, if there is one.
func boundAfter(in *ssa.TypeAssert) token.Pos {
	instrs := in.Block().Instrs
	for _, next := range instrs[slices.Index(instrs, ssa.Instruction(in))+1:] {
		switch next := next.(type) {
		case *ssa.MakeClosure:
			return next.Pos()
		case *ssa.DebugRef, *ssa.ChangeType, *ssa.ChangeInterface, *ssa.MakeInterface:
		default:
			return token.NoPos
		}
	}
	return token.NoPos
}
