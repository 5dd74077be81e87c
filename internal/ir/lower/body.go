package lower

import (
	"fmt"
	"go/ast"
	"go/token"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/absvet/absvet/internal/ir"
)

// A body lowers one go/ssa function.
type body struct {
	*emitter
	src        *ssa.Function
	values     map[ssa.Value]ir.Reg                  // of a tuple, the first register
	skipped    map[ssa.Value]bool                    // the parts of expressions that never run
	carried    map[*ssa.BasicBlock][]ssa.Instruction // reads that wait for the end of && or ||
	checked    map[access]bool
	overtaking map[ssa.Instruction]bool // see ir.Instr.Overtakes
	defers     *deferPlan               // nil if nothing is deferred
}

func newBody(l *lowerer, src *ssa.Function, fn *ir.Func) *body {
	size := len(src.Params) + len(src.FreeVars)
	for _, b := range src.Blocks {
		size += len(b.Instrs)
	}
	return &body{emitter: newEmitter(l, fn, size+2), src: src, values: make(map[ssa.Value]ir.Reg, size)}
}

func (b *body) lower() {
	fn := b.fn
	if !fn.Synthetic {
		b.pos = fn.Pos
	}
	for _, p := range b.src.Params {
		fn.Params = append(fn.Params, b.variable(p, ir.RegParam, p.Name()))
	}
	for _, v := range b.src.FreeVars {
		fn.Free = append(fn.Free, b.variable(v, ir.RegFree, v.Name()))
	}
	blocks := make([]ir.Block, len(b.src.Blocks))
	fn.Blocks = make([]*ir.Block, len(blocks))
	for i, src := range b.src.Blocks {
		blocks[i] = ir.Block{Index: i, Comment: src.Comment, Instrs: make([]*ir.Instr, 0, len(src.Instrs))}
		blocks[i].Ranges = len(src.Succs) == 2 && strings.HasPrefix(src.Succs[0].Comment, "range") && strings.HasSuffix(src.Succs[0].Comment, ".body")
		fn.Blocks[i] = &blocks[i]
	}
	if b.src.Recover != nil {
		fn.Recover = fn.Blocks[b.src.Recover.Index]
	}
	b.planDefers()

	// In dominator order a definition comes before its uses, but for those on edges.
	for _, src := range b.src.DomPreorder() {
		b.block = fn.Blocks[src.Index]
		for _, in := range b.schedule(src) {
			if pos := b.position(in); pos.IsValid() && !fn.Synthetic {
				b.pos = pos
			}
			if !b.skip(in) {
				b.instr(in)
			}
		}
	}
	for _, src := range b.src.Blocks {
		b.connect(src)
	}
	splitLongBlocks(fn)
	b.finish()
	b.syntax.findUnordered(fn)
	if b.whole != nil {
		b.whole.record(b)
	}
}

// variable creates the register of a parameter, captured variable or phi.
func (b *body) variable(v ssa.Value, kind ir.RegKind, name string) ir.Reg {
	info := ir.RegInfo{Kind: kind, Type: v.Type(), Block: b.block}
	if v.Pos().IsValid() && token.IsIdentifier(name) {
		info.Identity = &ir.Identity{Name: name, Pos: v.Pos()}
	}
	r := b.newReg(info)
	b.values[v] = r
	return r
}

// reg returns the register of an operand, or NoReg for an absent one.
func (b *body) reg(v ssa.Value) ir.Reg {
	switch v := v.(type) {
	case nil:
		return ir.NoReg
	case *ssa.Const:
		return b.constant(v.Type(), v.Value)
	}
	r, ok := b.values[v]
	if ok {
		return r
	}
	switch v := v.(type) {
	case *ssa.Global:
		r = b.newReg(ir.RegInfo{Kind: ir.RegGlobal, Type: v.Type(), Identity: b.identities.of(ir.Identity{Global: b.globalOf(v)})})
	case *ssa.Function:
		r = b.newReg(ir.RegInfo{Kind: ir.RegFunc, Type: v.Type(), Identity: b.identities.of(ir.Identity{Func: b.funcOf(v), Instance: instance(v)})})
	default:
		panic(fmt.Sprintf("%s is used before its definition", v.Name()))
	}
	b.values[v] = r
	return r
}

func (b *body) appendRegs(regs []ir.Reg, values []ssa.Value) []ir.Reg {
	for _, v := range values {
		regs = append(regs, b.reg(v))
	}
	return regs
}

// connect adds the edges that lead to src, with the operands of its phi nodes.
func (b *body) connect(src *ssa.BasicBlock) {
	to := b.fn.Blocks[src.Index]
	to.Preds = make([]*ir.Block, len(src.Preds))
	for i, pred := range src.Preds {
		from := b.fn.Blocks[pred.Index]
		to.Preds[i] = from
		edge := &from.Succs[0]
		if pred.Succs[0] != src || edge.To != nil {
			edge = &from.Succs[1]
		}
		edge.To = to
		if len(to.Params) > 0 {
			edge.Args = b.regs.take(len(to.Params))
			for j := range edge.Args {
				edge.Args[j] = b.reg(src.Instrs[j].(*ssa.Phi).Edges[i])
			}
		}
	}
}

// control lowers the instruction that ends a block.
func (b *body) control(in ssa.Instruction) {
	switch in := in.(type) {
	case *ssa.Jump:
		b.block.Succs = make([]ir.Edge, 1)
	case *ssa.If:
		cond := b.reg(in.Cond)
		b.block.Succs = []ir.Edge{{Cond: cond, Holds: true}, {Cond: cond}}
	case *ssa.Return:
		ret := b.emit(ir.OpReturn, b.appendRegs(make([]ir.Reg, 0, 4), in.Results)...)
		if end := closingBrace(b.fn.Syntax); !in.Pos().IsValid() && end.IsValid() {
			ret.Pos = end
		}
	case *ssa.Panic:
		if p := b.emit(ir.OpPanic, b.reg(in.X)); !in.Pos().IsValid() {
			p.Detail = b.details.of(ir.Detail{Name: "runtime"})
		}
	}
}

func closingBrace(syntax ast.Node) token.Pos {
	if syntax == nil {
		return token.NoPos
	}
	return syntax.End() - 1
}

// skip reports whether in belongs to a range expression that never runs, and then gives it a zero value.
func (b *body) skip(in ssa.Instruction) bool {
	if len(b.syntax.unevaluated) == 0 {
		return false
	}
	switch in.(type) {
	case *ssa.Phi, *ssa.If, *ssa.Jump, *ssa.DebugRef:
		return false
	}
	skip := b.syntax.isUnevaluated(in.Pos())
	if !skip && b.skipped != nil {
		for _, operand := range in.Operands(nil) {
			skip = skip || b.skipped[*operand]
		}
	}
	if v, ok := in.(ssa.Value); ok && skip {
		if b.skipped == nil {
			b.skipped = make(map[ssa.Value]bool)
		}
		b.skipped[v] = true
		b.values[v] = b.constant(v.Type(), nil)
	}
	return skip
}
