package soundness

import (
	"math"
	"slices"

	"github.com/absvet/absvet/internal/dataflow"
	"github.com/absvet/absvet/internal/interp"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/soundness/concrete"
)

// Each instruction keeps this many different states, of this many registers.
const (
	maxSamples = 16
	maxWatched = 8
)

// A record is what the runs of a program did.
type record struct {
	outcomes map[*ir.Instr]interp.Outcome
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
func run(progs []*ir.Program) *record {
	r := &record{make(map[*ir.Instr]interp.Outcome), make(map[callChain]bool), make(map[*ir.Instr]*point)}
	for _, prog := range progs[:len(progs)-1] {
		for _, fn := range prog.Funcs {
			if len(fn.Blocks) > 0 {
				r.watch(fn)
			}
		}
	}
	m := concrete.New(progs...)
	m.Before, m.Checked = r.sample, r.checked
	drive(m, progs)
	return r
}

// watch chooses the registers of each point: its operands, the latest results, and those live into the block.
func (r *record) watch(fn *ir.Func) {
	live := dataflow.Live(fn)
	for _, b := range fn.Blocks {
		known := slices.Clone(live.In(b))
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

// sample leaves out the recover block, which has no checks and no invariant.
func (r *record) sample(f *concrete.Frame, in *ir.Instr) {
	p := r.points[in]
	if p == nil || len(p.samples) == maxSamples || f.Func.Recover != nil && slices.Contains(f.Func.Recover.Instrs, in) {
		return
	}
	var s sample
	for i, reg := range p.regs {
		s[i] = describe(f.Value(reg), f.Func.Regs[reg].Shape)
	}
	if !slices.Contains(p.samples, s) {
		p.samples = append(p.samples, s)
	}
}

func describe(v concrete.Value, shape ir.Shape) value {
	switch v := v.(type) {
	case int64:
		if v < 0 && !shape.Signed {
			v = math.MaxInt64
		}
		return value{number: v, hasNumber: true}
	case bool:
		if v {
			return value{number: 1, hasNumber: true}
		}
		return value{hasNumber: true}
	}
	if shape.Class == ir.String && v != nil || shape.Class == ir.Slice {
		return value{number: int64(concrete.Len(v)), hasNumber: true, isNil: v == nil}
	}
	return value{isNil: v == nil}
}

func (r *record) checked(f *concrete.Frame, in *ir.Instr, holds bool) {
	if r.points[in] == nil {
		return
	}
	if !holds {
		r.outcomes[in] |= interp.MayFail
		return
	}
	r.outcomes[in] |= interp.MayPass
	var chain callChain
	for n := 0; n < len(chain) && f != nil; n, f = n+1, f.Caller {
		copy(chain[1:], chain[:])
		chain[0] = f.At
		r.passes[chain] = true
	}
}
