package lower

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"sort"

	"github.com/absvet/absvet/internal/ir"
)

// The schedule follows the compiler in the common cases, so that a run of the IR
// agrees with a compiled one. A proof must not depend on it: the compiler's order
// turns on types, sizes and inlining. So lowering also lists, for each read of
// memory, the calls that the language does not order it with.

// A region is a piece of source whose reads are all made before the next
// region starts: a statement, a call with its operands, or a side of && or ||.
type region struct {
	start, end token.Pos
	outer      int  // in syntax.regions, or -1
	barrier    bool // a function literal, whose statements are regions of their own
}

// scanRegions notes the regions around e, if it is a call or a receive. The stack holds
// the nodes around e, and pos is the position of its instruction.
func (s *syntax) scanRegions(e ast.Expr, pos token.Pos, stack []ast.Node, info *types.Info) {
	if call, ok := e.(*ast.CallExpr); ok && info.Types[call.Fun].IsType() {
		return
	}
	if s.effects[pos] = e.Pos(); isOrdered(e, info) {
		s.addRegion(e)
	}
	var root ast.Node = e
	for _, n := range slices.Backward(stack) {
		switch n := n.(type) {
		case *ast.BinaryExpr:
			if n.Op == token.LAND || n.Op == token.LOR {
				s.addRegion(n.X)
				s.addRegion(n.Y)
				return
			}
			root = n
			continue
		case ast.Expr:
			if isOrdered(n, info) {
				return // it has a region already
			}
			root = n
			continue
		case *ast.AssignStmt, *ast.ReturnStmt, *ast.SendStmt, *ast.ValueSpec:
			root = n
		}
		break
	}
	s.addRegion(root)
}

// isOrdered reports whether e is a receive, or a call of a function that is not built in.
func isOrdered(e ast.Expr, info *types.Info) bool {
	if call, ok := e.(*ast.CallExpr); ok {
		return info.Types[call.Fun].IsValue()
	}
	receive, ok := e.(*ast.UnaryExpr)
	return ok && receive.Op == token.ARROW
}

func (s *syntax) addRegion(n ast.Node) {
	_, barrier := n.(*ast.FuncLit)
	s.regions = append(s.regions, region{start: n.Pos(), end: n.End(), barrier: barrier})
}

// nestRegions sorts the regions, and links each to the one around it.
func (s *syntax) nestRegions() {
	for i := range s.regions {
		s.regions[i].outer = -1
	}
	slices.SortFunc(s.regions, func(a, b region) int { return cmp.Or(cmp.Compare(a.start, b.start), cmp.Compare(b.end, a.end)) })
	s.regions = slices.Compact(s.regions)
	for i := range s.regions {
		s.regions[i].outer = s.around(i-1, s.regions[i].start)
	}
	s.nested = len(s.regions)
}

// around returns the innermost region that holds pos, among region i and those around it, or -1.
func (s *syntax) around(i int, pos token.Pos) int {
	for i >= 0 && s.regions[i].end <= pos {
		i = s.regions[i].outer
	}
	return i
}

// findUnordered fills in [ir.Func.Unordered].
func (s *syntax) findUnordered(fn *ir.Func) {
	if s.nested != len(s.regions) {
		s.nestRegions()
	}
	var calls []*ir.Instr
	for in := range fn.Instructions() {
		effect := in.Op == ir.OpCall && in.Mode == ir.CallNow || in.Op == ir.OpRecv || in.Op == ir.OpAppend || in.Op == ir.OpCopyInto
		if effect && s.effects[in.Pos].IsValid() {
			calls = append(calls, in)
		}
	}
	slices.SortStableFunc(calls, func(a, b *ir.Instr) int { return cmp.Compare(s.effects[a.Pos], s.effects[b.Pos]) })
	after := func(pos token.Pos) int {
		return sort.Search(len(calls), func(i int) bool { return s.effects[calls[i].Pos] > pos })
	}
	for in := range fn.Instructions() {
		if !movable(fn, in) {
			continue
		}
		i := s.around(sort.Search(len(s.regions), func(i int) bool { return s.regions[i].start > in.Pos })-1, in.Pos)
		if i < 0 || s.regions[i].barrier {
			continue
		}
		open := calls[after(in.Pos):after(s.regions[i].end-1)]
		if len(open) > 0 && (in.Op != ir.OpCheck || in.Index < open[0].Index || in.Index < open[len(open)-1].Index) {
			if fn.Unordered == nil {
				fn.Unordered = map[*ir.Instr][]*ir.Instr{}
			}
			fn.Unordered[in] = open
		}
	}
}

// movable reports whether in is a read of memory, or a check that the compiler may put off.
func movable(fn *ir.Func, in *ir.Instr) bool {
	switch in.Op {
	case ir.OpCheck:
		kind := fn.Ops[in.Operation].Kind
		return kind != ir.KindSlice && kind != ir.KindMake
	case ir.OpLen:
		return fn.Regs[in.Args[0]].Shape.Class == ir.Map
	}
	return in.Op == ir.OpLoad || in.Op == ir.OpLookup
}
