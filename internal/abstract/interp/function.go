package interp

import (
	"go/constant"
	"go/token"
	"slices"

	"github.com/absvet/absvet/internal/abstract/dataflow"
	"github.com/absvet/absvet/internal/abstract/fixpoint"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/ir"
)

// A function is an ir.Func with what its analyses share, and their results.
type function struct {
	*ir.Func
	component []*ir.Func

	inputs     []ir.Reg // Params, then Free
	order      *fixpoint.Order
	live       *dataflow.Liveness
	looping    []bool // by block: it is in a loop
	regs       []regFacts
	thresholds []int64

	started  bool
	faulty   bool
	summary  *summary.Summary
	general  *run // for any caller
	findings []Finding
}

// regFacts is what the shape of the code says of a register.
type regFacts struct {
	shape ir.Shape
	// lastTest is one more than the latest position, in the iteration order, of
	// a block that branches on the value or returns it. Until then, paths that
	// disagree on it are worth keeping apart.
	lastTest int32
	used     bool // by something other than a check
}

// maxThresholds bounds the constants at which widening may stop.
const maxThresholds = 24

func (f *function) prepare(p *Package) {
	f.inputs = slices.Concat(f.Params, f.Free)
	var succs []int
	f.order = fixpoint.NewOrder(len(f.Blocks), 0, func(b int) []int {
		succs = nil
		for _, e := range f.Blocks[b].Succs {
			succs = append(succs, e.To.Index)
		}
		return succs
	})
	f.looping = make([]bool, len(f.Blocks))
	for i := range f.looping {
		f.looping[i] = true
	}
	for _, e := range f.order.Elements {
		f.looping[e.Node] = e.Loop
	}
	f.live = dataflow.Live(f.Func)
	f.regs = make([]regFacts, len(f.Regs))
	for r := range f.Regs {
		info := &f.Regs[r]
		if f.regs[r].shape = info.Shape; info.Shape.Class == ir.Slice {
			f.regs[r].shape = state.ShapeOf(info.Type, p.Program.Sizes)
		}
	}
	f.thresholds = []int64{-1, 0, 1}
	for _, b := range f.Blocks {
		f.scan(b)
	}
	f.passTestsToArguments()
	slices.Sort(f.thresholds)
}

func (f *function) scan(b *ir.Block) {
	at := int32(f.order.Position(b.Index) + 1)
	for _, in := range b.Instrs {
		for _, r := range in.Args {
			f.regs[r].used = f.regs[r].used || in.Op != ir.OpCheck || f.Regs[r].Block != b
			if in.Op == ir.OpReturn {
				f.markTest(r, at)
			}
			if in.Op == ir.OpBinary && in.Token.Precedence() == token.EQL.Precedence() {
				f.addThreshold(r)
			}
		}
	}
	for _, e := range b.Succs {
		f.markTest(e.Cond, at)
		f.regs[e.Cond].used = true
		for _, r := range e.Args {
			f.regs[r].used = true
		}
	}
}

// markTest notes that a block tests r, and so the values that r compares with constants.
func (f *function) markTest(r ir.Reg, at int32) {
	facts := &f.regs[r]
	if r == ir.NoReg || facts.lastTest >= at {
		return
	}
	facts.lastTest = at
	switch def := f.Regs[r].Def; {
	case def == nil:
	case def.Op == ir.OpUnary && def.Token == token.NOT:
		f.markTest(def.Args[0], at)
	case def.Op == ir.OpBinary && facts.shape.Class == ir.Bool:
		for i, arg := range def.Args {
			if f.Regs[def.Args[1-i]].Kind == ir.RegConst {
				f.markTest(arg, at)
			}
		}
	}
}

// passTestsToArguments lets a test of a block's parameter count for what flows into it.
func (f *function) passTestsToArguments() {
	for _, b := range slices.Backward(f.Blocks) {
		for _, e := range b.Succs {
			for i, r := range e.Args {
				if f.regs[e.To.Params[i]].lastTest != 0 {
					f.markTest(r, int32(f.order.Position(b.Index)+1))
				}
			}
		}
	}
}

func (f *function) addThreshold(r ir.Reg) {
	if c, ok := f.intConst(r); ok && -1<<32 < c && c < 1<<32 {
		for _, t := range [...]int64{c - 1, c, c + 1} {
			if len(f.thresholds) < maxThresholds && !slices.Contains(f.thresholds, t) {
				f.thresholds = append(f.thresholds, t)
			}
		}
	}
}

// intConst returns the value of a register that is an integer constant.
func (f *function) intConst(r ir.Reg) (int64, bool) {
	info := &f.Regs[r]
	if info.Kind != ir.RegConst || info.Shape.Class != ir.Int {
		return 0, false
	}
	if info.Const == nil {
		return 0, true
	}
	return constant.Int64Val(constant.ToInt(info.Const))
}

// recursive reports whether callee may call f back.
func (f *function) recursive(callee *function) bool { return &f.component[0] == &callee.component[0] }
