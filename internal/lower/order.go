package lower

import (
	"go/ast"
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// The language orders the calls and receives of a statement, but not its reads
// of variables. go/ssa reads from left to right. The compiler reads as late as
// it can, and programs rely on that: return v, json.Unmarshal(data, &v). So
// lowering moves the reads of a statement after its calls.

// maxDelayed bounds how far back reads are looked for, which keeps a long statement linear.
const maxDelayed = 64

// scanEffect notes where the statement around a call or receive starts.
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
func (b *body) schedule(block *ssa.BasicBlock) []ssa.Instruction {
	instrs := b.restoreRunDefers(block)
	shared := true // with go/ssa
	for i := 1; i < len(instrs); i++ {
		if !hasEffect(instrs[i]) {
			continue
		}
		start, ok := b.syntax.statements[instrs[i].Pos()]
		if !ok {
			continue
		}
		from, late := b.delayed(instrs[:i+1], start)
		if len(late) == 0 {
			continue
		}
		if shared {
			instrs, shared = slices.Clone(instrs), false
		}
		early := slices.DeleteFunc(instrs[from:i+1], func(in ssa.Instruction) bool { return slices.Contains(late, in) })
		slices.Reverse(late)
		copy(instrs[from+len(early):], late)
	}
	return instrs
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

// delayed returns, last first, those of instrs that run after the final one, whose
// statement begins at start. None of them is before instrs[from].
func (b *body) delayed(instrs []ssa.Instruction, start token.Pos) (from int, late []ssa.Instruction) {
	last := len(instrs) - 1
	end := instrs[last].Pos()
	for from = last; from > max(0, last-maxDelayed); from-- {
		in := instrs[from-1]
		pos := b.position(in)
		if _, isPhi := in.(*ssa.Phi); isPhi || pos.IsValid() && pos < start {
			break
		}
		if !isLazy(in) || pos > end || !pos.IsValid() && !isConversion(in) {
			continue
		}
		needed := slices.ContainsFunc(*in.(ssa.Value).Referrers(), func(user ssa.Instruction) bool {
			_, debug := user.(*ssa.DebugRef)
			return !debug && slices.Contains(instrs[from:], user) && !slices.Contains(late, user)
		})
		if !needed {
			late = append(late, in)
		}
	}
	return from, late
}

// isLazy reports whether the compiler puts in off until its value is needed.
func isLazy(in ssa.Instruction) bool {
	switch in := in.(type) {
	case *ssa.UnOp:
		return in.Op != token.ARROW
	case *ssa.Lookup:
		return !in.CommaOk
	case *ssa.BinOp, *ssa.Field, *ssa.FieldAddr, *ssa.Index, *ssa.IndexAddr:
		return true
	}
	return isConversion(in)
}

func isConversion(in ssa.Instruction) bool {
	switch in.(type) {
	case *ssa.ChangeType, *ssa.ChangeInterface, *ssa.MakeInterface, *ssa.Convert:
		return true
	}
	return false
}
