package machine

import (
	"github.com/absvet/absvet/internal/abstract/domain/interval"
	"github.com/absvet/absvet/internal/abstract/domain/nilness"
	"github.com/absvet/absvet/internal/abstract/domain/zone"
	"github.com/absvet/absvet/internal/abstract/effects"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/config"
	"github.com/absvet/absvet/internal/ir"
)

type term = state.Term

// A Driver decides what the machine does where execution can go several ways.
type Driver interface {
	// Check judges an OpCheck on x and y, before the machine assumes that it passes.
	Check(s *state.State, in *ir.Instr, x, y term)
	// Unchecked sees an instruction that may fail in a way that no OpCheck states.
	Unchecked(s *state.State, in *ir.Instr)
	// Compared sees the result of a comparison.
	Compared(s *state.State, in *ir.Instr, result term)
	// Call runs a call that happens now.
	Call(s *state.State, in *ir.Instr, next Continuation)
	// Later sees a call that is deferred or runs in a goroutine.
	Later(s *state.State, in *ir.Instr)
	// Branch follows the edges out of b.
	Branch(s *state.State, b *ir.Block)
	// Leave sees a return.
	Leave(s *state.State, in *ir.Instr)
}

// A Tracer attaches evidence to the values on a single path.
type Tracer interface {
	// Trace returns the tag of evidence that arises at the origin.
	Trace(s *state.State, kind summary.Kind, at Origin) state.Tag
	// Loaded sees the value v, which in has read for the first time.
	Loaded(s *state.State, in *ir.Instr, v term)
	// Truncated converts the float x to an integer.
	Truncated(s *state.State, in *ir.Instr, x term) term
	// Miss also follows the path on which in finds nothing, and reports whether there is one.
	Miss(s *state.State, in *ir.Instr, k Continuation) bool
}

// An Origin is where the code makes a value or hands it on: at an Instr, or from a Block to a Phi.
type Origin struct {
	Instr *ir.Instr
	Block *ir.Block
	Phi   ir.Reg
	Value ir.Reg // the constant, if it is one
}

// A Machine holds the transfer functions. A state's roots are the inputs of
// the function and then the live registers; while a block runs, the registers
// are unpacked in vals, and the state is changed in place.
type Machine struct {
	*Package
	fn     *Func
	driver Driver
	Space  *state.Space
	// Tracer is set when single paths are followed, with evidence. The machine then proves nothing.
	Tracer Tracer
	// Round is nil for zones, and otherwise gives the best range that the domain can express.
	Round   func(interval.Interval) interval.Interval
	Fields  *FieldFacts // the invariants to assume, if any
	Stores  *FieldFacts // where to record stores, if anywhere
	Visitor Visitor

	Vals   []term
	roots  []term
	writes effects.Set
	Block  *ir.Block
	Steps  int
	Limit  int // of steps
}

// A Continuation is the rest of a block.
type Continuation struct {
	From  int // the next instruction
	Forks int // into how many paths the block has split so far
}

// MaxForks bounds the paths into which one pass through a block may split.
const MaxForks = 8

// NewMachine returns a machine that runs f under a driver, with its states in space.
func (p *Package) NewMachine(f *Func, d Driver, space *state.Space) Machine {
	return Machine{Package: p, fn: f, driver: d, Space: space, Vals: make([]term, len(f.Regs)), Limit: f.Budget()}
}

// Entry returns the state at the function's entry, for any caller if input is nil.
func (m *Machine) Entry(input *state.State) *state.State {
	s := m.Space.New()
	s.Reset()
	clear(m.Vals)
	m.roots = m.roots[:0]
	for i, r := range m.fn.Inputs {
		v := m.Unknown(s, r)
		info := s.Info(v)
		info.Flags |= state.Old | state.Entry
		if i >= len(m.fn.Params) && m.fn.Parent != nil {
			info.Nil = nilness.NonNil // the address of a captured variable
		}
		m.Vals[r] = v
		m.roots = append(m.roots, v)
	}
	if input != nil && !m.Space.Apply(s, input, m.roots, &state.Import{Maker: m.Maker}) {
		return nil
	}
	for _, r := range m.fn.Live.In(m.fn.Blocks[0]) {
		m.roots = append(m.roots, m.Vals[r])
	}
	return m.Space.Project(s, m.roots)
}

// Execute runs block b from the state in, which it leaves unchanged.
func (m *Machine) Execute(b *ir.Block, in *state.State) {
	s := m.Space.Borrow(in)
	defer m.Space.Return(s)
	m.Block = b
	m.Steps += s.Size()
	for i, r := range m.fn.Live.In(b) {
		v := s.Roots[len(m.fn.Inputs)+i]
		m.Vals[r] = v
		if shape := m.fn.Facts[r].Shape; m.fn.Regs[r].Block == b && v.Var != 0 {
			// Widening knows no types.
			if shape.Class == ir.Int && !s.Within(v, zone.Range{Interval: state.IntType(shape).Range()}) ||
				!m.boundLength(s, v, shape) {
				return
			}
			m.originate(s, r)
		}
	}
	m.Resume(s, Continuation{Forks: 1})
}

