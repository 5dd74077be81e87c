package engine

import (
	"slices"
	"sync"

	"github.com/absvet/absvet/internal/abstract/interp"
	"github.com/absvet/absvet/internal/concrete/witness"
	"github.com/absvet/absvet/internal/config"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/ir/source"
	"github.com/absvet/absvet/internal/verdict"
)

// A Result holds the verdicts on one package. It is safe for concurrent use.
type Result struct {
	Program *ir.Program
	Source  *source.Index
	Stats   verdict.Stats

	lifetimes []verdict.Verdict

	mu      sync.Mutex
	pkg     *interp.Package
	opts    config.Options
	entries map[string][]entry                       // by check
	known   map[*ir.Func]map[int32][]verdict.Context // by operation
}

// An entry is the level of one operation, or of a call with a precondition.
type entry struct {
	fn       *ir.Func
	in       *ir.Instr // the check that decides the level, or the call
	level    verdict.Level
	finding  *interp.Finding
	risk     *interp.Risk // if the level comes from that
	witness  *witness.Witness
	repeats  int              // other operations that fail for the same cause
	callee   *witness.Witness // the same run, at the operation that fails below this call
	evidence string           // the form of the witness
	worded   *verdict.Verdict // if another analysis has put it into words
}

// With runs f, which may use the interpreter, while nothing else does.
func (r *Result) With(f func(*interp.Package)) {
	r.mu.Lock()
	defer r.mu.Unlock()
	f(r.pkg)
}

// Verdicts returns the verdicts of one check at level least or above, in source order.
func (r *Result) Verdicts(check string, least verdict.Level) []verdict.Verdict {
	r.mu.Lock()
	defer r.mu.Unlock()
	var verdicts []verdict.Verdict
	for _, e := range r.entries[check] {
		if e.level >= least && (r.inScope(e.fn) || e.level == verdict.Sure || r.opts.Detail) {
			v := r.describe(e)
			v.Check = check
			verdicts = append(verdicts, v)
		}
	}
	slices.SortStableFunc(verdicts, func(a, b verdict.Verdict) int { return ir.ComparePos(r.Program.Fset, a.Pos, b.Pos) })
	// The two halves of x[i] += y, or the copies of a deferred call, are one operation to the reader.
	return slices.CompactFunc(verdicts, func(a, b verdict.Verdict) bool { return a.Pos == b.Pos && a.End == b.End && a.Message == b.Message })
}

// Count returns how many operations of one check stand at each level. It leaves
// out test and generated files, unless the options ask for reports there.
func (r *Result) Count(check string) verdict.Counts {
	var counts verdict.Counts
	for _, e := range r.entries[check] {
		if r.inScope(e.fn) {
			counts[e.level]++
		}
	}
	return counts
}

func (r *Result) inScope(fn *ir.Func) bool {
	return (!fn.Test || r.opts.Tests) && (!fn.Generated || r.opts.InGenerated())
}
