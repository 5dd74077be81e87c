package interp

import (
	"go/token"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/abstract/domain/interval"
	"github.com/absvet/absvet/internal/abstract/domain/nilness"
	"github.com/absvet/absvet/internal/abstract/domain/zone"
	"github.com/absvet/absvet/internal/abstract/fixpoint"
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
	machine
	invariants []partitions
	pending    [][]*state.State // by block
	first      []bool           // by loop head: this is the first iteration
	trail      []step
	ids        map[reasonKey]int
	features   []int64

	findings []Finding
	needs    []summary.Need
	returns  []*state.State
	exits    bool // some path ended in a call that is only meant not to return
}

func (p *Package) newSearcher(f *function, invariants []partitions) *searcher {
	se := &searcher{
		invariants: invariants,
		pending:    make([][]*state.State, len(f.Blocks)),
		first:      make([]bool, len(f.Blocks)),
		trail:      make([]step, 1),
		ids:        map[reasonKey]int{},
	}
	se.machine = p.newMachine(f, se)
	se.searcher = se
	return se
}

// search explores the function for input, or for any caller if that is nil.
func (se *searcher) search(input *state.State) {
	if entry := se.entry(input); entry != nil {
		se.pending[0] = append(se.pending[0], entry)
		if failed := se.failedWalk(entry); failed != nil {
			se.pending[0] = append(se.pending[0], failed)
		}
		se.walk(se.fn.order.Elements)
	}
}

func (se *searcher) walk(elements []fixpoint.Element) {
	for _, e := range elements {
		if se.steps > se.limit {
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
		se.free(se.pending[e.Node])
		if se.pending[e.Node] = later; len(later) > 0 {
			se.visit(e.Node)
			se.walk(e.Body)
			se.free(se.pending[e.Node])
			se.pending[e.Node] = nil
		}
	}
}

func (se *searcher) visit(node int) {
	b := se.fn.Blocks[node]
	paths := se.pending[node]
	se.pending[node] = nil
	for _, s := range se.choose(paths, maxPaths) {
		se.execute(b, s)
	}
	se.free(paths)
}

func (se *searcher) branch(s *state.State, b *ir.Block) {
	var choice step
	borderline := false
	if len(b.Succs) == 2 {
		cond := se.val(s, b.Succs[0].Cond)
		if _, known := s.Known(cond); !known {
			x, y := s.Tested(cond)
			choice = step{block: b, entry: s.FromEntry(x) && s.FromEntry(y)}
		} else {
			borderline = cond.Var != 0
			se.confirmNil(s, b)
		}
	}
	se.eachEdge(s, b, func(s *state.State, i int) {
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
		if out := se.follow(s, b, e, choice.tag); out != nil {
			se.pending[e.To.Index] = append(se.pending[e.To.Index], out)
		}
	})
}

// confirmNil makes a test the evidence for a nil that was only left unset: the code expects it.
func (se *searcher) confirmNil(s *state.State, b *ir.Block) {
	cond := &se.fn.Regs[b.Succs[0].Cond]
	if def := cond.Def; def != nil && cond.Block == b && def.Op == ir.OpBinary && se.fn.isZero(def.Args[1]) {
		if info := s.Info(se.val(s, def.Args[0])); summary.KindOf(info.NilTag) == summary.Unset && info.Nil == nilness.Nil {
			info.NilTag = se.reason(s, summary.Contradiction, Reason{Block: b, Holds: def.Token == token.EQL})
		}
	}
}

// testTag returns the evidence that taking e gives for the bounds that follow from it.
func (se *searcher) testTag(b *ir.Block, e *ir.Edge, choice step) state.Tag {
	ranges := strings.HasPrefix(e.To.Comment, "range")
	switch {
	case se.first[b.Index] && strings.HasSuffix(b.Comment, ".loop"), ranges && (choice.skips || b.Comment != "rangeindex.loop"):
		// That a loop may run zero times, or once, says nothing about the length of what it goes through.
		return zone.Loose
	}
	kind := summary.Guard
	if def := se.fn.Regs[e.Cond].Def; def != nil && def.Op == ir.OpBinary && (def.Token == token.EQL || def.Token == token.NEQ) &&
		(def.Token == token.EQL) == e.Holds && slices.ContainsFunc(def.Args, se.fn.isZero) {
		kind = summary.Contradiction
	}
	return se.intern(kind, Reason{Block: b, Holds: e.Holds, Entry: choice.entry})
}

// miss also follows the path on which a map has no such key, an interface has another type, or a channel is closed.
// It reports whether there is one.
func (se *searcher) miss(s *state.State, in *ir.Instr, k continuation) bool {
	if in.Op != ir.OpLookup && in.Op != ir.OpUnbox && in.Op != ir.OpRecv || in.Dst() == ir.NoReg || k.forks >= maxForks {
		return false
	}
	dst, ok := in.Dst(), in.Dsts[1]
	shape, v := se.fn.regs[dst].shape, se.vals[dst]
	if !shape.Class.Nilable() || shape.Class == ir.Slice || s.Info(v).Nil != nilness.Top ||
		in.Op == ir.OpUnbox && se.block.Instrs[min(k.from, len(se.block.Instrs)-1)].Cond == ir.True {
		return false
	}
	other := se.space.Borrow(s)
	defer se.space.Return(other)
	tag := se.reason(other, summary.Failure, Reason{Instr: in})
	switch {
	case ok != ir.NoReg && se.fn.regs[ok].used:
		if !other.AssumeTruth(se.vals[ok], false, zone.Loose) {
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
	k.forks *= 2
	se.resume(other, k)
	return true
}

// truncated converts a float to an integer. A test that the float is not 0 lets 0.5 through.
func (se *searcher) truncated(s *state.State, in *ir.Instr, x term) term {
	v := se.maker.Unknown(s, se.fn.regs[in.Dst()].shape)
	if zero, tested := s.Known(s.Equal(x, term{}, ir.Float)); tested && zero == 0 {
		tag := se.reason(s, summary.Guard, Reason{Instr: in})
		s.Within(v, zone.Range{Interval: interval.Interval{Hi: interval.Inf}, LoTag: tag})
	}
	return v
}
