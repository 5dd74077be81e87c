package suspect

import (
	"go/token"
	"math"
	"slices"

	"github.com/absvet/absvet/internal/abstract/domain/interval"
	"github.com/absvet/absvet/internal/abstract/domain/nilness"
	"github.com/absvet/absvet/internal/abstract/domain/zone"
	"github.com/absvet/absvet/internal/abstract/fixpoint"
	"github.com/absvet/absvet/internal/abstract/machine"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/ir"
)

// The bounds of the search.
const (
	maxPaths     = 6 // through one block
	maxLoopPaths = 3 // into a loop's later iterations
	maxWitnesses = 4
	maxNeeds     = 8
)

// A searcher follows single paths through a function, looking for evidence.
// It runs each loop twice: for its first iteration, and for any later one.
type searcher struct {
	machine.Machine
	pkg        *Package
	fn         *function
	horizon    int                  // the rank from which functions have no summary yet
	invariants map[int]*state.State // by loop head
	pending    [][]*state.State     // by block
	first      []bool               // by loop head: this is the first iteration
	trail      []step
	ids        map[reasonKey]int
	features   []int64

	findings []Finding
	found    map[*ir.Instr]int // the index in findings
	needs    []summary.Need
	returns  []*state.State
	exits    bool // some path ended in a call that is only meant not to return
}

// newSearcher returns a searcher whose Space is to be closed.
func (p *Package) newSearcher(f *function, invariants map[int]*state.State) *searcher {
	se := &searcher{
		pkg:        p,
		fn:         f,
		horizon:    math.MaxInt,
		invariants: invariants,
		pending:    make([][]*state.State, len(f.Blocks)),
		first:      make([]bool, len(f.Blocks)),
		trail:      make([]step, 1),
		found:      map[*ir.Instr]int{},
		ids:        map[reasonKey]int{},
	}
	se.Machine = p.NewMachine(f.Func, se, state.Scratch())
	se.Tracer = se
	return se
}

// search explores the function for any caller.
func (se *searcher) search() {
	if entry := se.Entry(nil); entry != nil {
		se.pending[0] = append(se.pending[0], entry)
		if failed := se.failedWalk(entry); failed != nil {
			se.pending[0] = append(se.pending[0], failed)
		}
		se.walk(se.fn.Order.Elements)
	}
}

func (se *searcher) walk(elements []fixpoint.Element) {
	for _, e := range elements {
		if se.Steps > se.Limit {
			return
		}
		if !e.Loop {
			se.visit(e.Node)
			continue
		}
		se.first[e.Node] = true
		se.visit(e.Node)
		se.walk(e.Body)
		se.first[e.Node] = false
		later := se.generalize(e)
		se.Free(se.pending[e.Node])
		if se.pending[e.Node] = later; len(later) > 0 {
			se.visit(e.Node)
			se.walk(e.Body)
			se.Free(se.pending[e.Node])
			se.pending[e.Node] = nil
		}
	}
}

func (se *searcher) visit(node int) {
	b := se.fn.Blocks[node]
	paths := se.pending[node]
	se.pending[node] = nil
	for _, s := range se.choose(paths, maxPaths) {
		se.Execute(b, s)
	}
	se.Free(paths)
}

func (se *searcher) Branch(s *state.State, b *ir.Block) {
	var choice step
	borderline := false
	if len(b.Succs) == 2 {
		cond := se.Value(s, b.Succs[0].Cond)
		if _, known := s.Known(cond); !known {
			x, y := s.Tested(cond)
			choice = step{block: b, entry: s.FromEntry(x) && s.FromEntry(y)}
		} else {
			borderline = cond.Var != 0
			se.confirmNil(s, b)
		}
	}
	se.EachEdge(s, b, func(s *state.State, i int) {
		e := &b.Succs[i]
		if choice.block != nil {
			choice.edge, choice.skips = int8(i), se.fn.leavesLoop(b, e)
			choice.tag = se.testTag(b, e, choice)
			se.record(s, choice)
		} else if len(b.Succs) == 2 {
			if borderline {
				choice.tag = se.testTag(b, e, step{skips: se.fn.leavesLoop(b, e)})
			}
			se.record(s, step{block: b, edge: int8(i), decided: true, tag: choice.tag})
		}
		if out := se.Follow(s, b, e, choice.tag); out != nil {
			se.pending[e.To.Index] = append(se.pending[e.To.Index], out)
		}
	})
}

