package soundness

import (
	"math"
	"slices"

	"github.com/absvet/absvet/internal/abstract/dataflow"
	"github.com/absvet/absvet/internal/abstract/machine"
	"github.com/absvet/absvet/internal/concrete/exec"
	"github.com/absvet/absvet/internal/ir"
)

// Each instruction keeps this many different states, of this many registers.
const (
	maxSamples = 16
	maxWatched = 8
)

// A record is what the runs of a program did.
type record struct {
	*subject
	outcomes map[*ir.Instr]machine.Outcome
	passes   map[callChain]bool // checks that passed, with each suffix of their stacks
	points   map[*ir.Instr]*point
}

// A callChain is an instruction after the calls that lead to it, outermost first.
type callChain [4]*ir.Instr

// A point holds some of the states just before one instruction.
type point struct {
	regs    []ir.Reg
	samples []sample
}

// A sample has a value for each register of a point.
type sample [maxWatched]value

// A value is as much of a concrete value as an invariant can describe.
type value struct {
	number    int64 // an integer, a bool or a length; a uint64 stops at MaxInt64
	hasNumber bool
	isNil     bool
}

// run runs a program on all inputs, and records what happens outside its driver.
func run(progs []*ir.Program) (*record, error) {
	r := &record{newSubject(progs), make(map[*ir.Instr]machine.Outcome), make(map[callChain]bool), make(map[*ir.Instr]*point)}
	for _, prog := range progs[:len(progs)-1] {
		for _, fn := range prog.Funcs {
			if len(fn.Blocks) > 0 {
				r.watch(fn)
			}
		}
	}
	_, err := r.drive(r)
	return r, err
}

// watch chooses the registers of each point: its operands, the latest results, and those live into the block.
func (r *record) watch(fn *ir.Func) {
	live := dataflow.Live(fn)
	for _, b := range fn.Blocks {
		// What the recover block reads counts as live from the entry on, even before it is defined.
		known := slices.DeleteFunc(slices.Clone(live.In(b)), func(reg ir.Reg) bool { return fn.Regs[reg].Def != nil && fn.Regs[reg].Block == b })
		for _, in := range b.Instrs {
			p := new(point)
			add := func(reg ir.Reg) {
				info := &fn.Regs[reg]
				// The interpreter lets a length stand for a capacity that only a check reads.
				describable := info.Shape.Class != ir.Opaque && info.Shape.Class != ir.Float && info.Shape.Class < ir.Struct &&
					(info.Def == nil || info.Def.Op != ir.OpCap)
				if describable && !info.Kind.Static() && len(p.regs) < maxWatched && !slices.Contains(p.regs, reg) {
					p.regs = append(p.regs, reg)
				}
			}
			for _, reg := range in.Args {
				add(reg)
			}
			for _, reg := range slices.Backward(known) {
				add(reg)
			}
			r.points[in] = p
			known = append(known, in.Dsts...)
		}
	}
}

// Before takes a sample. It leaves out the recover block, which has no checks and no invariant.
func (r *record) Before(f *exec.Frame, index int32) {
	in := r.instr(f.Func, index)
	p := r.points[in]
	if p == nil || len(p.samples) == maxSamples {
		return
	}
	fn := r.source(f.Func)
	if fn.Recover != nil && slices.Contains(fn.Recover.Instrs, in) {
		return
	}
	var s sample
	for i, reg := range p.regs {
		s[i] = describe(f.Value(reg), fn.Regs[reg].Shape)
	}
	if !slices.Contains(p.samples, s) {
		p.samples = append(p.samples, s)
	}
}

func describe(v exec.Value, shape ir.Shape) value {
	switch shape.Class {
	case ir.Bool, ir.Int:
		if v.N < 0 && !shape.Signed {
			v.N = math.MaxInt64
		}
		return value{number: v.N, hasNumber: true}
	case ir.String, ir.Slice:
		return value{number: int64(v.Len()), hasNumber: true, isNil: shape.Class == ir.Slice && v.Nil()}
	}
	return value{isNil: v.Nil()}
}

// Checked records the outcome of a check.
func (r *record) Checked(f *exec.Frame, index int32, holds bool) {
	in := r.instr(f.Func, index)
	if r.points[in] == nil {
		return
	}
	if !holds {
		r.outcomes[in] |= machine.MayFail
		return
	}
	r.outcomes[in] |= machine.MayPass
	var chain callChain
	for ; chain[len(chain)-1] == nil && f != nil; f = f.Caller {
		if f.Func.Own {
			copy(chain[1:], chain[:])
			chain[0] = r.instr(f.Func, f.At())
			r.passes[chain] = true
		}
	}
}
