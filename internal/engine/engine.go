// Package engine runs the analysis of one package, once, for all checks, and
// turns what the interpreter finds into verdicts in the source's own words.
package engine

import (
	"go/ast"
	"go/types"
	"reflect"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/absvet/absvet/internal/abstract/interp"
	"github.com/absvet/absvet/internal/abstract/lifetime"
	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/abstract/typeflow"
	"github.com/absvet/absvet/internal/concrete/code"
	"github.com/absvet/absvet/internal/config"
	"github.com/absvet/absvet/internal/ir/lower"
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
		Name:       "absvetsummaries",
		Doc:        "summarise functions for the packages that import them",
		FactTypes:  []analysis.Fact{new(summary.Fact), new(lifetime.Summary), new(typeflow.Fact), new(code.Fact)},
		ResultType: reflect.TypeFor[*summarized](),
		Run:        func(pass *analysis.Pass) (any, error) { return summarize(pass, *opts), nil },
	}
	e.Verdicts = &analysis.Analyzer{
		Name:       "absvetverdicts",
		Doc:        "judge every operation that can fail",
		Requires:   []*analysis.Analyzer{e.Summaries},
		ResultType: reflect.TypeFor[*Result](),
		Run: func(pass *analysis.Pass) (any, error) {
			done := pass.ResultOf[e.Summaries].(*summarized)
			r := Judge(done.pkg, *opts)
			r.judgeLifetimes(done.lifetimes)
			r.refineAssertions(done.flow)
			if r.Stats.Faults = append(r.Stats.Faults, done.faults...); opts.Effort > 0 {
				r.search(done.imported)
			}
			r.grade()
			return r, nil
		},
	}
	return e
}

// summarized is the result of the Summaries analyzer.
type summarized struct {
	pkg       *interp.Package
	lifetimes *lifetime.Package
	flow      *flow
	imported  *code.Fact // nil without a search
	faults    []verdict.Fault
}

// summarize analyses as much of the package as its importers need, and exports that.
func summarize(pass *analysis.Pass, opts config.Options) *summarized {
	// Drivers differ in which facts they pass on; all pass those of direct imports.
	facts := map[*types.Package]*summary.Fact{}
	for _, imported := range directImports(pass) {
		if fact := new(summary.Fact); pass.ImportPackageFact(imported, fact) {
			facts[imported] = fact
		}
	}
	prog := lower.Package(pass.Fset, pass.Pkg, pass.Files, pass.TypesInfo, pass.TypesSizes)
	pkg := interp.New(prog, opts, func(fn *types.Func) *summary.Summary {
		if fact := facts[fn.Pkg()]; fact != nil {
			return fact.Lookup(fn)
		}
		return nil
	})
	if fact := Export(pkg); fact != nil {
		pass.ExportPackageFact(fact)
	}
	done := &summarized{pkg: pkg, lifetimes: summarizeLifetimes(pass, pkg), flow: newFlow(pass, pkg)}
	if opts.Effort > 0 {
		done.imported, done.faults = shareCode(pass, prog)
	}
	return done
}

// Export returns the summaries that importers of pkg need, or nil if there are none.
func Export(pkg *interp.Package) *summary.Fact {
	summaries := map[string]*summary.Summary{}
	for _, fn := range pkg.Program.Funcs {
		if obj := fn.Object; obj != nil && obj.Exported() && obj.Pkg() == pkg.Program.Pkg && len(fn.Blocks) > 0 && !fn.Synthetic && !fn.Test {
			if sum := pkg.Summary(fn); sum != nil {
				summaries[summary.Name(obj)] = sum
			}
		}
	}
	if len(summaries) == 0 {
		return nil
	}
	return summary.NewFact(summaries)
}

// directImports returns the packages that the package's own files import.
// Those that only its tests import are left out, or tests would change what is known of other code.
func directImports(pass *analysis.Pass) []*types.Package {
	var own, all []*types.Package
	for _, file := range pass.Files {
		for _, spec := range file.Imports {
			if name := pass.TypesInfo.PkgNameOf(spec); name != nil {
				if all = append(all, name.Imported()); !isTest(pass, file) {
					own = append(own, name.Imported())
				}
			}
		}
	}
	if own == nil {
		return all
	}
	return own
}

func isTest(pass *analysis.Pass, file *ast.File) bool {
	return strings.HasSuffix(pass.Fset.File(file.FileStart).Name(), "_test.go")
}
