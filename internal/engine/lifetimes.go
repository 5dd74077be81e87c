package engine

import (
	"go/types"

	"golang.org/x/tools/go/analysis"

	"github.com/absvet/absvet/internal/abstract/interp"
	"github.com/absvet/absvet/internal/abstract/lifetime"
	"github.com/absvet/absvet/internal/verdict"
)

// summarizeLifetimes exports what the package's functions close, unlock and put in pools.
// These facts are on objects, since every driver passes on those of methods, even from an indirect import.
func summarizeLifetimes(pass *analysis.Pass, pkg *interp.Package) *lifetime.Package {
	lifetimes := lifetime.New(pkg.Program, func(fn *types.Func) *lifetime.Summary {
		if sum := new(lifetime.Summary); pass.ImportObjectFact(fn, sum) {
			return sum
		}
		return nil
	}, pkg)
	for fn, sum := range lifetimes.Exported() {
		pass.ExportObjectFact(fn, sum)
	}
	return lifetimes
}

func (r *Result) judgeLifetimes(lifetimes *lifetime.Package) {
	verdicts, faults := lifetimes.Judge(r.Source)
	r.lifetimes, r.Stats.Faults = verdicts, append(r.Stats.Faults, faults...)
}

// Lifetimes returns the verdicts of one check that come from package lifetime, in no particular order.
func (r *Result) Lifetimes(check string) (verdicts []verdict.Verdict) {
	for _, v := range r.lifetimes {
		if v.Check == check {
			verdicts = append(verdicts, v)
		}
	}
	return verdicts
}
