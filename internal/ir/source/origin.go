package source

import (
	"go/ast"
	"go/constant"
	"go/token"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/ir"
)

// Origin returns the position of the assignment or declaration that supplies the
// constant that phi gets on the edge from pred. It is a best guess, for go/ssa
// keeps no trace of such assignments, and is invalid if phi is no variable.
func (x *Index) Origin(fn *ir.Func, phi ir.Reg, pred *ir.Block) token.Pos {
	info := &fn.Regs[phi]
	for _, edge := range pred.Succs {
		if edge.To == info.Block && info.Pos.IsValid() {
			arg := edge.Arg(phi)
			return x.lastWrite(fn, info.Pos, fn.Regs[arg].Const, x.edgePos(fn, pred, edge.To))
		}
	}
	return token.NoPos
}

// OriginOf is like Origin for a use of a variable that the IR has replaced by the constant r.
func (x *Index) OriginOf(fn *ir.Func, use ast.Expr, r ir.Reg) token.Pos {
	if id, ok := ast.Unparen(use).(*ast.Ident); ok {
		if obj := x.prog.Info.Uses[id]; obj != nil && obj.Pkg() == x.prog.Pkg {
			return x.lastWrite(fn, obj.Pos(), fn.Regs[r].Const, id.Pos())
		}
	}
	return token.NoPos
}

// lastWrite finds where the variable declared at decl got the value that it has at pos.
// It prefers the nearest write in an enclosing block, then any earlier one, then a later one.
func (x *Index) lastWrite(fn *ir.Func, decl token.Pos, value constant.Value, pos token.Pos) token.Pos {
	best, bestRank := decl, 0
	for _, w := range x.body(fn).writes[decl] {
		rank := 1
		if w.pos <= pos {
			rank = 2
			if w.scope.Pos() <= pos && pos <= w.scope.End() {
				rank = 3
			}
		}
		if rank >= bestRank && sameConstant(w.value, value) {
			best, bestRank = w.pos, rank
		}
	}
	return best
}

// sameConstant compares two constants, of which nil is any zero value.
func sameConstant(a, b constant.Value) bool {
	text := func(v constant.Value) string {
		if v == nil {
			return "0"
		}
		if s := v.ExactString(); s != "false" && s != `""` {
			return s
		}
		return "0"
	}
	return text(a) == text(b)
}

// edgePos estimates where in the source control passes from one block to another.
func (x *Index) edgePos(fn *ir.Func, from, to *ir.Block) token.Pos {
	entersLoop := to.Index > from.Index && (strings.HasSuffix(to.Comment, ".loop") || to.Comment == "for.body")
	switch {
	case len(from.Succs) == 2 && len(from.Instrs) > 0:
		return lastPos(from)
	case entersLoop && len(to.Instrs) > 0:
		return max(to.Instrs[0].Pos, lastPos(from))
	case len(from.Instrs) > 0:
		path := x.Path(lastPos(from))
		if i := slices.IndexFunc(path, isScope); i >= 0 {
			return path[i].End()
		}
	case len(from.Preds) > 0:
		// The block holds nothing but such assignments; the test before it says which it is.
		for _, n := range x.Path(lastPos(from.Preds[0])) {
			switch n := n.(type) {
			case *ast.IfStmt:
				if from.Comment == "if.else" && n.Else != nil {
					return n.Else.End()
				}
				if from.Comment == "if.then" {
					return n.Body.End()
				}
			case *ast.CaseClause:
				if strings.HasSuffix(from.Comment, "switch.body") {
					return n.End()
				}
			case *ast.BlockStmt:
				return n.End()
			}
		}
	}
	return fn.Pos
}

func lastPos(b *ir.Block) token.Pos {
	if len(b.Instrs) == 0 {
		return token.NoPos
	}
	return b.Instrs[len(b.Instrs)-1].Pos
}
