package suspect

import (
	"slices"

	"github.com/absvet/absvet/internal/abstract/machine"
	"github.com/absvet/absvet/internal/abstract/state"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/ir"
)

// A Reason is the place in the code that a tag stands for. It is one of:
//
//   - a branch: Block and Holds;
//   - a constant Value that flows to a block's parameter: Block and Phi;
//   - an Instr that makes, stores, passes or returns a Value;
//   - a call, Instr, of Callee, whose own evidence is Inner, or the contract's Note.
//     Inner is a tag of Callee, and stands for a Reason only if Callee is in this package.
type Reason struct {
	Func   *ir.Func
	Instr  *ir.Instr
	Block  *ir.Block
	Callee *ir.Func
	Phi    ir.Reg
	Value  ir.Reg
	Inner  state.Tag
	Holds  bool
	Entry  bool // the branch tests only what the caller supplies
	Note   string

	id int // that of its tags
}

// Reason returns what a tag of fn stands for, or nil if it has no place.
func (p *Package) Reason(fn *ir.Func, tag state.Tag) *Reason { return p.funcs[fn].reason(tag) }

func (f *function) reason(tag state.Tag) *Reason {
	i, ok := slices.BinarySearchFunc(f.reasons, summary.ID(tag), func(r *Reason, id int) int { return r.id - id })
	if !ok || summary.KindOf(tag) == summary.NoEvidence {
		return nil
	}
	return f.reasons[i]
}

// dropReasons keeps those that the findings and the summary of f mention, which are few.
func (f *function) dropReasons() {
	kept := map[int]bool{}
	keep := func(tag state.Tag) state.Tag {
		kept[summary.ID(tag)] = true
		return tag
	}
	for _, finding := range f.findings {
		keep(finding.Tag)
	}
	for _, c := range f.summary.Witnesses {
		c.Retag(keep)
	}
	f.reasons = append([]*Reason(nil), slices.DeleteFunc(f.reasons, func(r *Reason) bool { return !kept[r.id] })...)
}

// A step is one event on a path. The steps of all paths form a tree.
type step struct {
	prev int32
	tag  state.Tag // the evidence that arises here, if any
	// block and edge are set where the path took one of two possible edges.
	block *ir.Block
	edge  int8
	// entry says that the choice depended only on what the caller supplies.
	entry bool
	// decided says that the path had no choice after all.
	decided bool
	// skips says that the choice left a loop by its condition.
	skips bool
}

func (se *searcher) record(s *state.State, st step) {
	st.prev = s.Trail
	se.trail = append(se.trail, st)
	s.Trail = int32(len(se.trail) - 1)
}

// intern returns the tag for a reason in the function being searched.
func (se *searcher) intern(kind summary.Kind, r Reason) state.Tag {
	if r.Func == nil {
		r.Func = se.fn.Func.Func
	}
	key := reasonKey{r.Instr, r.Block, r.Phi, r.Value, r.Inner, r.Holds, r.Entry}
	id, ok := se.ids[key]
	if !ok {
		se.fn.latestID++
		id, r.id = se.fn.latestID, se.fn.latestID
		se.ids[key], se.fn.reasons = id, append(se.fn.reasons, new(r))
	}
	return summary.NewTag(kind, id, false)
}

type reasonKey struct {
	instr        *ir.Instr
	block        *ir.Block
	phi, value   ir.Reg
	inner        state.Tag
	holds, entry bool
}

// reason is intern, and notes on the path that the evidence arises here.
func (se *searcher) reason(s *state.State, kind summary.Kind, r Reason) state.Tag {
	tag := se.intern(kind, r)
	se.record(s, step{tag: tag})
	return tag
}

// Trace implements machine.Tracer.
func (se *searcher) Trace(s *state.State, kind summary.Kind, at machine.Origin) state.Tag {
	return se.reason(s, kind, Reason{Instr: at.Instr, Block: at.Block, Phi: at.Phi, Value: at.Value})
}
