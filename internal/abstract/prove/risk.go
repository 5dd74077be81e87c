package prove

import (
	"go/types"
	"slices"

	"github.com/absvet/absvet/internal/abstract/domain/zone"
	"github.com/absvet/absvet/internal/abstract/machine"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/ir"
)

// A Risk is the verdict on an instruction that can fail with no check of this
// package's source failing: above all, a call of another package's code, of a
// wrapper that the compiler writes, or of a function that is not known.
type Risk struct {
	Exists bool // on some operands, the instruction fails
	Open   bool // these operands may be among them
	Cause  summary.Cause
	Arg    uint8 // the operand that the Cause is about
}

// Risks returns the risks of fn by Instr.Index. It is nil if the analysis of fn failed.
func (p *Package) Risks(fn *ir.Func) []Risk {
	f := p.analysed(fn)
	if f == nil {
		return nil
	}
	covers, risks := p.coversOf(f), slices.Clone(f.general.risks)
	for i := range risks {
		risks[i].Open = openIn(covers, i)
	}
	return risks
}

// openIn reports whether every cover leaves the risk of that index open.
func openIn(covers [][]*run, index int) bool {
	return !slices.ContainsFunc(covers, func(runs []*run) bool {
		return !slices.ContainsFunc(runs, func(r *run) bool { return r.risks[index].Open })
	})
}

// raise notes that in may fail.
func (pr *prover) raise(in *ir.Instr, cause summary.Cause, arg int) {
	if r := &pr.risks[in.Index]; !r.Open || r.Cause == summary.Obscure {
		*r = Risk{Exists: true, Open: true, Cause: cause, Arg: uint8(arg)}
	}
}

// vets reports whether anybody needs the risks of f. They are never sure, so those of a test are seldom shown.
func (p *Package) vets(f *function) bool { return !f.Test || p.Options.Tests || p.Options.Detail }

// vet judges a call by the hazards of its targets, and passes those on to the function's own callers.
func (pr *prover) vet(s *state.State, in *ir.Instr, targets []machine.Target, complete bool) {
	if !pr.pkg.vets(pr.fn) {
		return
	}
	if complete {
		for _, t := range targets {
			pr.vetTarget(s, in, t)
		}
		return
	}
	// There may be too many targets to follow, and yet all be judged.
	if all, complete := pr.Effects.Targets(pr.fn.Func.Func, in); !complete || len(all) == 0 || slices.ContainsFunc(all, unjudged) {
		pr.raise(in, summary.Obscure, 0)
	}
	if in.Method == nil {
		pr.addHazard(s, summary.Callback, pr.Value(s, in.Args[0]))
	} else {
		pr.addHazard(s, summary.Obscure, term{})
	}
}

// unjudged reports whether the operations of fn have no verdicts in this package.
func unjudged(fn *ir.Func) bool { return fn == nil || len(fn.Blocks) == 0 || fn.Synthetic }

func (pr *prover) vetTarget(s *state.State, in *ir.Instr, t machine.Target) {
	report := unjudged(t.Fn)
	if !report && !pr.collecting() {
		return
	}
	for _, h := range pr.hazardsOf(t.Fn) {
		if judged := !report || h.Judged; judged && pr.fn.Synthetic {
			pr.keepHazard(summary.Hazard{Judged: true})
		} else if !judged || pr.collecting() {
			pr.vetHazard(s, in, t, h, !judged)
		}
	}
}

func (pr *prover) vetHazard(s *state.State, in *ir.Instr, t machine.Target, h summary.Hazard, report bool) {
	pr.risks[in.Index].Exists = pr.risks[in.Index].Exists || report
	var subject term
	if h.Cause != summary.Obscure {
		subject = t.Args[h.Arg]
	}
	s = pr.Space.Borrow(s)
	defer pr.Space.Return(s)
	if h.State != nil && !pr.Space.Apply(s, h.State, t.Args, &state.Import{Maker: pr.Maker}) {
		return
	}
	if dyn := s.Info(subject).Dyn; h.Cause == summary.Callback && dyn != 0 && !unjudged(pr.Program.Funcs[dyn-1]) {
		// The callback has verdicts of its own, which another package does not see.
		if callback := pr.Program.Funcs[dyn-1]; pr.collecting() && len(pr.knownHazards(callback)) > 0 {
			pr.addHazard(s, summary.Obscure, term{})
		}
		return
	}
	if report {
		pr.raise(in, h.Cause, h.Arg)
	}
	pr.addHazard(s, h.Cause, subject)
}

// knownHazards is hazardsOf for a function that need not come before this one in the order of analysis.
func (pr *prover) knownHazards(fn *ir.Func) []summary.Hazard {
	if f := pr.pkg.funcs[fn]; f != nil && fn.Parent == pr.fn.Func.Func && !slices.ContainsFunc(f.Blocks, mayPanic) {
		return nil
	}
	return summary.AnyInput()
}

// mayPanic reports whether b does more than compute with values and variables.
func mayPanic(b *ir.Block) bool {
	return slices.ContainsFunc(b.Instrs, func(in *ir.Instr) bool {
		return !slices.Contains([]ir.Op{ir.OpCopy, ir.OpUnary, ir.OpBinary, ir.OpLen, ir.OpField, ir.OpLoad, ir.OpStore, ir.OpReturn}, in.Op)
	})
}

// A size is taken to fit in memory if the code bounds it by maxSize, a small multiple of
// the longest length, or counts it up. One that it does not bound is a hazard from hugeSize on.
const (
	maxSize  = 1 << 60
	hugeSize = 1 << 40
)

func (pr *prover) Unchecked(s *state.State, in *ir.Instr) {
	switch in.Op {
	case ir.OpMakeSlice, ir.OpMakeChan:
		size := pr.Value(s, in.Args[len(in.Args)-1])
		if r := s.Bounds(size); r.Lo >= hugeSize || r.Hi > maxSize && !zone.Counts(r) {
			pr.raise(in, summary.BadSize, len(in.Args)-1)
			pr.addBreach(s, machine.NewGoal(ir.Less, size, zone.Const(hugeSize)), summary.BadSize)
		}
		return
	case ir.OpClose, ir.OpSend, ir.OpSelect:
		outcome := pr.Closed(s, in)
		if pr.outcomes[in.Index] |= outcome; outcome == machine.MayPass {
			return
		}
	case ir.OpClosure:
		pr.noteBirth(s, in)
		// A method value of a type parameter copies the receiver, which may be behind a nil pointer.
		if !in.Callee.Synthetic || !boundToTypeParam(pr.fn.Func.Func, in.Args[0]) {
			return
		}
		pr.raise(in, summary.NilInput, 0)
	case ir.OpConvert:
		if !ir.MayBeUnsafe(pr.fn.Regs[in.Args[0]].Type) || pr.fn.Facts[in.Dst()].Shape.Class == ir.Int {
			return
		}
	case ir.OpUnknown:
		if in.Name != "Slice" && in.Name != "String" {
			return
		}
	}
	pr.addHazard(s, summary.Obscure, term{})
}

func boundToTypeParam(fn *ir.Func, recv ir.Reg) bool {
	for def := fn.Regs[recv].Def; def != nil && (def.Op == ir.OpBox || def.Op == ir.OpCopy); def = fn.Regs[recv].Def {
		recv = def.Args[0]
	}
	_, ok := types.Unalias(fn.Regs[recv].Type).(*types.TypeParam)
	return ok
}
