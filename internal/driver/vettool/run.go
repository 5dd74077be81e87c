package vettool

import (
	"errors"
	"fmt"
	"go/types"
	"log"
	"os"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/unitchecker"

	"github.com/absvet/absvet/internal/engine"
)

var errShown = errors.New("the package does not compile")

// runUnit takes the place of unitchecker where the tool prints for itself. That would hold
// the whole facts of all imports in memory, twice, and most of them is code that is never run.
// It runs wanted, which requires summaries, or summaries alone on a copy.
func runUnit(cfg *unitchecker.Config, wanted, summaries *analysis.Analyzer) error {
	if cfg.Stdout != "" {
		out, err := os.Create(cfg.Stdout)
		if err != nil {
			return err
		}
		os.Stdout = out
	}
	u, err := openUnit(cfg)
	if err != nil {
		return err
	}
	var shared *exports
	if u.isCopy() {
		wanted, shared = summaries, u.shared()
	}
	if shared != nil && !u.TestMethods && !shared.TestMethods {
		return writeExports(u.VetxOutput, u.variant, shared.typesPart, shared.factPart)
	}
	l, err := u.load()
	if err != nil {
		if !cfg.VetxOnly { // the error is for the package that has it, and once is enough
			fmt.Fprintln(os.Stderr, err)
		}
		return errShown
	}
	if u.TestMethods && l.usesTestMethods() {
		u.Differs = true
	} else if shared != nil {
		return writeExports(u.VetxOutput, u.variant, l.typesPart(u.variant), shared.factPart)
	}
	u.TestMethods = u.TestMethods || u.hasTests() && l.testsAddMethods()
	r := &runner{loaded: l, results: map[*analysis.Analyzer]any{}}
	if r.run(wanted); u.VetxOutput == "" {
		return nil
	}
	if err = writeExports(u.VetxOutput, u.variant, l.typesPart(u.variant), r.fact); err == nil && !u.hasTests() {
		u.share()
	}
	return err
}

// A runner runs absvet's own analyzers, which read no other file and have no other fact than the engine's.
type runner struct {
	*loaded
	results map[*analysis.Analyzer]any
	fact    part
}

func (r *runner) run(a *analysis.Analyzer) {
	if _, done := r.results[a]; done {
		return
	}
	for _, required := range a.Requires {
		r.run(required)
	}
	result, err := a.Run(&analysis.Pass{
		Analyzer: a, Fset: r.fset, Files: r.files, Pkg: r.pkg, TypesInfo: r.info, TypesSizes: r.sizes, ResultOf: r.results,
		Report:            func(analysis.Diagnostic) {}, // the printer reads the results
		ImportPackageFact: r.importFact,
		ExportPackageFact: func(fact analysis.Fact) { r.fact = fact.(*engine.Fact).Store },
	})
	if err != nil {
		log.Fatalf("%s: %v", a.Name, err)
	}
	r.results[a] = result
}

func (r *runner) importFact(pkg *types.Package, fact analysis.Fact) bool {
	e := r.exports[pkg]
	if e == nil || e.factData().Size() == 0 {
		return false
	}
	if err := fact.(*engine.Fact).Load(e.factData()); err != nil {
		log.Fatalf("reading the fact of %s: %v", pkg.Path(), err)
	}
	return true
}
