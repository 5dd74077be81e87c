package engine

import (
	"go/token"
	"slices"
	"sync"

	"github.com/absvet/absvet/internal/abstract/prove"
	"github.com/absvet/absvet/internal/abstract/suspect"
	"github.com/absvet/absvet/internal/concrete/witness"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/verdict"
	"github.com/absvet/absvet/internal/verdict/trace"
)

// A Result holds the verdicts on one package. Its methods are safe for concurrent use.
type Result struct {
	*Stages
	trace.Builder
	Stats verdict.Stats

	mu      sync.Mutex
	states  []verdict.Verdict                        // of the lifetimes of objects
	entries map[string][]entry                       // by check
	known   map[*ir.Func]map[int32][]verdict.Context // by operation
}

// An entry is the level of one operation, or of a call with a precondition.
type entry struct {
	fn       *ir.Func
	in       *ir.Instr // the check that decides the level, or the call
	level    verdict.Level
	finding  *suspect.Finding
	risk     *prove.Risk // if the level comes from that
	witness  *witness.Witness
	repeats  int              // other operations that fail for the same cause
	callee   *witness.Witness // the same run, at the operation that fails below this call
	evidence string           // the form of the witness
}

// finish gathers the statistics.
func (r *Result) finish() {
	search := r.Stats.Search
	r.Stats = r.Proofs.Stats()
	r.Stats.Search, r.Stats.Faults = search, slices.Concat(r.Stats.Faults, r.Suspicions.Faults.All(), r.faults.All())
}

// Ask applies the rules of a check, while nothing else uses the stages.
func (r *Result) Ask(rules suspect.Rules, least verdict.Level, inScope func(token.Pos) bool) []verdict.Verdict {
	r.mu.Lock()
	defer r.mu.Unlock()
	return rules(r.inquiry(least, inScope))
}

func (r *Result) inquiry(least verdict.Level, inScope func(token.Pos) bool) *suspect.Inquiry {
	return &suspect.Inquiry{Package: r.Suspicions, Builder: r.Builder, Least: least, InScope: inScope}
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
	// A suspicion that comes by way of a closure's call stands at the operation, which may have its own witness.
	witnessed := map[[2]token.Pos]verdict.Level{}
	for _, v := range verdicts {
		if v.Witness != nil {
			witnessed[[2]token.Pos{v.Pos, v.End}] = v.Level
		}
	}
	verdicts = slices.DeleteFunc(verdicts, func(v verdict.Verdict) bool {
		return v.Witness == nil && v.Level == verdict.Possible && witnessed[[2]token.Pos{v.Pos, v.End}] >= v.Level
	})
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