// confirmNil makes a test the evidence for a nil that was only left unset: the code expects it.
func (se *searcher) confirmNil(s *state.State, b *ir.Block) {
	cond := &se.fn.Regs[b.Succs[0].Cond]
	if def := cond.Def; def != nil && cond.Block == b && def.Op == ir.OpBinary && se.fn.isZero(def.Args[1]) {
		if info := s.Info(se.Value(s, def.Args[0])); summary.KindOf(info.NilTag) == summary.Unset && info.Nil == nilness.Nil {
			info.NilTag = se.reason(s, summary.Contradiction, Reason{Block: b, Holds: def.Token == token.EQL})
		}
	}
}

// testTag returns the evidence that taking e gives for the bounds that follow from it.
func (se *searcher) testTag(b *ir.Block, e *ir.Edge, choice step) state.Tag {
	// That a loop may run zero times, or once, says nothing about the length of what it goes through.
	if se.first[b.Index] || b.Ranges && (choice.skips || !se.fn.Order.IsHead(b.Index) || se.fn.Regs[e.Cond].Def.Op != ir.OpBinary) {
		return zone.Loose
	}
	kind := summary.Guard
	if def := se.fn.Regs[e.Cond].Def; def != nil && def.Op == ir.OpBinary && (def.Token == token.EQL || def.Token == token.NEQ) &&
		(def.Token == token.EQL) == e.Holds && slices.ContainsFunc(def.Args, se.fn.isZero) {
		kind = summary.Contradiction
	}
	return se.intern(kind, Reason{Block: b, Holds: e.Holds, Entry: choice.entry})
}

// Miss also follows the path on which a map has no such key, an interface has another type, or a channel is closed.
// It reports whether there is one.
func (se *searcher) Miss(s *state.State, in *ir.Instr, k machine.Continuation) bool {
	if in.Op != ir.OpLookup && in.Op != ir.OpUnbox && in.Op != ir.OpRecv || in.Dst() == ir.NoReg || k.Forks >= machine.MaxForks {
		return false
	}
	dst, ok := in.Dst(), in.Dsts[1]
	shape, v := se.fn.Facts[dst].Shape, se.Vals[dst]
	if !shape.Class.Nilable() || shape.Class == ir.Slice || s.Info(v).Nil != nilness.Top ||
		in.Op == ir.OpUnbox && se.Block.Instrs[min(k.From, len(se.Block.Instrs)-1)].Cond == ir.True {
		return false
	}
	other := se.Space.Borrow(s)
	defer se.Space.Return(other)
	tag := se.reason(other, summary.Failure, Reason{Instr: in})
	switch {
	case ok != ir.NoReg && se.fn.Facts[ok].Used:
		if !other.AssumeTruth(se.Vals[ok], false, zone.Loose) {
			return false
		}
	case in.Op == ir.OpRecv:
		return false
	case in.Op == ir.OpLookup:
		tag = summary.NewTag(summary.MapMiss, summary.ID(tag), true)
	default:
		tag = summary.NewTag(summary.Discarded, summary.ID(tag), true)
	}
	if !other.AssumeNil(v, true, tag) {
		return false
	}
	k.Forks *= 2
	se.Resume(other, k)
	return true
}

// Truncated converts a float to an integer. A test that the float is not 0 lets 0.5 through.
func (se *searcher) Truncated(s *state.State, in *ir.Instr, x term) term {
	v := se.Maker.Unknown(s, se.fn.Facts[in.Dst()].Shape)
	if zero, tested := s.Known(s.Equal(x, term{}, ir.Float)); tested && zero == 0 {
		tag := se.reason(s, summary.Guard, Reason{Instr: in})
		s.Within(v, zone.Range{Interval: interval.Interval{Hi: interval.Inf}, LoTag: tag})
	}
	return v
}

func (*searcher) Compared(*state.State, *ir.Instr, term) {}

func (*searcher) Unchecked(*state.State, *ir.Instr) {}
