package source

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/ir"
)

// Name returns what the source calls r: the variable that it is assigned to,
// or else the expression that computes it, or "" if it has neither.
func (x *Index) Name(fn *ir.Func, r ir.Reg) string {
	if r == ir.NoReg {
		return ""
	}
	info := &fn.Regs[r]
	if name := x.variable(fn, r); name != "" {
		return "&" + name
	}
	switch info.Kind {
	case ir.RegConst:
		if info.Const != nil || info.Shape.Class.Nilable() {
			return fn.RegString(r)
		}
		return ""
	case ir.RegFunc:
		return info.Func.Short
	case ir.RegInstr:
		return x.resultName(fn, r)
	case ir.RegPhi:
		if loop := x.body(fn).loops[info.Block]; loop != nil && info.Name == "" && info.Block.Comment == "rangeint.body" {
			return targetName(loop.Key)
		}
	}
	if info.Name == "_" || fn.Synthetic {
		return ""
	}
	return info.Name
}

// variable returns the name of the variable whose address r is, if any.
func (x *Index) variable(fn *ir.Func, r ir.Reg) string {
	switch info := &fn.Regs[r]; {
	case info.Kind == ir.RegGlobal:
		obj := info.Global.Object
		if obj.Pkg() != x.prog.Pkg {
			return obj.Pkg().Name() + "." + obj.Name()
		}
		return obj.Name()
	case info.Kind == ir.RegFree && !fn.Synthetic, info.Kind == ir.RegInstr && info.Def.Op == ir.OpAlloc:
		return info.Name
	}
	return ""
}

func (x *Index) resultName(fn *ir.Func, r ir.Reg) string {
	in := fn.Regs[r].Def
	if name, ok := x.rangeName(fn, r); ok {
		return name
	}
	if path := x.exprPath(in.Pos); path != nil && x.computes(fn, in, path[0].(ast.Expr)) {
		i := ir.Place(in.Dsts, r)
		if lhs := targets(path); i < len(lhs) && !isBlank(lhs[i]) {
			return Text(lhs[i])
		}
		if i == 0 && (in.Op != ir.OpCall || len(in.Dsts) == 1) {
			return Text(path[0].(ast.Expr))
		}
		return ""
	}
	// The source leaves this step implicit.
	if in.Op == ir.OpBinary {
		stmt, _ := innermost[ast.Stmt](x.Path(in.Pos))
		switch stmt := stmt.(type) {
		case *ast.IncDecStmt:
			return Text(stmt.X)
		case *ast.AssignStmt:
			if stmt.Pos() == in.Pos {
				return Text(stmt.Lhs[0])
			}
		}
	}
	if len(in.Args) == 0 {
		return ""
	}
	operand := x.Name(fn, in.Args[0])
	switch place := strings.TrimPrefix(operand, "&"); {
	case operand == "":
	case in.Op == ir.OpLen, in.Op == ir.OpCap:
		return in.Op.String() + "(" + operand + ")"
	case in.Op == ir.OpCopy, in.Op == ir.OpBox:
		return operand
	case in.Op == ir.OpField:
		return operand + "." + in.Field.Name()
	case in.Op == ir.OpFieldAddr:
		return "&" + place + "." + in.Field.Name()
	case in.Op == ir.OpIndexAddr && x.Name(fn, in.Args[1]) != "":
		return "&" + place + "[" + x.Name(fn, in.Args[1]) + "]"
	case in.Op == ir.OpLoad && place != operand:
		return place
	case in.Op == ir.OpLoad:
		return "*" + operand
	}
	return ""
}

// computes reports whether in yields the value of e, and is not just a step that shares its position.
func (x *Index) computes(fn *ir.Func, in *ir.Instr, e ast.Expr) bool {
	t := x.prog.Info.TypeOf(e)
	if tuple, ok := t.(*types.Tuple); ok && tuple.Len() > 0 {
		t = tuple.At(0).Type()
	}
	if t == nil || in.Dst() == ir.NoReg || !types.Identical(types.Default(t), fn.Regs[in.Dst()].Type) {
		return false
	}
	switch e := e.(type) {
	case *ast.BinaryExpr:
		return in.Op == ir.OpBinary && in.Token == e.Op
	case *ast.UnaryExpr:
		return in.Op == ir.OpUnary || in.Op == ir.OpRecv
	case *ast.Ident, *ast.StarExpr, *ast.CompositeLit:
		return in.Op == ir.OpLoad
	case *ast.SelectorExpr:
		return in.Op == ir.OpLoad || in.Op == ir.OpField || in.Op == ir.OpClosure
	case *ast.IndexExpr:
		return in.Op == ir.OpLoad || in.Op == ir.OpIndex || in.Op == ir.OpLookup
	case *ast.SliceExpr:
		return in.Op == ir.OpSlice
	case *ast.TypeAssertExpr:
		return in.Op == ir.OpUnbox
	case *ast.CallExpr:
		if in.Op == ir.OpLen || in.Op == ir.OpCap {
			return Text(e.Fun) == in.Op.String()
		}
		return in.Op != ir.OpLoad && in.Op != ir.OpBinary
	}
	return false
}

// rangeName reports whether a range loop defines r, and then returns the loop's variable.
func (x *Index) rangeName(fn *ir.Func, r ir.Reg) (string, bool) {
	info := &fn.Regs[r]
	switch in, block := info.Def, info.Block; {
	case in.Op == ir.OpNext || in.Op == ir.OpRecv:
		pos, vars := in.Pos, 0
		if in.Op == ir.OpNext {
			pos, vars = fn.Regs[in.Args[0]].Def.Pos, 1
		}
		if path := x.Path(pos); len(path) > 0 {
			if loop, ok := path[0].(*ast.RangeStmt); ok {
				switch slices.Index(in.Dsts, r) - vars {
				case 0:
					return targetName(loop.Key), true
				case vars:
					return targetName(loop.Value), true
				}
				return "", true
			}
		}
	case block.Comment == "rangeindex.loop":
		if loop := x.body(fn).loops[block]; loop != nil && in.Token == token.ADD {
			return targetName(loop.Key), true
		}
		return "", true
	case block.Comment == "rangeindex.body" && len(block.Preds) == 1:
		loop := x.body(fn).loops[block.Preds[0]]
		first := slices.IndexFunc(block.Instrs, func(in *ir.Instr) bool { return in.Op == ir.OpLoad || in.Op == ir.OpIndex })
		if loop != nil && targetName(loop.Value) != "" && first >= 0 && block.Instrs[first] == in {
			return targetName(loop.Value), true
		}
	}
	return "", false
}

func targetName(e ast.Expr) string {
	if e == nil || isBlank(e) {
		return ""
	}
	return Text(e)
}
