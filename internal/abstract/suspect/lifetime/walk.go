package lifetime

import (
	"slices"

	"github.com/absvet/absvet/internal/abstract/dataflow"
	"github.com/absvet/absvet/internal/abstract/fixpoint"
	"github.com/absvet/absvet/internal/ir"
)

const (
	baseSteps     = 2000 // of one function; a step is an instruction in one state, or a few values copied
	stepsPerInstr = 32
	maxSteps      = 40_000
	maxLoopDepth  = 3  // deeper loops run once
	idBits        = 20 // of an id, for the values that one instruction makes
)

// A walker executes one function.
type walker struct {
	table
	pkg   *Package
	fn    *ir.Func
	live  *dataflow.Liveness
	order *fixpoint.Order

	waiting   [][]*state // by block
	exits     []*state
	spareRegs [][]ref // of states that were merged into others
	steps     int
	partial   bool // some path was dropped

	// All states run an instruction at the same time, and number the values that
	// it makes alike, so that they can be merged later.
	in        *ir.Instr
	now, ids  int64
	lastWait  int64 // when a path last received, or waited by way of package sync
	returning bool  // in is a deferred call, which now runs

	visited []int32 // by term: the latest search that reached it
	visit   int32

	failures []failed
	passed   map[*ir.Instr]bool // some state ran the instruction without a failure
	firsts   []first
}

// walk executes fn and leaves the states at its returns in exits.
func walk(pkg *Package, fn *ir.Func) *walker {
	x := &walker{
		table: pkg.borrowTable(), pkg: pkg, fn: fn, live: dataflow.Live(fn),
		waiting: make([][]*state, len(fn.Blocks)), passed: make(map[*ir.Instr]bool),
	}
	x.order = fixpoint.NewOrder(len(fn.Blocks), 0, func(b int) (succs []int) {
		for _, e := range fn.Blocks[b].Succs {
			succs = append(succs, e.To.Index)
		}
		return succs
	})
	entry := &state{regs: make([]ref, len(fn.Regs))}
	for i, r := range fn.Params {
		entry.regs[r] = x.intern(term{Kind: param, N: int64(i), Role: errorRole(fn.Regs[r].Type)})
	}
	for i, r := range fn.Free {
		entry.regs[r] = x.intern(term{Kind: param, N: int64(len(fn.Params) + i), Name: variableName(&fn.Regs[r])})
	}
	x.waiting[0] = []*state{entry}
	x.elements(x.order.Elements, 0)
	return x
}

func (x *walker) tick() { x.now, x.ids = x.now+1, 0 }

// id returns a number that no other value of the current state has.
func (x *walker) id() int64 {
	x.ids++
	return x.now<<idBits | x.ids
}

func (x *walker) fresh(t term) ref {
	t.N = x.id()
	return x.intern(t)
}

func (x *walker) elements(list []fixpoint.Element, depth int) {
	for _, e := range list {
		if e.Loop {
			x.loop(e, depth+1)
		} else {
			x.block(x.fn.Blocks[e.Node])
		}
	}
}

// loop runs two iterations, which is enough for one to meet the events of
// another, and then leaves the loop as if any number had run.
func (x *walker) loop(e fixpoint.Element, depth int) {
	head, rounds := x.fn.Blocks[e.Node], 2
	if depth > maxLoopDepth {
		rounds = 1
	}
	for range rounds {
		x.block(head)
		x.elements(e.Body, depth)
	}
	for _, s := range x.waiting[e.Node] {
		x.tick()
		for _, r := range head.Params {
			if x.fn.Regs[r].Shape.Class == ir.Int && s.regs[r] != 0 && x.counts(e.Node, r) {
				s.regs[r] = x.fresh(term{Kind: opaque})
			}
		}
	}
	x.block(head)
	for _, succ := range head.Succs {
		if x.order.InLoop(succ.To.Index, e.Node) {
			x.waiting[succ.To.Index] = nil
		}
	}
}

// counts reports whether the head of a loop tests its parameter r, or r plus something.
func (x *walker) counts(head int, r ir.Reg) bool {
	b := x.fn.Blocks[head]
	for _, in := range b.Instrs {
		if in.Op == ir.OpBinary && (in.Args[0] == r || in.Args[1] == r) {
			return true
		}
	}
	return false
}

func (x *walker) block(b *ir.Block) {
	states := x.waiting[b.Index]
	x.waiting[b.Index] = nil
	if x.steps += len(states) * (1 + len(b.Instrs)); x.steps > min(baseSteps+stepsPerInstr*x.fn.Instrs, maxSteps) {
		x.partial = x.partial || len(states) > 0
		return
	}
	if len(states) > 1 {
		kept := x.merge(states, x.live.In(b), maxAlike)
		for _, s := range states {
			if !slices.Contains(kept, s) {
				x.spareRegs = append(x.spareRegs, s.regs)
			}
		}
		states = kept
	}
	var next []*state
	for _, in := range b.Instrs {
		x.tick()
		for _, s := range states {
			x.in, x.ids = in, 0
			x.shed(s)
			failures, n := len(x.failures), len(next)
			if next = x.step(s, in, next); len(next) > n && len(x.failures) == failures && x.judged(in) {
				x.passed[x.in] = true
			}
		}
		if states, next = next, states[:0]; len(states) > maxStates {
			states, x.partial = states[:maxStates], true
		}
	}
	x.tick()
	for _, s := range states {
		x.leave(s, b)
	}
}

// judged reports whether a failure can stand at in.
func (x *walker) judged(in *ir.Instr) bool {
	return in.Op != ir.OpCheck && in.Op != ir.OpFieldAddr && in.Op != ir.OpBinary && in.Mode != ir.CallDefer
}

// leave passes s along the edges of b that it can take.
func (x *walker) leave(s *state, b *ir.Block) {
	for i, e := range b.Succs {
		if len(b.Succs) > 1 && !x.pkg.flow.Taken(x.fn, b, i) {
			continue
		}
		t := *s
		if e.Cond != ir.NoReg && !x.assume(&t, x.condition(x.value(s, e.Cond), e.Holds)) {
			continue
		}
		if i+1 < len(b.Succs) || len(e.Args) > 0 {
			t.regs, x.steps = x.copyRegs(t.regs), x.steps+len(t.regs)/512
		}
		for j, arg := range e.Args {
			t.regs[e.To.Params[j]] = x.value(s, arg)
		}
		x.waiting[e.To.Index] = append(x.waiting[e.To.Index], &t)
	}
}

func (x *walker) copyRegs(regs []ref) []ref {
	var room []ref
	if n := len(x.spareRegs); n > 0 {
		room, x.spareRegs = x.spareRegs[n-1][:0], x.spareRegs[:n-1]
	}
	return append(room, regs...)
}