// Resume runs the rest of the current block.
func (m *Machine) Resume(s *state.State, k Continuation) {
	b := m.Block
	if k.Forks > 1 && k.From > 0 && m.Steps > m.Limit {
		return // the driver gives up on the function
	}
	for i := k.From; i < len(b.Instrs); i++ {
		in := b.Instrs[i]
		m.Steps += 4
		if m.Visitor != nil {
			m.Visitor(View{m, s}, in)
		}
		next := Continuation{i + 1, k.Forks}
		switch in.Op {
		case ir.OpPanic, ir.OpClose, ir.OpSend, ir.OpSelect, ir.OpUnknown, ir.OpConvert, ir.OpMakeSlice, ir.OpMakeChan, ir.OpClosure:
			m.driver.Unchecked(s, in)
		}
		switch in.Op {
		case ir.OpCall:
			if in.Mode == ir.CallGo || in.Mode == ir.CallDefer {
				if in.Mode == ir.CallGo {
					s.ForgetOpen(nil)
				}
				m.driver.Later(s, in)
				continue
			}
			m.driver.Call(s, in, next)
			return
		case ir.OpReturn:
			m.driver.Leave(s, in)
			return
		case ir.OpPanic:
			return
		}
		if !m.step(s, in) {
			return
		}
		if m.Round != nil {
			s.Edges = s.Edges[:0]
		}
		if m.Tracer != nil && m.Tracer.Miss(s, in, next) {
			k.Forks *= 2
		}
	}
	m.driver.Branch(s, b)
}

// step runs an instruction that has one outcome, and reports whether execution goes on.
func (m *Machine) step(s *state.State, in *ir.Instr) bool {
	if m.unordered(in) {
		m.UnknownResults(s, in)
		return in.Op != ir.OpLen || s.Assume(term{}, m.Vals[in.Dst()], zone.Loose)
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
		m.UnknownResults(s, in)
	}
	return true
}

// Follow returns the state at the far end of an edge, or nil if the edge
// cannot be taken. It changes s. tag is the evidence that the condition gives.
func (m *Machine) Follow(s *state.State, from *ir.Block, e *ir.Edge, tag state.Tag) *state.State {
	if e.Cond != ir.NoReg {
		cond := m.Value(s, e.Cond)
		if !s.AssumeTruth(cond, e.Holds, tag) || cond.Var != 0 && m.Round == nil && !s.Saturate() {
			return nil
		}
	}
	roots := append(m.roots[:0], s.Roots[:len(m.fn.Inputs)]...)
	for _, r := range m.fn.Live.In(e.To) {
		v := m.Vals[r]
		if info := &m.fn.Regs[r]; info.Kind == ir.RegPhi && info.Block == e.To {
			v = m.Written(s, e.Arg(r), Origin{Block: from, Phi: r})
		}
		roots = append(roots, v)
	}
	m.roots = roots
	out := m.Space.Project(s, roots)
	m.Coarsen(out)
	m.Steps += s.Size()
	return out
}

// Coarsen reduces s to what the selected domain can express.
func (m *Machine) Coarsen(s *state.State) {
	if m.Round == nil {
		return
	}
	s.Edges = s.Edges[:0]
	for v := 1; v < len(s.Vars); v++ {
		t := term{Var: zone.Var(v)}
		r := m.Round(s.Bounds(t))
		// A join of a length and a negative integer is Sized too.
		if s.Info(t).Flags&state.Sized != 0 && s.Bounds(t).Lo >= 0 {
			r.Lo = max(r.Lo, 0)
		}
		s.Vars[v].Interval = r
		s.Info(t).NonZero = s.Info(t).NonZero && m.Options.Domain == config.Sign
	}
}

// MayAlias answers state.Aliaser.
func (m *Machine) MayAlias(a, b ir.Reg) bool { return m.PointsTo.MayAlias(m.fn.Func, a, b) }

// EachEdge calls f, with a state that it may change, for each edge that the condition does not rule out.
func (m *Machine) EachEdge(s *state.State, b *ir.Block, f func(s *state.State, edge int)) {
	if len(b.Succs) < 2 {
		for i := range b.Succs {
			f(s, i)
		}
		return
	}
	if c, known := s.Known(m.Value(s, b.Succs[0].Cond)); known {
		f(s, int(state.Truth(c == 0).Off))
		return
	}
	other := m.Space.Borrow(s)
	f(other, 0)
	m.Space.Return(other)
	f(s, 1)
}

func (m *Machine) Free(states []*state.State) {
	for _, s := range states {
		m.Space.Free(s)
	}
}
