package prove

import (
	"math"
	"slices"

	"github.com/absvet/absvet/internal/abstract/domain/constant"
	"github.com/absvet/absvet/internal/abstract/domain/interval"
	"github.com/absvet/absvet/internal/abstract/domain/sign"
	"github.com/absvet/absvet/internal/abstract/fixpoint"
	"github.com/absvet/absvet/internal/abstract/machine"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/config"
	"github.com/absvet/absvet/internal/ir"
)

// A run is the result of proving a function for one input.
type run struct {
	input    *state.State      // nil for any caller
	outcomes []machine.Outcome // by Instr.Index, for checks and for calls that have requirements
	risks    []Risk            // by Instr.Index
	truths   []machine.Outcome // by Instr.Index, for comparisons; only of the run for any caller
	// These gather what the last pass through each block found; see blockResult.
	taken             []uint8
	lateTests         []machine.LateTest
	wanted, promising uint32
	calls             []entrance
	births            []entrance

	coarse   bool      // the budget ran out, so each block was analysed alone
	returned uint32    // the calls on which the results depend
	from     *ir.Instr // a call that enters this context, if it is not the only one
}

// A blockResult is what the last pass through a block found.
type blockResult struct {
	taken     uint8 // a bit for each edge
	lateTests []machine.LateTest
	// wanted has the calls on which unproven checks depend, and promising
	// those whose inputs might tell more; both are sets as in state.Info.Calls.
	wanted, promising uint32
	calls             []entrance
	births            []entrance
	hazards           []summary.Hazard
}

// An entrance is a call of a function of the package, or the birth of a closure, in some context.
type entrance struct {
	site   *ir.Instr
	callee *function
	input  *state.State // nil if the callee is not analysed for its callers
	unit   *unit
}

// fails reports whether some check fails whenever it is reached.
func (r *run) fails() bool { return slices.Contains(r.outcomes, machine.MayFail) }

// unproven reports whether some check may fail.
func (r *run) unproven() bool {
	return slices.ContainsFunc(r.outcomes, func(o machine.Outcome) bool { return o&machine.MayFail != 0 }) ||
		slices.ContainsFunc(r.risks, func(r Risk) bool { return r.Open && r.Cause != summary.Obscure })
}

// A strategy supplies the summary of a call of a function of the package, or nil if there is none.
type strategy interface {
	enter(pr *prover, s *state.State, in *ir.Instr, t machine.Target) *summary.Summary
}

// A prover computes the invariants of a function.
type prover struct {
	machine.Machine
	pkg *Package
	fn  *function
	*run
	strategy   strategy
	horizon    int          // the rank from which functions have no summary yet
	invariants []partitions // by block; without keepAll, valid only at the heads of loops
	hurried    bool         // widening goes straight past the thresholds
	keepAll    bool
	bears      bool                    // the births of closures are wanted
	goals      map[*ir.Instr]inputGoal // nil unless other packages may call the function
	found      *hazardSet              // nil unless the hazards of the function are wanted
	blocks     []blockResult
	returns    [][]*state.State // by block
	out        [2]partitions
}

func (p *Package) newProver(f *function, st strategy, space *state.Space) *prover {
	pr := &prover{pkg: p, fn: f, strategy: st, horizon: math.MaxInt}
	pr.Machine = p.NewMachine(f.Func, pr, space)
	switch p.Options.Domain {
	case config.Sign:
		pr.Round = sign.Round
	case config.Const:
		pr.Round = constant.Round
	case config.Interval:
		pr.Round = func(r interval.Interval) interval.Interval { return r }
	}
	return pr
}

// summaryOf returns the summary of a callee for any caller, or nil if there is none.
func (pr *prover) summaryOf(fn *ir.Func) *summary.Summary { return pr.pkg.summaryBelow(fn, pr.horizon) }

// solve analyses the function for input, or for any caller if that is nil.
func (pr *prover) solve(input *state.State) *run {
	f := pr.fn
	// Past the budget it tries again with fewer passes over each loop, and then block by block.
	for _, effort := range [...]fixpoint.Config{{Delay: 1, Narrowings: 1}, {}} {
		mark := pr.Space.Mark()
		pr.start(input)
		if entry := pr.Entry(input); entry != nil {
			pr.invariants, _ = fixpoint.Solve(f.Order, pr, partitions{entry}, effort)
		}
		if pr.Steps <= pr.Limit {
			return pr.gather()
		}
		if pr.Space.Release(mark); !slices.Contains(f.Looping, true) {
			break
		}
		pr.Limit, pr.hurried = pr.Steps+f.Budget(), true
	}
	pr.solveCoarsely()
	return pr.gather()
}

