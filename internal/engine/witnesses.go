package engine

import (
	"slices"

	"github.com/absvet/absvet/internal/abstract/domain/interval"
	"github.com/absvet/absvet/internal/abstract/domain/nilness"
	"github.com/absvet/absvet/internal/abstract/machine"
	"github.com/absvet/absvet/internal/abstract/suspect/lifetime"
	"github.com/absvet/absvet/internal/concrete/witness"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/model"
	"github.com/absvet/absvet/internal/verdict"
)

// An operation names an entry: by the number of its checks, or else by its instruction.
type operation struct {
	fn     *ir.Func
	number int32
	in     *ir.Instr
}

func operationOf(fn *ir.Func, in *ir.Instr) operation {
	if in.Op == ir.OpCheck {
		return operation{fn: fn, number: in.Operation}
	}
	return operation{in: in}
}

// search runs the package, and gives each operation that it can make fail a witness.
func (r *Result) search() {
	if r.opts.Effort == 0 {
		return
	}
	type place struct {
		check string
		index int
	}
	places, suspected := map[operation]place{}, map[*ir.Instr]bool{}
	for check, entries := range r.entries {
		for i, e := range entries {
			if e.level >= verdict.Likely {
				suspected[e.in] = true
			}
			if old, ok := places[operationOf(e.fn, e.in)]; !ok || check < old.check {
				places[operationOf(e.fn, e.in)] = place{check, i}
			}
		}
	}
	var latest *ir.Func
	var outcomes []machine.Outcome
	unproved := func(fn *ir.Func, in *ir.Instr) bool {
		p, ok := places[operationOf(fn, in)]
		if !r.inScope(fn) || !ok {
			return r.inScope(fn) && (in.Op == ir.OpClose || in.Op == ir.OpSend) && !r.Proofs.Proved(fn, in)
		}
		if fn != latest { // each call copies them
			latest, outcomes = fn, r.Proofs.Outcomes(fn)
		}
		return r.entries[p.check][p.index].level != verdict.Proved && (in.Op != ir.OpCheck || outcomes == nil || outcomes[in.Index]&machine.MayFail != 0)
	}
	var found []*witness.Witness
	r.guard("searching for witnesses", func() {
		found, r.Stats.Search = witness.Search(witness.Subject{
			Program: r.Program, Imports: r.imports.code, Effort: r.opts.Effort, Unproved: unproved, Suspected: suspected, Admits: r.admits,
			NoReturn: model.NoReturn(r.opts.NoReturn), Progress: r.opts.Progress,
		})
	})
	for _, w := range found {
		if !r.inScope(w.Func) || r.deliberate(&entry{fn: w.Func, in: w.Instr}) && w.Class == verdict.Inner {
			continue
		}
		if w.Proved {
			r.Stats.Search.Refuted = append(r.Stats.Search.Refuted, w.Func.Name)
		}
		// A call that is suspected of breaking the callee's precondition is where the fix belongs.
		for i, caller := range slices.Backward(w.Callers) {
			if p, ok := places[operation{in: caller.Instr}]; ok && p.check == checkOfWitness(w) {
				if e := &r.entries[p.check][p.index]; e.level >= verdict.Likely && e.witness == nil && w.Class != verdict.Misuse {
					e.witness = new(*w)
					e.witness.Site, e.witness.Callers, e.witness.Branches = caller, w.Callers[:i], nil
					e.callee = w
				}
			}
		}
		check := checkOfWitness(w)
		if p, ok := places[operationOf(w.Func, w.Instr)]; ok && (w.Instr.Op == ir.OpCheck || check == "" || check == p.check) {
			r.entries[p.check][p.index].adopt(w)
		} else if check != "" && w.Class != verdict.Misuse {
			r.add(check, entry{fn: w.Func, in: w.Instr, witness: w})
		}
	}
}

func checkOfWitness(w *witness.Witness) string {
	switch {
	case w.Failure != nil:
		return checkOfKind[w.Failure.Kind]
	case w.Misuse:
		return lifetime.Typestate
	}
	return ""
}

// adopt makes a witness the evidence of an entry. A misuse does not displace a suspicion.
func (e *entry) adopt(w *witness.Witness) {
	if e.level < verdict.Possible || w.Class != verdict.Misuse {
		e.in, e.witness = w.Instr, w
	}
}

// admits reports whether the prover's invariant at the start of fn holds of the arguments in some context.
func (r *Result) admits(fn *ir.Func, args []witness.Measure) bool {
	return r.Proofs.Admits(fn, func(v machine.View) bool { return fits(v, fn, args) })
}

func fits(v machine.View, fn *ir.Func, args []witness.Measure) bool {
	measured := func(i int) bool {
		class := fn.Regs[fn.Params[i]].Shape.Class
		return class == ir.Int || class == ir.Bool || class == ir.String || class == ir.Slice
	}
	outside := func(n int64, in interval.Interval) bool {
		return n < in.Lo && in.Lo > -interval.Inf || n > in.Hi && in.Hi < interval.Inf
	}
	for i, x := range fn.Params {
		if !measured(i) {
			if n, _ := v.Nilness(x); fn.Regs[x].Shape.Class.Nilable() && (args[i].Nil && n == nilness.NonNil || !args[i].Nil && n == nilness.Nil) {
				return false
			}
			continue
		}
		if outside(args[i].N, v.Range(x).Interval) {
			return false
		}
		for j, y := range fn.Params[:i] {
			if measured(j) && outside(args[i].N-args[j].N, v.Diff(x, y).Interval) {
				return false
			}
		}
	}
	return true
}
