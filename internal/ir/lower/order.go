package lower

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/absvet/absvet/internal/ir"
)

// The language orders the calls and receives of a statement, but not its reads
// of variables. go/ssa reads from left to right. The compiler reads as late as
// it can, and programs rely on that: return v, json.Unmarshal(data, &v). So
// lowering moves the reads of a statement after its calls.

// maxDelayed bounds how far back reads are looked for, which keeps a long statement linear.
const maxDelayed = 63

// scanEffect notes where the statement around a call, a receive, && or || starts.
// The stack holds the nodes around e, and pos is the position of its instruction.
func (s *syntax) scanEffect(e ast.Expr, pos token.Pos, stack []ast.Node) {
	start := e.Pos()
	for i, n := range slices.Backward(stack) {
		switch n.(type) {
		case ast.Expr:
			start = n.Pos()
			continue
		case *ast.AssignStmt, *ast.ReturnStmt, *ast.SendStmt:
			start = n.Pos()
		case *ast.ValueSpec:
			if _, global := stack[i-2].(*ast.File); !global {
				start = n.Pos()
			}
		}
		break
	}
	if start < e.Pos() {
		s.statements[pos] = start
	}
}

// schedule returns the instructions of a block in the order in which they run.
// It must see a block after its dominator, from which it may take some over.
func (b *body) schedule(block *ssa.BasicBlock) []ssa.Instruction {
	instrs := b.restoreRunDefers(block)
	shared := true // with go/ssa
	if carried := b.carried[block]; carried != nil {
		instrs, shared = slices.Concat(instrs[:len(phis(block))], carried, instrs[len(phis(block)):]), false
	}
	// delay moves what can wait after instrs[i], whose expression is at pos, and counts it.
	// If it is to wait until another block, that is join.
	delay := func(i int, pos token.Pos, join *ssa.BasicBlock) int {
		start, ok := b.syntax.statements[pos]
		if !ok {
			return 0
		}
		from, late := b.delayed(instrs[:i+1], start, pos, join)
		if late == 0 {
			return 0
		}
		if shared {
			instrs, shared = slices.Clone(instrs), false
		}
		var moved []ssa.Instruction
		to := from
		for j := from; j <= i; j++ {
			if late>>(i-j)&1 != 0 {
				moved = append(moved, instrs[j])
			} else {
				instrs[to] = instrs[j]
				to++
			}
		}
		if slices.ContainsFunc(moved, mayBeEager) && slices.ContainsFunc(moved, mayFail) {
			if b.overtaking == nil {
				b.overtaking = make(map[ssa.Instruction]bool)
			}
			b.overtaking[instrs[to-1]] = true
		}
		return copy(instrs[to:], moved)
	}
	for i := 1; i < len(instrs); i++ {
		if hasEffect(instrs[i]) {
			delay(i, instrs[i].Pos(), nil)
		}
	}
	// The value of && or || is worked out ahead too, and the statement goes on where its branches join.
	for _, join := range block.Dominees() {
		if join.Comment != "binop.done" || len(phis(join)) == 0 {
			continue
		}
		if n := delay(len(instrs)-1, join.Instrs[len(phis(join))-1].Pos(), join); n > 0 {
			if b.carried == nil {
				b.carried = make(map[*ssa.BasicBlock][]ssa.Instruction)
			}
			instrs, b.carried[join] = instrs[:len(instrs)-n], instrs[len(instrs)-n:]
		}
	}
	return instrs
}

func phis(block *ssa.BasicBlock) []ssa.Instruction {
	for i, in := range block.Instrs {
		if _, ok := in.(*ssa.Phi); !ok {
			return block.Instrs[:i]
		}
	}
	return block.Instrs
}

func hasEffect(in ssa.Instruction) bool {
	switch in := in.(type) {
	case *ssa.Call:
		builtin, ok := in.Call.Value.(*ssa.Builtin)
		return !ok || builtin.Name() == "copy" || builtin.Name() == "append"
	case *ssa.UnOp:
		return in.Op == token.ARROW
	}
	return false
}

