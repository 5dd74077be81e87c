package overflow

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/ir/source"
	"github.com/absvet/absvet/internal/verdict"
)

func (f *function) shape(r ir.Reg) ir.Shape { return f.Regs[r].Shape }

func (f *function) uses() *ir.Uses {
	if f.index == nil {
		f.index = ir.NewUses(f.Func)
	}
	return f.index
}

// onlyUser returns the one instruction that uses r, checks aside, or nil if r goes anywhere else too.
func (f *function) onlyUser(r ir.Reg) (user *ir.Instr) {
	for _, in := range f.uses().Instrs(r) {
		if in.Op != ir.OpCheck && in != user {
			if user != nil {
				return nil
			}
			user = in
		}
	}
	if len(f.uses().Phis(r)) > 0 {
		return nil
	}
	return user
}

// usedBy reports whether r is an operand of one of the binary operators.
func (f *function) usedBy(r ir.Reg, ops ...token.Token) bool {
	return slices.ContainsFunc(f.uses().Instrs(r), func(in *ir.Instr) bool { return is(in, ops...) })
}

// is reports whether in applies one of the binary operators.
func is(in *ir.Instr, ops ...token.Token) bool {
	return in != nil && in.Op == ir.OpBinary && slices.Contains(ops, in.Token)
}

func isOrder(in *ir.Instr) bool { return is(in, token.LSS, token.LEQ, token.GTR, token.GEQ) }

func isBitwise(in *ir.Instr) bool {
	return is(in, token.AND, token.OR, token.XOR, token.AND_NOT, token.SHR)
}

// other returns the operand of in that is not r.
func other(in *ir.Instr, r ir.Reg) ir.Reg {
	if in.Args[0] == r {
		return in.Args[1]
	}
	return in.Args[0]
}

func (f *function) isConstant(r ir.Reg) bool { return f.Regs[r].Kind == ir.RegConst }

// widens reports whether in converts an integer to one of more bits.
func (f *function) widens(in *ir.Instr) bool {
	return in != nil && in.Op == ir.OpConvert && in.Dst() != ir.NoReg && f.shape(in.Dst()).Class == ir.Int &&
		f.shape(in.Args[0]).Class == ir.Int && f.shape(in.Dst()).Bits > f.shape(in.Args[0]).Bits
}

// isWordSized reports whether r has a type whose size depends on the target.
func (f *function) isWordSized(r ir.Reg) bool {
	return f.hasKind(r, types.Int, types.Uint, types.Uintptr)
}

// isAddress reports whether r is a uintptr, whose arithmetic is modular by design.
func (f *function) isAddress(r ir.Reg) bool { return f.hasKind(r, types.Uintptr) }

func (f *function) hasKind(r ir.Reg, kinds ...types.BasicKind) bool {
	basic, ok := ir.Core(f.Regs[r].Type).(*types.Basic)
	return ok && slices.Contains(kinds, basic.Kind())
}

func (f *function) typeName(r ir.Reg) string {
	return types.TypeString(f.Regs[r].Type, func(pkg *types.Package) string {
		if pkg == f.Program.Pkg {
			return ""
		}
		return pkg.Name()
	})
}

// locate points v at the source of in, and returns its text.
func (f *function) locate(v *verdict.Verdict, in *ir.Instr) string {
	v.Pos, v.End = in.Pos, in.Pos
	e, text := f.Source.Expr(in.Pos)
	if e == nil {
		return "the result"
	}
	v.Pos, v.End = e.Pos(), e.End()
	if binary, ok := e.(*ast.BinaryExpr); in.Op == ir.OpBinary && (!ok || binary.OpPos != in.Pos) {
		// It is x += y or x++, and e is x.
		return text + " " + in.Token.String() + " " + f.name(in.Args[1])
	}
	return text
}

// operandText returns the source of what a conversion converts.
func (f *function) operandText(conversion *ir.Instr) string {
	if call := f.Source.Call(conversion.Pos).Expr; call != nil && len(call.Args) == 1 {
		return source.Text(call.Args[0])
	}
	return f.name(conversion.Args[0])
}

func (f *function) name(r ir.Reg) string {
	if c := f.Regs[r].Const; c != nil {
		return c.String()
	}
	if name := f.Source.Name(f.Func, r); name != "" {
		return name
	}
	return "the value"
}

// step returns a line of a trace at in. The text follows the source of in.
func (f *function) step(in *ir.Instr, text string) []verdict.Step {
	var at verdict.Verdict
	subject := f.locate(&at, in)
	return []verdict.Step{{Pos: at.Pos, Text: subject + " " + text}}
}
