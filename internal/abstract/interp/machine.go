package interp

import (
	"github.com/absvet/absvet/internal/abstract/domain/interval"
	"github.com/absvet/absvet/internal/abstract/domain/nilness"
	"github.com/absvet/absvet/internal/abstract/domain/zone"
	"github.com/absvet/absvet/internal/abstract/effects"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/config"
	"github.com/absvet/absvet/internal/ir"
)

type term = state.Term

// A driver decides what the machine does where execution can go several ways.
type driver interface {
	// check judges an OpCheck on x and y, before the machine assumes that it passes.
	check(s *state.State, in *ir.Instr, x, y term)
	// unchecked sees an instruction that may fail in a way that no OpCheck states.
	unchecked(s *state.State, in *ir.Instr)
	// compared sees the result of a comparison.
	compared(s *state.State, in *ir.Instr, result term)
	// call runs a call that happens now.
	call(s *state.State, in *ir.Instr, next continuation)
	// later sees a call that is deferred or runs in a goroutine.
	later(s *state.State, in *ir.Instr)
	// branch follows the edges out of b.
	branch(s *state.State, b *ir.Block)
	// leave sees a return.
	leave(s *state.State, in *ir.Instr)
}

// A machine holds the transfer functions. A state's roots are the inputs of
// the function and then the live registers; while a block runs, the registers
// are unpacked in vals, and the state is changed in place.
type machine struct {
	*Package
	fn     *function
	driver driver
	// searcher is set when single paths are followed, with evidence.
	searcher *searcher
	// round is nil for zones, and otherwise gives the best range that the domain can express.
	round   func(interval.Interval) interval.Interval
	fields  *fieldFacts // the invariants to assume, if any
	stores  *fieldFacts // where to record stores, if anywhere
	visitor Visitor

	vals   []term
	roots  []term
	writes effects.Set
	block  *ir.Block
	steps  int
	limit  int // of steps
}

// A continuation is the rest of a block.
type continuation struct {
	from  int // the next instruction
	forks int // into how many paths the block has split so far
}

// maxForks bounds the paths into which one pass through a block may split.
const maxForks = 8

func (p *Package) newMachine(f *function, d driver) machine {
	return machine{Package: p, fn: f, driver: d, vals: make([]term, len(f.Regs)), limit: f.budget()}
}

// entry returns the state at the function's entry, for any caller if input is nil.
func (m *machine) entry(input *state.State) *state.State {
	s := m.space.New()
	s.Reset()
	clear(m.vals)
	m.roots = m.roots[:0]
	for i, r := range m.fn.inputs {
		v := m.unknown(s, r)
		info := s.Info(v)
		info.Flags |= state.Old | state.Entry
		if i >= len(m.fn.Params) && m.fn.Parent != nil {
			info.Nil = nilness.NonNil // the address of a captured variable
		}
		m.vals[r] = v
		m.roots = append(m.roots, v)
	}
	if input != nil && !m.space.Apply(s, input, m.roots, &state.Import{Maker: m.maker}) {
		return nil
	}
	for _, r := range m.fn.live.In(m.fn.Blocks[0]) {
		m.roots = append(m.roots, m.vals[r])
	}
	return m.space.Project(s, m.roots)
}

// execute runs block b from the state in, which it leaves unchanged.
func (m *machine) execute(b *ir.Block, in *state.State) {
	s := m.space.Borrow(in)
	defer m.space.Return(s)
	m.block = b
	m.steps += s.Size()
	for i, r := range m.fn.live.In(b) {
		v := s.Roots[len(m.fn.inputs)+i]
		m.vals[r] = v
		if shape := m.fn.regs[r].shape; m.fn.Regs[r].Block == b && v.Var != 0 {
			// Widening knows no types.
			if shape.Class == ir.Int && !s.Within(v, zone.Range{Interval: state.IntType(shape).Range()}) ||
				!m.boundLength(s, v, shape) {
				return
			}
			m.originate(s, r)
		}
	}
	m.resume(s, continuation{forks: 1})
}

