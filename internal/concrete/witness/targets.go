package witness

import (
	"go/types"
	"slices"

	"github.com/absvet/absvet/internal/concrete/exec"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/verdict"
)

// A target is an operation that can fail.
type target struct {
	fn      *ir.Func
	watches []int32
	counted bool // the prover left it
	best    *Witness
	shrinks int
}

// open reports whether a better witness is worth the search.
func (t *target) open(inner bool) bool {
	switch {
	case t.best == nil || t.best.Class == verdict.Misuse:
		return true
	case inner:
		return t.best.Class == verdict.Inner && !t.best.Worldly
	}
	return rank(t.best.Class) > rank(verdict.Data) || t.best.Guessed
}

func rank(c verdict.Class) int { return slices.Index(verdict.Classes(), c) }

type targetTable struct {
	targets  []*target
	byInstr  map[*ir.Instr]*target
	byFunc   map[*ir.Func][]*target // the counted ones
	byWatch  []*target
	watches  map[*ir.Instr]int32
	listings map[*ir.Func][]*ir.Instr // by Instr.Index
}

func wordBits(prog *ir.Program) int { return 8 * int(prog.Sizes.Sizeof(types.Typ[types.Int])) }

func (s *search) findTargets() {
	s.targetTable = targetTable{
		byInstr: map[*ir.Instr]*target{}, byFunc: map[*ir.Func][]*target{}, byWatch: []*target{nil},
		watches: map[*ir.Instr]int32{}, listings: map[*ir.Func][]*ir.Instr{},
	}
	for _, fn := range s.Program.Funcs {
		if fn.Test || fn.Synthetic {
			continue
		}
		operations := make([]*target, len(fn.Ops))
		for in := range fn.Instructions() {
			if !in.Pos.IsValid() || !s.Unproved(fn, in) {
				continue
			}
			var t *target
			if in.Op == ir.OpCheck {
				t = operations[in.Operation]
			}
			if t == nil {
				t = s.newTarget(fn)
				t.counted, s.byFunc[fn] = true, append(s.byFunc[fn], t)
				s.stats.Targets++
			}
			if s.byInstr[in] = t; in.Op == ir.OpCheck {
				operations[in.Operation] = t
			}
		}
	}
}

func (s *search) newTarget(fn *ir.Func) *target {
	s.targets = append(s.targets, &target{fn: fn})
	return s.targets[len(s.targets)-1]
}

// targetAt returns the target of an instruction, which need not be one that the prover left.
func (s *search) targetAt(at Site) *target {
	if s.byInstr[at.Instr] == nil {
		s.byInstr[at.Instr] = s.newTarget(at.Func)
	}
	return s.byInstr[at.Instr]
}

// site returns the instruction at a spot of the package.
func (s *search) site(spot exec.Spot) Site {
	fn := s.unit.Sources[spot.Func.ID]
	list := s.listings[fn]
	if list == nil {
		list = make([]*ir.Instr, fn.Instrs)
		for in := range fn.Instructions() {
			list[in.Index] = in
		}
		s.listings[fn] = list
	}
	return Site{fn, list[spot.Index]}
}

// watch numbers the unproved checks, and the calls that may lead into another package.
func (s *search) watch(spot exec.Spot) int32 {
	at := s.site(spot)
	if n, ok := s.watches[at.Instr]; ok {
		return n
	}
	leaves := at.Instr.Op == ir.OpCall && (at.Instr.Callee == nil || len(at.Instr.Callee.Blocks) == 0)
	if s.byInstr[at.Instr] == nil && (!leaves || at.Func.Synthetic) {
		return 0
	}
	t, n := s.targetAt(at), int32(len(s.byWatch))
	s.watches[at.Instr], s.byWatch, t.watches = n, append(s.byWatch, t), append(t.watches, n)
	return n
}

func (s *search) reached(t *target) bool {
	return slices.ContainsFunc(t.watches, func(n int32) bool { return s.m.Reached[n] })
}
