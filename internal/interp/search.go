package interp

import (
	"go/token"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/domain/interval"
	"github.com/absvet/absvet/internal/domain/nilness"
	"github.com/absvet/absvet/internal/domain/zone"
	"github.com/absvet/absvet/internal/effects"
	"github.com/absvet/absvet/internal/fixpoint"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/state"
	"github.com/absvet/absvet/internal/summary"
)

// The bounds of the search.
const (
	maxPaths     = 6 // through one block
	maxLoopPaths = 3 // into a loop's later iterations
	maxWitnesses = 4
	maxNeeds     = 8
	// In a function of more blocks, the witnesses may leave out too many returns to stand for all.
	maxExitBlocks = 12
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
		if se.pending[e.Node] = se.generalize(e); len(se.pending[e.Node]) > 0 {
			se.visit(e.Node)
			se.walk(e.Body)
			se.pending[e.Node] = nil
		}
	}
}

func (se *searcher) visit(node int) {
	b := se.fn.Blocks[node]
	paths := se.choose(se.pending[node], maxPaths)
	se.pending[node] = nil
	for _, s := range paths {
		se.execute(b, s)
	}
}

// choose picks at most limit paths that together have as much different evidence as possible.
func (se *searcher) choose(paths []*state.State, limit int) []*state.State {
	if len(paths) <= 1 {
		return paths
	}
	paths = paths[:min(len(paths), 16*limit)]
	starts := make([]int, 0, len(paths)+1)
	features := se.features[:0]
	for _, s := range paths {
		starts = append(starts, len(features))
		s.Tags(func(t state.Tag) { features = append(features, int64(t)) })
		for i, t := range s.Roots {
			if r := s.Bounds(t); r.Lo == r.Hi && uint64(r.Lo) <= 1 {
				features = append(features, -4*int64(i)-r.Lo-1)
			} else if s.Info(t).Nil == nilness.NonNil {
				features = append(features, -4*int64(i)-3)
			}
		}
		se.steps += s.Size()
	}
	starts, se.features = append(starts, len(features)), features
	var chosen []*state.State
	for len(chosen) < limit {
		best, most := 0, 0
		for i := range paths {
			n := 0
			for _, f := range features[starts[i]:starts[i+1]] {
				n += int(state.Truth(f != 0).Off)
			}
			if n > most {
				best, most = i, n
			}
		}
		if most == 0 && len(chosen) > 0 {
			break
		}
		chosen = append(chosen, paths[best])
		for i := starts[best]; i < starts[best+1]; i++ {
			if covered := features[i]; covered != 0 {
				for j, f := range features {
					if f == covered {
						features[j] = 0
					}
				}
			}
		}
	}
	return chosen
}

// generalize turns the paths that have been round a loop once into paths for
// any later iteration. Numbers that the loop changes are forgotten, down to what its invariant says.
func (se *searcher) generalize(loop fixpoint.Element) []*state.State {
	head := se.fn.Blocks[loop.Node]
	paths := se.choose(se.pending[loop.Node], maxLoopPaths)
	if len(paths) == 0 || len(se.invariants[loop.Node]) == 0 {
		return nil
	}
	var writes effects.Set
	se.loopWrites(&writes, loop)
	var later []*state.State
	for _, path := range paths {
		s := se.space.Borrow(path)
		s.ForgetResults()
		// A range loop keeps its first length, so a slice that has shrunk under it stays shorter.
		kept := func(v term) bool { return head.Comment == "rangeindex.loop" && se.shrunk(s, v) }
		s.ForgetCells(func(l effects.Loc, v term) bool {
			return (counts(l.Class()) || l == effects.MapEntry) && writes.Clobbers(l) && !kept(v)
		})
		for i, r := range se.fn.live.In(head) {
			root, shape := &s.Roots[len(se.fn.inputs)+i], se.fn.regs[r].shape
			if se.fn.Regs[r].Block == head && counts(shape.Class) && !untouched(s, *root) && !kept(*root) {
				*root = se.maker.Unknown(s, shape)
			}
		}
		if se.space.Apply(s, se.invariants[loop.Node][0], s.Roots, &state.Import{Maker: se.maker}) {
			later = append(later, se.space.Project(s, s.Roots))
		}
		se.space.Return(s)
	}
	return later
}