// gather keeps of the blocks' results what outlives the prover.
func (pr *prover) gather() *run {
	r := pr.run
	for _, b := range pr.blocks {
		r.wanted, r.promising, r.calls = r.wanted|b.wanted, r.promising|b.promising, append(r.calls, b.calls...)
		r.births = append(r.births, b.births...)
		if r.input == nil {
			r.taken, r.lateTests = append(r.taken, b.taken), append(r.lateTests, b.lateTests...)
		}
	}
	return r
}

func (pr *prover) start(input *state.State) {
	f := pr.fn
	pr.run = &run{input: input, outcomes: make([]machine.Outcome, f.Instrs)}
	pr.blocks = make([]blockResult, len(f.Blocks))
	pr.risks, pr.returns = make([]Risk, f.Instrs), make([][]*state.State, len(f.Blocks))
	if input == nil {
		pr.truths = make([]machine.Outcome, f.Instrs)
	}
}

// solveCoarsely analyses each block alone, from a state that knows nothing.
func (pr *prover) solveCoarsely() {
	pr.coarse, pr.invariants, pr.Limit = true, nil, math.MaxInt
	s := pr.Space.New()
	for _, b := range pr.fn.Blocks {
		pr.Unreached(b.Index)
		s.Reset()
		pr.Block = b
		for _, in := range b.Instrs {
			for _, r := range in.Args {
				if info := &pr.fn.Regs[r]; r != ir.NoReg && !info.Kind.Static() && (info.Kind != ir.RegInstr || info.Block != b) {
					pr.Unknown(s, r)
				}
			}
		}
		pr.blocks[b.Index].taken = 3
		pr.Resume(s, machine.Continuation{Forks: machine.MaxForks})
	}
}

// Transfer and the methods below make the prover a fixpoint.Problem.
func (pr *prover) Transfer(node int, in partitions, emit func(int, partitions)) {
	if pr.Steps > pr.Limit {
		return
	}
	b := pr.fn.Blocks[node]
	pr.Unreached(node)
	pr.out = [2]partitions{}
	for _, s := range in {
		pr.Execute(b, s)
	}
	if pr.passing(node) {
		pr.Free(in)
	}
	for i := range b.Succs {
		if pr.out[i] != nil {
			pr.blocks[node].taken |= 1 << i
			emit(i, pr.out[i])
		}
	}
}

// passing reports whether the states that enter a block are never needed again.
func (pr *prover) passing(node int) bool { return !pr.keepAll && pr.fn.Transient[node] }

func (pr *prover) Unreached(node int) {
	for _, in := range pr.fn.Blocks[node].Instrs {
		pr.outcomes[in.Index], pr.risks[in.Index] = 0, Risk{}
		if pr.truths != nil {
			pr.truths[in.Index] = 0
		}
	}
	pr.blocks[node], pr.returns[node] = blockResult{}, nil
}

func (pr *prover) Check(s *state.State, in *ir.Instr, x, y term) {
	g := machine.NewGoal(in.Cond, x, y)
	pr.note(s, in, g)
	pr.noteOperands(s, in, g)
	pr.addBreach(s, g, causeOfKind[pr.fn.Ops[in.Operation].Kind])
}

func (pr *prover) note(s *state.State, in *ir.Instr, g machine.Goal) {
	o := g.Outcome(s)
	pr.outcomes[in.Index] |= o
	if o&machine.MayFail != 0 {
		pr.blocks[pr.Block.Index].wanted |= s.Info(g.X).Calls | s.Info(g.Y).Calls
	}
}

func (pr *prover) Branch(s *state.State, b *ir.Block) {
	if pr.coarse {
		return
	}
	pr.EachEdge(s, b, func(s *state.State, i int) {
		e := &b.Succs[i]
		if out := pr.Follow(s, b, e, 0); out != nil {
			pr.out[i] = pr.insert(pr.out[i], out, e.To, true)
		}
	})
}
