// Package engine runs the stages of the analysis on one package, once, for all
// checks, and turns what they find into verdicts in the source's own words.
package engine

import (
	"go/token"
	"reflect"

	"golang.org/x/tools/go/analysis"

	"github.com/absvet/absvet/internal/abstract/machine"
	"github.com/absvet/absvet/internal/abstract/prove"
	"github.com/absvet/absvet/internal/abstract/suspect"
	"github.com/absvet/absvet/internal/abstract/suspect/lifetime"
	"github.com/absvet/absvet/internal/config"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/ir/lower"
	"github.com/absvet/absvet/internal/ir/source"
	"github.com/absvet/absvet/internal/verdict"
	"github.com/absvet/absvet/internal/verdict/trace"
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
		Name:       "absvetsummaries",
		Doc:        "summarise functions for the packages that import them",
		FactTypes:  []analysis.Fact{new(Fact)},
		ResultType: reflect.TypeFor[*Stages](),
		Run: func(pass *analysis.Pass) (any, error) {
			prog := lower.Package(pass.Fset, pass.Pkg, pass.Files, pass.TypesInfo, pass.TypesSizes)
			stages := Prepare(prog, importedFacts(pass), *opts)
			if importable(pass) {
				pass.ExportPackageFact(stages.Fact())
			}
			return stages, nil
		},
	}
	e.Verdicts = &analysis.Analyzer{
		Name:       "absvetverdicts",
		Doc:        "judge every operation that can fail",
		Requires:   []*analysis.Analyzer{e.Summaries},
		ResultType: reflect.TypeFor[*Result](),
		Run:        func(pass *analysis.Pass) (any, error) { return pass.ResultOf[e.Summaries].(*Stages).Judge(), nil },
	}
	return e
}

// Stages are the analyses of one package. Each works on demand, so a dependency pays only for what it exports.
type Stages struct {
	Program    *ir.Program
	Proofs     *prove.Package
	Suspicions *suspect.Package

	opts      config.Options
	imports   imports
	lifetimes *lifetime.Package
	faults    verdict.Faults
}

// Prepare sets up the stages for a package, given the facts of those that it imports.
func Prepare(prog *ir.Program, facts []*Fact, opts config.Options) *Stages {
	s := &Stages{Program: prog, opts: opts, imports: merge(facts)}
	code := machine.New(prog, opts, s.imports.summary)
	s.Proofs = prove.New(code)
	s.Suspicions = suspect.New(code, s.Proofs)
	s.lifetimes = lifetime.New(prog, s.imports.lifetime, s.Proofs)
	return s
}

// Judge gives every operation of the package its verdict.
func (s *Stages) Judge() *Result {
	r := &Result{Stages: s, Builder: trace.Builder{Source: source.New(s.Program)}, entries: map[string][]entry{}}
	r.Proofs.Crew.Do(func() { r.lifetimes.Walk(s.opts.Tests || s.opts.Detail) }, r.judgeOperations)
	r.judgeLifetimes()
	r.search()
	r.grade()
	r.finish()
	return r
}

// guard runs a stage, so that a defect in it costs the package that stage alone, and is shown.
func (s *Stages) guard(stage string, run func()) {
	pos := token.NoPos
	if files := s.Program.Files; len(files) > 0 { // package unsafe has none
		pos = files[0].Package
	}
	s.faults.Guard(s.Program.Pkg.Path(), pos, stage, run)
}
