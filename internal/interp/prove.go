package interp

import (
	"go/token"
	"math"
	"slices"

	"github.com/absvet/absvet/internal/config"
	"github.com/absvet/absvet/internal/domain/constant"
	"github.com/absvet/absvet/internal/domain/interval"
	"github.com/absvet/absvet/internal/domain/sign"
	"github.com/absvet/absvet/internal/effects"
	"github.com/absvet/absvet/internal/fixpoint"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/state"
	"github.com/absvet/absvet/internal/summary"
)

// The budget of one analysis of one function, in steps. A step is an
// instruction, or a symbol or definition of a state that is copied.
const (
	baseSteps     = 100_000
	stepsPerInstr = 1000
	maxStateSteps = 5_000_000
)

func (f *function) budget() int {
	return min(baseSteps+stepsPerInstr*f.Instrs, maxStateSteps) + 32*f.Instrs
}

// A run is the result of proving a function for one input.
type run struct {
	input    *state.State // nil for any caller
	outcomes []Outcome    // by Instr.Index, for checks and for calls that have requirements
	truths   []Outcome    // by Instr.Index, for comparisons; only of the run for any caller
	blocks   []blockResult
	coarse   bool      // the budget ran out, so each block was analysed alone
	returned uint32    // the calls on which the results depend
	from     *ir.Instr // a call that enters this context, if it is not the only one
}

// A blockResult is what the last pass through a block found.
type blockResult struct {
	taken uint8 // a bit for each edge
	lateTests []lateTest
	// wanted has the calls on which unproven checks depend, and promising
	// those whose inputs might tell more; both are sets as in state.Info.Calls.
	wanted, promising uint32
	calls             []entrance
}

// An entrance is a call of a function of the package, in some context.
type entrance struct {
	site   *ir.Instr
	callee *function
	input  *state.State
	unit   *unit
}

// fails reports whether some check fails whenever it is reached.
func (r *run) fails() bool { return slices.Contains(r.outcomes, MayFail) }

// unproven reports whether some check may fail.
func (r *run) unproven() bool {
	return slices.ContainsFunc(r.outcomes, func(o Outcome) bool { return o&MayFail != 0 })
}

// A strategy supplies the summary of a call of a function of the package, or nil if there is none.
type strategy interface {
	enter(pr *prover, s *state.State, in *ir.Instr, t target) *summary.Summary
}

// A prover computes the invariants of a function.
type prover struct {
	machine
	*run
	strategy   strategy
	invariants []partitions
	returns    [][]*state.State // by block
	out        [2]partitions
}

func (p *Package) newProver(f *function, st strategy) *prover {
	pr := &prover{strategy: st}
	pr.machine = p.newMachine(f, pr)
	switch p.opts.Domain {
	case config.Sign:
		pr.round = sign.Round
	case config.Const:
		pr.round = constant.Round
	case config.Interval:
		pr.round = func(r interval.Interval) interval.Interval { return r }
	}
	return pr
}

// solve analyses the function for input, or for any caller if that is nil.
func (pr *prover) solve(input *state.State) *run {
	f := pr.fn
	pr.run = &run{input: input, outcomes: make([]Outcome, f.Instrs), blocks: make([]blockResult, len(f.Blocks))}
	if input == nil {
		pr.run.truths = make([]Outcome, f.Instrs)
	}
	pr.returns = make([][]*state.State, len(f.Blocks))
	if entry := pr.entry(input); entry != nil {
		pr.invariants, _ = fixpoint.Solve(f.order, pr, partitions{entry}, fixpoint.Config{Delay: 1, Narrowings: 1})
	}
	if pr.steps > pr.limit {
		pr.solveCoarsely()
	}
	return pr.run
}

