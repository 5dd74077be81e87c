// Package engine runs the analysis of one package, once, for all checks.
package engine

import (
	"reflect"

	"golang.org/x/tools/go/analysis"

	"github.com/absvet/absvet/internal/config"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/verdict"
)

// An Engine is the pair of analyzers that the checks build on.
type Engine struct {
	// Summaries exports facts. It is all that a dependency needs.
	Summaries *analysis.Analyzer
	// Verdicts requires Summaries, and its result is a *Result.
	Verdicts *analysis.Analyzer
}

// New returns an engine that reads opts each time it runs.
func New(opts *config.Options) *Engine {
	e := new(Engine)
	e.Summaries = &analysis.Analyzer{
		Name: "absvetsummaries",
		Doc:  "summarise functions for the packages that import them",
		Run:  func(*analysis.Pass) (any, error) { return nil, nil },
	}
	e.Verdicts = &analysis.Analyzer{
		Name:       "absvetverdicts",
		Doc:        "judge every operation that can fail",
		Requires:   []*analysis.Analyzer{e.Summaries},
		ResultType: reflect.TypeFor[*Result](),
		Run:        func(*analysis.Pass) (any, error) { return &Result{Program: new(ir.Program)}, nil },
	}
	return e
}

// A Result holds the verdicts on one package. It is safe for concurrent use.
type Result struct {
	Program *ir.Program
	Stats   verdict.Stats
}

// Verdicts returns the verdicts of one check at level least or above, in source order.
func (r *Result) Verdicts(check string, least verdict.Level) []verdict.Verdict { return nil }

// Count returns how many operations of one check stand at each level. It leaves
// out test and generated files, unless the options ask for reports there.
func (r *Result) Count(check string) verdict.Counts { return verdict.Counts{} }
