// Package trace builds the steps of a trace from places in the IR, in the source's own words.
package trace

import (
	"fmt"
	"go/ast"
	"go/token"
	"iter"
	"slices"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/ir/source"
	"github.com/absvet/absvet/internal/verdict"
)

// A trace has at most this many steps inside callees, and this many branches.
const (
	MaxNested   = 3
	MaxBranches = 3
)

// A Builder makes the steps of traces in one package.
type Builder struct{ Source *source.Index }

// Span returns the source range of an instruction: of the whole call if it is one.
func (b Builder) Span(in *ir.Instr) (pos, end token.Pos) {
	if in.Op == ir.OpCall || in.Op == ir.OpClose {
		if call := b.Source.Call(in.Pos); call.Expr != nil {
			return call.Pos, call.End
		}
	}
	return in.Pos, in.Pos
}

// At returns a step at an instruction.
func (b Builder) At(in *ir.Instr, text string) verdict.Step {
	pos, _ := b.Span(in)
	return verdict.Step{Pos: pos, Text: text}
}

// Callee returns what a call calls, or otherwise if the source does not name it.
func (b Builder) Callee(call *ir.Instr, otherwise string) string {
	if c := b.Source.Call(call.Pos); c.Expr != nil {
		if _, literal := ast.Unparen(c.Expr.Fun).(*ast.FuncLit); !literal {
			return c.Fun
		}
	}
	return otherwise
}

// Branches returns a step for each of the last few tests on a path through fn.
// It takes them latest first, as blocks with the outcomes of their conditions.
func (b Builder) Branches(fn *ir.Func, latest iter.Seq2[*ir.Block, bool]) (steps []verdict.Step) {
	for block, holds := range latest {
		pos, text := b.Condition(fn, block, holds)
		if text != "" && !slices.ContainsFunc(steps, func(s verdict.Step) bool { return s.Pos == pos }) {
			if steps = append(steps, verdict.Step{Pos: pos, Text: "this goes on when " + text}); len(steps) == MaxBranches {
				break
			}
		}
	}
	slices.Reverse(steps)
	return steps
}

var negations = map[token.Token]token.Token{
	token.EQL: token.NEQ, token.NEQ: token.EQL, token.LSS: token.GEQ, token.GEQ: token.LSS, token.GTR: token.LEQ, token.LEQ: token.GTR,
}

// Condition says what is so when the test at the end of block has the outcome holds. The text is empty if the test has no source.
func (b Builder) Condition(fn *ir.Func, block *ir.Block, holds bool) (token.Pos, string) {
	cond := block.Succs[0].Cond
	info := &fn.Regs[cond]
	if block.Ranges {
		return token.NoPos, ""
	}
	pos, text := info.Pos, b.Source.Name(fn, cond)
	if def := info.Def; def != nil {
		pos = def.Pos
		if expr, whole := b.Source.Expr(def.Pos); expr != nil && (def.Op == ir.OpBinary || def.Op == ir.OpCall && len(def.Dsts) == 1) {
			pos, text = expr.Pos(), whole
			binary, ok := expr.(*ast.BinaryExpr)
			switch {
			case ok && negations[binary.Op] != token.ILLEGAL && (holds || fn.Regs[def.Args[0]].Shape.Class != ir.Float):
				op := binary.Op
				if !holds {
					op = negations[op]
				}
				return pos, source.Text(binary.X) + " " + op.String() + " " + source.Text(binary.Y)
			case def.Op == ir.OpBinary && !ok && holds:
				return pos, "case " + text + " applies"
			case def.Op == ir.OpBinary && !ok:
				return pos, "case " + text + " does not apply"
			}
		}
	}
	if text == "" {
		return pos, ""
	}
	return pos, fmt.Sprintf("%s is %t", text, holds)
}

// Placed returns the steps that have a place in the source.
func Placed(steps []verdict.Step) []verdict.Step {
	return slices.DeleteFunc(steps, func(s verdict.Step) bool { return !s.Pos.IsValid() })
}