// solveCoarsely analyses each block alone, from a state that knows nothing.
func (pr *prover) solveCoarsely() {
	pr.coarse, pr.invariants, pr.limit = true, nil, math.MaxInt
	s := pr.space.New()
	for _, b := range pr.fn.Blocks {
		pr.Unreached(b.Index)
		s.Reset()
		pr.block = b
		for _, in := range b.Instrs {
			for _, r := range in.Args {
				if info := &pr.fn.Regs[r]; r != ir.NoReg && !info.Kind.Static() && (info.Kind != ir.RegInstr || info.Block != b) {
					pr.unknown(s, r)
				}
			}
		}
		pr.blocks[b.Index].taken = 3
		pr.resume(s, continuation{forks: maxForks})
	}
}

// Transfer and the methods below make the prover a fixpoint.Problem.
func (pr *prover) Transfer(node int, in partitions, emit func(int, partitions)) {
	if pr.steps > pr.limit {
		return
	}
	b := pr.fn.Blocks[node]
	pr.Unreached(node)
	pr.out = [2]partitions{}
	for _, s := range in {
		pr.execute(b, s)
	}
	for i := range b.Succs {
		if pr.out[i] != nil {
			pr.blocks[node].taken |= 1 << i
			emit(i, pr.out[i])
		}
	}
}

func (pr *prover) Unreached(node int) {
	for _, in := range pr.fn.Blocks[node].Instrs {
		pr.outcomes[in.Index] = 0
		if pr.truths != nil {
			pr.truths[in.Index] = 0
		}
	}
	pr.blocks[node], pr.returns[node] = blockResult{}, nil
}

func (pr *prover) check(s *state.State, in *ir.Instr, x, y term) {
	pr.note(s, in, newGoal(in.Cond, x, y))
}

func (pr *prover) note(s *state.State, in *ir.Instr, g goal) {
	o := g.outcome(s)
	pr.outcomes[in.Index] |= o
	if o&MayFail != 0 {
		pr.blocks[pr.block.Index].wanted |= s.Info(g.x).Calls | s.Info(g.y).Calls
	}
}

func (pr *prover) branch(s *state.State, b *ir.Block) {
	if pr.coarse {
		return
	}
	pr.eachEdge(s, b, func(s *state.State, i int) {
		e := &b.Succs[i]
		if out := pr.follow(s, b, e, 0); out != nil {
			pr.out[i] = pr.insert(pr.out[i], out, e.To)
		}
	})
}

// eachEdge calls f, with a state that it may change, for each edge that the condition does not rule out.
func (m *machine) eachEdge(s *state.State, b *ir.Block, f func(s *state.State, edge int)) {
	if len(b.Succs) < 2 {
		for i := range b.Succs {
			f(s, i)
		}
		return
	}
	if c, known := s.Known(m.val(s, b.Succs[0].Cond)); known {
		f(s, int(state.Truth(c == 0).Off))
		return
	}
	other := m.space.Borrow(s)
	f(other, 0)
	m.space.Return(other)
	f(s, 1)
}

func (pr *prover) later(s *state.State, in *ir.Instr) {
	targets, _ := pr.resolve(s, in)
	for _, t := range targets {
		if callee := pr.funcs[t.fn]; callee != nil {
			// By the time that it runs, only what nothing writes again is the same.
			then := pr.space.Borrow(s)
			then.ForgetCells(func(l effects.Loc, _ term) bool { return !pr.Effects.Final(l.Owner()) })
			pr.strategy.enter(pr, then, in, t)
			pr.space.Return(then)
		} else if t.fn != nil {
			if t.sum = pr.Summary(t.fn); t.sum != nil {
				pr.requirements(s, in, t, false)
			}
		}
	}
}