// delayed finds those of instrs that run after the final one, and lie between start and end
// in the source. Bit n of late stands for the n-th from the last; none is before instrs[from].
func (b *body) delayed(instrs []ssa.Instruction, start, end token.Pos, join *ssa.BasicBlock) (from int, late uint64) {
	last := len(instrs) - 1
	needed := instrs[last].Operands(make([]*ssa.Value, 0, 16))
	for from = last; from > max(0, last-maxDelayed); from-- {
		in := instrs[from-1]
		pos := b.position(in)
		if _, isPhi := in.(*ssa.Phi); isPhi || pos.IsValid() && pos < start {
			break
		}
		if _, debug := in.(*ssa.DebugRef); debug {
			continue
		}
		v := b.lazyValue(in)
		if v == nil || pos > end || join != nil && usedBefore(v, instrs[last].Block(), join) ||
			slices.ContainsFunc(needed, func(operand *ssa.Value) bool { return *operand == v }) {
			needed = in.Operands(needed)
		} else {
			late |= 1 << (last - from + 1)
		}
	}
	return from, late
}

// usedBefore reports whether v is needed after the block from ends and before join starts.
func usedBefore(v ssa.Value, from, join *ssa.BasicBlock) bool {
	return slices.ContainsFunc(*v.Referrers(), func(user ssa.Instruction) bool {
		_, isPhi := user.(*ssa.Phi)
		return user.Block() != from && (!join.Dominates(user.Block()) || isPhi && user.Block() == join)
	})
}

// lazyValue returns the value that in computes or helps to fill, if the compiler
// puts in off until that value is needed.
func (b *body) lazyValue(in ssa.Instruction) ssa.Value {
	switch in := in.(type) {
	case *ssa.ChangeType, *ssa.ChangeInterface, *ssa.MakeInterface:
		return in.(ssa.Value)
	case *ssa.Convert:
		// Making a slice of a string, or a string of a rune, counts as a call.
		from, to := ir.ShapeOf(in.X.Type(), b.prog.Sizes).Class, ir.ShapeOf(in.Type(), b.prog.Sizes).Class
		if !(from == ir.String && to == ir.Slice || from == ir.Int && to == ir.String) {
			return in
		}
	case *ssa.MakeClosure:
		if isBound(in) {
			return in
		}
	case *ssa.Store:
		return literal(in.Addr)
	case *ssa.Slice:
		if literal(in.X) != nil {
			return in
		}
	case *ssa.IndexAddr:
		if literal(in) != nil || !b.isRangeElement(in, in.X) {
			return in
		}
	case *ssa.UnOp:
		if in.Op != token.ARROW && b.position(in).IsValid() {
			return in
		}
	case *ssa.Lookup:
		if !in.CommaOk {
			return in
		}
	case *ssa.BinOp, *ssa.Field, *ssa.FieldAddr, *ssa.Index:
		if in.Pos().IsValid() {
			return in.(ssa.Value)
		}
	}
	return nil
}

// literal returns the composite literal that addr points into, if any.
func literal(addr ssa.Value) ssa.Value {
	switch addr := addr.(type) {
	case *ssa.FieldAddr:
		return literal(addr.X)
	case *ssa.IndexAddr:
		return literal(addr.X)
	case *ssa.Alloc:
		if addr.Comment == "complit" || addr.Comment == "slicelit" {
			return addr
		}
	}
	return nil
}

// isBound reports whether c is a method value.
func isBound(c *ssa.MakeClosure) bool { return c.Fn.Parent() == nil }

// mayBeEager reports whether, for some types, the compiler copies the operands of in before the calls that follow.
func mayBeEager(in ssa.Instruction) bool {
	switch in := in.(type) {
	case *ssa.BinOp:
		_, basic := in.X.Type().Underlying().(*types.Basic)
		return !basic
	case *ssa.MakeInterface, *ssa.Lookup, *ssa.MakeClosure:
		return true
	}
	return false
}

// mayFail reports whether in may need a check.
func mayFail(in ssa.Instruction) bool {
	switch in := in.(type) {
	case *ssa.BinOp:
		return in.Op == token.QUO || in.Op == token.REM || in.Op == token.SHL || in.Op == token.SHR
	case *ssa.IndexAddr, *ssa.FieldAddr:
		return literal(in.(ssa.Value)) == nil
	case *ssa.Index, *ssa.UnOp:
		return true
	}
	return false
}
