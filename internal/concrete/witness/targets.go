package witness

import (
	"slices"

	"github.com/absvet/absvet/internal/concrete/exec"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/verdict"
)

// A target is an operation that can fail. It changes only between rounds.
type target struct {
	Site           // its first instruction
	counted   bool // the prover left it
	reached   bool
	suspected bool
	standing
}

// A standing is what has come of the failures of a target.
type standing struct {
	best    *Witness
	shrinks int
}

// open reports whether a better witness is worth the search.
func (t standing) open(inner bool) bool {
	switch {
	case t.best == nil || t.best.Class == verdict.Misuse:
		return true
	case inner:
		return t.best.Class == verdict.Inner && !t.best.Worldly
	}
	return rank(t.best.Class) > rank(verdict.Data) || t.best.Guessed
}

func rank(c verdict.Class) int { return slices.Index(verdict.Classes(), c) }

// standingOf returns what an entry knows of a target: what the earlier rounds have found, and what it has itself.
func (e *entry) standingOf(t *target) standing {
	if own, ok := e.found[t]; ok {
		return own
	}
	return t.standing
}

// pursues reports whether an entry should go on trying to fail a target.
func (e *entry) pursues(t *target) bool {
	now := e.standingOf(t)
	return now.open(e.inner) && now.shrinks-t.shrinks < 2
}

func (b *board) findTargets() {
	for _, fn := range b.Program.Funcs {
		if fn.Test || fn.Synthetic {
			continue
		}
		operations := make([]*target, len(fn.Ops))
		for in := range fn.Instructions() {
			if !in.Pos.IsValid() || !b.Unproved(fn, in) {
				continue
			}
			var t *target
			if in.Op == ir.OpCheck {
				t = operations[in.Operation]
			}
			if t == nil {
				t = &target{Site: Site{fn, in}, counted: true}
				b.targets, b.byFunc[fn] = append(b.targets, t), append(b.byFunc[fn], t)
			}
			t.suspected = t.suspected || b.Suspected[in]
			if b.byInstr[in] = t; in.Op == ir.OpCheck {
				operations[in.Operation] = t
			}
		}
	}
}

// targetAt returns the target of an instruction, which need not be one that the prover left.
func (b *board) targetAt(at Site) *target {
	if t := b.byInstr[at.Instr]; t != nil {
		return t
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.others[at.Instr] == nil {
		b.others[at.Instr] = &target{Site: at}
	}
	return b.others[at.Instr]
}

// site returns the instruction at a spot of the package.
func (s *search) site(spot exec.Spot) Site {
	fn := s.unit.Sources[spot.Func.ID]
	list := s.listings[spot.Func.ID]
	if list == nil {
		list = make([]*ir.Instr, fn.Instrs)
		for in := range fn.Instructions() {
			list[in.Index] = in
		}
		s.listings[spot.Func.ID] = list
	}
	return Site{fn, list[spot.Index]}
}

// watch numbers the unproved checks, and the calls that may lead into another package.
func (s *search) watch(spot exec.Spot) int32 {
	at := s.site(spot)
	leaves := at.Instr.Op == ir.OpCall && (at.Instr.Callee == nil || len(at.Instr.Callee.Blocks) == 0)
	if s.byInstr[at.Instr] == nil && (!leaves || at.Func.Synthetic) {
		return 0
	}
	s.byWatch = append(s.byWatch, s.targetAt(at))
	return int32(len(s.byWatch) - 1)
}