func (pr *prover) call(s *state.State, in *ir.Instr, k continuation) {
	targets, complete := pr.resolve(s, in)
	known := complete
	for i := range targets {
		t := &targets[i]
		switch {
		case pr.funcs[t.fn] != nil:
			t.sum = pr.strategy.enter(pr, s, in, *t)
			if t.fn.Object != nil && pr.noReturn(t.fn.Object) {
				t.sum = pr.externalSummary(t.fn.Object)
			}
		case t.fn != nil:
			t.sum = pr.Summary(t.fn)
		}
		known = known && t.sum != nil
	}
	if known && len(targets) == 1 && !pr.requirements(s, in, targets[0], true) {
		return
	}
	var calls uint32
	if len(targets) == 1 && pr.funcs[targets[0].fn] != nil {
		calls = pr.foresee(s, in, targets[0])
	}
	pr.callEffects(s, in, targets, complete)
	if !known || len(targets) > 1 && (len(in.Dsts) == 0 || k.forks*len(targets) > maxForks) {
		pr.unknownResults(s, in)
		pr.resume(s, k)
		return
	}
	im := state.Import{Calls: calls}
	if t := targets[0]; len(targets) == 1 && (len(t.sum.Cases) <= 1 || len(in.Dsts) == 0) {
		pr.returnJoined(s, in, t, &im, k)
		return
	}
	var alts []alternative
	for _, t := range targets {
		cases := t.sum.Cases
		if len(targets) > 1 && len(cases) > 1 {
			cases = []summary.Case{{State: t.sum.Joined}}
		}
		for _, c := range cases {
			after := pr.space.Borrow(s)
			pr.steps += after.Size() + c.Size()
			if results, ok := pr.returnBy(after, c.State, t, &im); ok {
				pr.noteMatch(after, in, t, c.Match)
				alts = append(alts, alternative{after, results})
			} else {
				pr.space.Return(after)
			}
		}
	}
	if len(targets) == 1 && len(alts) > 1 && (k.forks*len(alts) > maxForks || !pr.fn.tests(in.Dsts) && !targets[0].sum.Contract) {
		pr.discard(alts)
		pr.returnJoined(s, in, targets[0], &im, k)
		return
	}
	pr.proceedEach(in, alts, k)
}

func (pr *prover) returnJoined(s *state.State, in *ir.Instr, t target, im *state.Import, k continuation) {
	if t.sum.Joined == nil {
		return
	}
	pr.steps += t.sum.Joined.Size()
	if results, ok := pr.returnBy(s, t.sum.Joined, t, im); ok {
		pr.proceed(s, in, results, k)
	}
}

// tests reports whether the function branches on one of regs.
func (f *function) tests(regs []ir.Reg) bool {
	return slices.ContainsFunc(regs, func(r ir.Reg) bool { return f.regs[r].lastTest != 0 })
}

// requirements judges a call of a function whose contract has some, and reports whether it may return.
func (pr *prover) requirements(s *state.State, in *ir.Instr, t target, now bool) bool {
	if !t.sum.Contract {
		return true
	}
	for _, n := range t.sum.Needs {
		operands, ok := pr.returnBy(s, n.State, t, new(state.Import))
		if !ok {
			return false
		}
		g := newGoal(n.Cond, operands[0], operands[1])
		if pr.note(s, in, g); now && !g.assume(s) {
			return false
		}
	}
	return true
}

func (pr *prover) leave(s *state.State, in *ir.Instr) {
	if pr.coarse {
		return
	}
	roots := pr.results(s, in)
	s.ForgetElements()
	for _, t := range roots {
		pr.returned |= s.Info(t).Calls
	}
	add := func(s *state.State) {
		pr.returns[pr.block.Index] = append(pr.returns[pr.block.Index], pr.space.Project(s, roots))
	}
	// A caller learns what a predicate tests from its two cases.
	if n := len(in.Args); n > 0 && pr.fn.regs[in.Args[n-1]].shape.Class == ir.Bool {
		last := roots[len(roots)-1]
		if x, _ := s.Tested(last); x != last {
			for _, want := range [...]bool{true, false} {
				side := pr.space.Borrow(s)
				if side.AssumeTruth(last, want, 0) {
					add(side)
				}
				pr.space.Return(side)
			}
			return
		}
	}
	add(s)
}
