package machine

import (
	"go/token"
	"slices"

	"github.com/absvet/absvet/internal/abstract/dataflow"
	"github.com/absvet/absvet/internal/abstract/fixpoint"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/ir"
)

// A Func is an ir.Func with what its analyses share. The fields from Inputs on need [Func.Prepare] first.
type Func struct {
	*ir.Func
	Component []*ir.Func // of the call graph
	// Rank orders the functions, callees first but for recursion. An analysis of one for
	// any caller uses only those of lower rank, so it does not matter which is ready first.
	Rank    int
	Callees []*Func // those of lower rank
	Ends    bool    // it is listed as one that never returns, so its body does not count
	Safe    bool    // the requirements of a contract cover its panics

	Inputs     []ir.Reg // Params, then Free
	Order      *fixpoint.Order
	Live       *dataflow.Liveness
	Looping    []bool // by block: it is in a loop
	Transient  []bool // by block: only one pass reads what enters it, for all that does is made again first
	Facts      []regFacts
	Thresholds []int64
}

// regFacts is what the shape of the code says of a register.
type regFacts struct {
	Shape ir.Shape
	// LastTest is one more than the latest position, in the iteration order, of
	// a block that branches on the value or returns it. Until then, paths that
	// disagree on it are worth keeping apart.
	LastTest int32
	Used     bool // by something other than a check
}

// maxThresholds bounds the constants at which widening may stop.
const maxThresholds = 24

// Prepare computes the fields of f, unless it has them.
func (f *Func) Prepare(p *Package) {
	if f.Order != nil {
		return
	}
	f.Inputs = slices.Concat(f.Params, f.Free)
	var succs []int
	f.Order = fixpoint.NewOrder(len(f.Blocks), 0, func(b int) []int {
		succs = nil
		for _, e := range f.Blocks[b].Succs {
			succs = append(succs, e.To.Index)
		}
		return succs
	})
	f.Looping = slices.Repeat([]bool{true}, len(f.Blocks))
	for _, e := range f.Order.Elements {
		f.Looping[e.Node] = e.Loop
	}
	f.Transient = make([]bool, len(f.Blocks))
	f.findTransient(f.Order.Elements, -1)
	f.Live = dataflow.Live(f.Func)
	f.Facts = make([]regFacts, len(f.Regs))
	for r := range f.Regs {
		info := &f.Regs[r]
		if f.Facts[r].Shape = info.Shape; info.Shape.Class == ir.Slice {
			f.Facts[r].Shape = state.ShapeOf(info.Type, p.Program.Sizes)
		}
	}
	f.Thresholds = []int64{-1, 0, 1}
	for _, b := range f.Blocks {
		f.scan(b)
	}
	f.passTestsToArguments()
	slices.Sort(f.Thresholds)
}

// findTransient marks the blocks among the elements of the loop at head, or of the whole function if that is negative.
func (f *Func) findTransient(elements []fixpoint.Element, head int) {
	for _, e := range elements {
		if e.Loop {
			f.findTransient(e.Body, e.Node)
			continue
		}
		f.Transient[e.Node] = head < 0 || !slices.ContainsFunc(f.Blocks[e.Node].Preds, func(b *ir.Block) bool { return !f.Order.InLoop(b.Index, head) })
	}
}

func (f *Func) scan(b *ir.Block) {
	at := int32(f.Order.Position(b.Index) + 1)
	for _, in := range b.Instrs {
		for _, r := range in.Args {
			f.Facts[r].Used = f.Facts[r].Used || in.Op != ir.OpCheck || f.Regs[r].Block != b
			if in.Op == ir.OpReturn {
				f.markTest(r, at)
			}
			if in.Compares() {
				f.addThreshold(r)
			}
		}
	}
	for _, e := range b.Succs {
		f.markTest(e.Cond, at)
		f.Facts[e.Cond].Used = true
		for _, r := range e.Args {
			f.Facts[r].Used = true
		}
	}
}

// markTest notes that a block tests r, and so the values that r compares with constants.
func (f *Func) markTest(r ir.Reg, at int32) {
	facts := &f.Facts[r]
	if r == ir.NoReg || facts.LastTest >= at {
		return
	}
	facts.LastTest = at
	switch def := f.Regs[r].Def; {
	case def == nil:
	case def.Op == ir.OpUnary && def.Token == token.NOT:
		f.markTest(def.Args[0], at)
	case def.Op == ir.OpBinary && facts.Shape.Class == ir.Bool:
		for i, arg := range def.Args {
			if f.Regs[def.Args[1-i]].Kind == ir.RegConst {
				f.markTest(arg, at)
			}
		}
	}
}

// passTestsToArguments lets a test of a block's parameter count for what flows into it.
func (f *Func) passTestsToArguments() {
	for _, b := range slices.Backward(f.Blocks) {
		for _, e := range b.Succs {
			for i, r := range e.Args {
				if f.Facts[e.To.Params[i]].LastTest != 0 {
					f.markTest(r, int32(f.Order.Position(b.Index)+1))
				}
			}
		}
	}
}

func (f *Func) addThreshold(r ir.Reg) {
	if c, ok := f.IntConst(r); ok && -1<<32 < c && c < 1<<32 {
		for _, t := range [...]int64{c - 1, c, c + 1} {
			if len(f.Thresholds) < maxThresholds && !slices.Contains(f.Thresholds, t) {
				f.Thresholds = append(f.Thresholds, t)
			}
		}
	}
}

// Tests reports whether the function branches on one of regs.
func (f *Func) Tests(regs []ir.Reg) bool {
	return slices.ContainsFunc(regs, func(r ir.Reg) bool { return f.Facts[r].LastTest != 0 })
}

// Budget returns the steps that one analysis of f may take.
func (f *Func) Budget() int {
	return min(baseSteps+stepsPerInstr*f.Instrs, maxStateSteps) + 32*f.Instrs
}

// The budget of one analysis of one function, in steps. A step is an
// instruction, or a symbol or definition of a state that is copied.
const (
	baseSteps     = 100_000
	stepsPerInstr = 1000
	maxStateSteps = 5_000_000
)
