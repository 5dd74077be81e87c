package witness

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"sync"

	"github.com/absvet/absvet/internal/concrete/code"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/parallel"
)

// A board is what the searches of one package share. During a round they only read it, but for what a lock guards.
type board struct {
	Subject
	unit *code.Encoded
	*survey
	targets  []*target // those that the prover left
	byInstr  map[*ir.Instr]*target
	byFunc   map[*ir.Func][]*target
	struck   map[string]int // by the name of a constructor; see strikes
	searches []*search

	mu     sync.Mutex
	others map[*ir.Instr]*target // see targetAt
	units  map[string]func() *code.Unit

	prover   sync.Mutex // for Subject.Unproved
	admitted parallel.Memo[admission, bool]
}

// An admission is a question to Subject.Admits.
type admission struct {
	fn   *ir.Func
	args string
}

func newBoard(subject Subject) *board {
	b := &board{
		Subject: subject, byInstr: map[*ir.Instr]*target{}, byFunc: map[*ir.Func][]*target{}, struck: map[string]int{},
		others: map[*ir.Instr]*target{}, units: map[string]func() *code.Unit{},
	}
	b.findTargets()
	return b
}

// open returns the code of another package, which is decoded once for all machines.
func (b *board) open(path string) *code.Unit {
	b.mu.Lock()
	unit := b.units[path]
	if unit == nil {
		unit = sync.OnceValue(func() *code.Unit { return b.Imports.Open(path) })
		b.units[path] = unit
	}
	b.mu.Unlock()
	return unit()
}

func (b *board) proved(at Site) bool {
	b.prover.Lock()
	defer b.prover.Unlock()
	return !b.Unproved(at.Func, at.Instr)
}

func (b *board) admits(fn *ir.Func, args []Measure) bool {
	return b.admitted.Get(admission{fn, fmt.Sprint(args)}, func() bool { return b.Admits(fn, args) })
}

// witnesses returns the best of each target so far, in the order of the source.
func (b *board) witnesses() (found []*Witness) {
	for _, t := range slices.AppendSeq(slices.Clip(b.targets), maps.Values(b.others)) {
		if t.best != nil {
			found = append(found, t.best)
		}
	}
	slices.SortFunc(found, func(x, y *Witness) int {
		return cmp.Or(ir.ComparePos(b.Program.Fset, x.Instr.Pos, y.Instr.Pos), cmp.Compare(x.Instr.Index, y.Instr.Index), cmp.Compare(x.Func.Name, y.Func.Name))
	})
	return found
}