// resume runs the rest of the current block.
func (m *machine) resume(s *state.State, k continuation) {
	b := m.block
	if k.forks > 1 && k.from > 0 && m.steps > m.limit {
		return // the driver gives up on the function
	}
	for i := k.from; i < len(b.Instrs); i++ {
		in := b.Instrs[i]
		m.steps += 4
		if m.visitor != nil {
			m.visitor(View{m, s}, in)
		}
		next := continuation{i + 1, k.forks}
		switch in.Op {
		case ir.OpPanic, ir.OpClose, ir.OpSend, ir.OpSelect, ir.OpUnknown, ir.OpConvert, ir.OpMakeSlice, ir.OpMakeChan, ir.OpClosure:
			m.driver.unchecked(s, in)
		}
		switch in.Op {
		case ir.OpCall:
			if in.Mode == ir.CallGo || in.Mode == ir.CallDefer {
				m.driver.later(s, in)
				continue
			}
			m.driver.call(s, in, next)
			return
		case ir.OpReturn:
			m.driver.leave(s, in)
			return
		case ir.OpPanic:
			return
		}
		if !m.step(s, in) {
			return
		}
		if m.round != nil {
			s.Edges = s.Edges[:0]
		}
		if m.searcher != nil && m.searcher.miss(s, in, next) {
			k.forks *= 2
		}
	}
	m.driver.branch(s, b)
}

// step runs an instruction that has one outcome, and reports whether execution goes on.
func (m *machine) step(s *state.State, in *ir.Instr) bool {
	if m.unordered(in) {
		m.unknownResults(s, in)
		return in.Op != ir.OpLen || s.Assume(term{}, m.vals[in.Dst()], zone.Loose)
	}
	switch in.Op {
	case ir.OpCheck:
		return m.check(s, in)
	case ir.OpCopy, ir.OpUnary, ir.OpBinary, ir.OpMin, ir.OpMax, ir.OpConvert:
		m.set(s, in.Dst(), m.compute(s, in))
	case ir.OpLen, ir.OpCap, ir.OpMakeSlice, ir.OpSlice, ir.OpAppend, ir.OpCopyInto, ir.OpToArray, ir.OpIndex:
		return m.sequence(s, in)
	case ir.OpAlloc, ir.OpFieldAddr, ir.OpIndexAddr, ir.OpField, ir.OpLoad, ir.OpStore:
		return m.memory(s, in)
	case ir.OpMakeMap, ir.OpLookup, ir.OpUpdate, ir.OpNext:
		return m.collection(s, in)
	case ir.OpMakeChan, ir.OpClosure, ir.OpBox, ir.OpUnbox:
		m.reference(s, in)
	default:
		m.clobber(s, in)
		m.unknownResults(s, in)
	}
	return true
}

// follow returns the state at the far end of an edge, or nil if the edge
// cannot be taken. It changes s. tag is the evidence that the condition gives.
func (m *machine) follow(s *state.State, from *ir.Block, e *ir.Edge, tag state.Tag) *state.State {
	if e.Cond != ir.NoReg {
		cond := m.val(s, e.Cond)
		if !s.AssumeTruth(cond, e.Holds, tag) || cond.Var != 0 && m.round == nil && !s.Saturate() {
			return nil
		}
	}
	roots := append(m.roots[:0], s.Roots[:len(m.fn.inputs)]...)
	for _, r := range m.fn.live.In(e.To) {
		v := m.vals[r]
		if info := &m.fn.Regs[r]; info.Kind == ir.RegPhi && info.Block == e.To {
			v = m.written(s, e.Arg(r), Reason{Block: from, Phi: r})
		}
		roots = append(roots, v)
	}
	m.roots = roots
	out := m.space.Project(s, roots)
	m.coarsen(out)
	m.steps += s.Size()
	return out
}

// coarsen reduces s to what the selected domain can express.
func (m *machine) coarsen(s *state.State) {
	if m.round == nil {
		return
	}
	s.Edges = s.Edges[:0]
	for v := 1; v < len(s.Vars); v++ {
		t := term{Var: zone.Var(v)}
		r := m.round(s.Bounds(t))
		// A join of a length and a negative integer is Sized too.
		if s.Info(t).Flags&state.Sized != 0 && s.Bounds(t).Lo >= 0 {
			r.Lo = max(r.Lo, 0)
		}
		s.Vars[v].Interval = r
		s.Info(t).NonZero = s.Info(t).NonZero && m.opts.Domain == config.Sign
	}
}

// MayAlias answers state.Aliaser.
func (m *machine) MayAlias(a, b ir.Reg) bool { return m.PointsTo.MayAlias(m.fn.Func, a, b) }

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

func (m *machine) free(states []*state.State) {
	for _, s := range states {
		m.space.Free(s)
	}
}