func counts(c ir.Class) bool { return c == ir.Int || c == ir.String || c == ir.Slice }

// untouched reports whether v is still the zero or the -1 that the code wrote.
func untouched(s *state.State, v term) bool {
	r := s.Range(v)
	return v.Off == 0 && r.Lo == r.Hi && summary.KindOf(r.LoTag) == summary.Source
}

func (se *searcher) loopWrites(writes *effects.Set, e fixpoint.Element) {
	for _, in := range se.fn.Blocks[e.Node].Instrs {
		se.Effects.Add(writes, se.fn.Func, in)
	}
	for _, inner := range e.Body {
		se.loopWrites(writes, inner)
	}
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

// leavesLoop reports whether e ends a loop by its own condition.
func (f *function) leavesLoop(b *ir.Block, e *ir.Edge) bool {
	return e.To.Comment == "rangeint.done" ||
		strings.HasSuffix(b.Comment, ".loop") && (strings.HasSuffix(e.To.Comment, ".done") || f.order.IsHead(b.Index) && !f.order.InLoop(e.To.Index, b.Index))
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

// isZero reports whether r is the constant nil, 0 or "".
func (f *function) isZero(r ir.Reg) bool {
	info := &f.Regs[r]
	return info.Kind == ir.RegConst && (info.Const == nil || info.Const.ExactString() == "0" || info.Const.ExactString() == `""`)
}

// miss also follows the path on which a map has no such key, or an interface another type. It reports whether there is one.
func (se *searcher) miss(s *state.State, in *ir.Instr, k continuation) bool {
	if in.Op != ir.OpLookup && in.Op != ir.OpUnbox || in.Dst() == ir.NoReg || k.forks >= maxForks {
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

func (se *searcher) leave(s *state.State, in *ir.Instr) {
	if len(se.returns) >= 16*maxWitnesses {
		return
	}
	roots := se.results(s, in)
	n := len(in.Args)
	if n == 0 || se.fn.regs[in.Args[n-1]].shape.Class != ir.Bool {
		se.witness(s, in, roots)
		return
	}
	for _, want := range [...]bool{true, false} {
		side := se.space.Borrow(s)
		if side.AssumeTruth(roots[len(roots)-1], want, se.reason(side, summary.Guard, Reason{Instr: in, Holds: want})) {
			se.witness(side, in, roots)
		}
		se.space.Return(side)
	}
}

// witness keeps a path that returns, with its evidence graded.
func (se *searcher) witness(s *state.State, in *ir.Instr, roots []term) {
	failed := false
	if n := len(in.Args); n > 1 {
		last := roots[len(roots)-1]
		if isError(se.fn.Sig.Results().At(n - 1).Type()) {
			// An unknown error beside a nil is meant not to be nil itself.
			if slices.ContainsFunc(roots[len(roots)-n:len(roots)-1], func(t term) bool { return s.Info(t).NilTag > state.Tested }) &&
				s.Info(last).Nil == nilness.Top {
				s.AssumeNil(last, false, zone.Loose)
			}
			failed = s.Info(last).Nil == nilness.NonNil
		} else {
			failed = se.fn.regs[in.Args[n-1]].shape.Class == ir.Bool && s.Bounds(last).Hi == 0
		}
	}
	s.ForgetElements()
	out := se.space.Project(s, roots)
	// A test of the caller's own values is no evidence about them, unless testing them is the function's job.
	validates := len(in.Args) == 1 && verdictType(se.fn.Sig.Results().At(0).Type())
	out.Demote(validates)
	out.Retag(func(t state.Tag) state.Tag { return se.returned(in, t, failed, validates) })
	se.returns = append(se.returns, out)
}

// witnesses returns the paths that a caller should consider, if any of them has evidence.
func (se *searcher) witnesses() []summary.Case {
	var cases []summary.Case
	telling := se.exits
	for _, s := range se.choose(se.returns, maxWitnesses) {
		s.Tags(func(state.Tag) { telling = true })
		cases = append(cases, summary.Case{State: se.keep(s)})
	}
	if !telling {
		return nil
	}
	return cases
}
