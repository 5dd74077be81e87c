package vettool

import (
	"fmt"
	"go/types"
	"log"
	"os"
	"sync"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/unitchecker"

	"github.com/absvet/absvet/internal/engine"
)

// runUnit takes the place of unitchecker where the tool prints for itself. That would hold
// the whole facts of all imports in memory, twice, and most of them is code that is never run.
func runUnit(cfg *unitchecker.Config, analyzers []*analysis.Analyzer) error {
	if cfg.Stdout != "" {
		out, err := os.Create(cfg.Stdout)
		if err != nil {
			return err
		}
		os.Stdout = out
	}
	l, err := load(cfg)
	if err != nil {
		if !cfg.VetxOnly { // the error is for the package that has it, and once is enough
			fmt.Fprintln(os.Stderr, err)
		}
		os.Exit(1)
	}
	r := &runner{loaded: l, results: map[*analysis.Analyzer]func() any{}}
	for _, a := range analyzers {
		r.plan(a)
	}
	for _, a := range analyzers {
		r.results[a]()
	}
	if cfg.VetxOutput == "" {
		return nil
	}
	return writeExports(cfg.VetxOutput, l, r.fact, r.withTests)
}

// A runner runs absvet's own analyzers, which read no other file and have no other facts than these.
type runner struct {
	*loaded
	results   map[*analysis.Analyzer]func() any
	fact      *engine.Fact
	withTests bool
}

func (r *runner) plan(a *analysis.Analyzer) {
	if r.results[a] != nil {
		return
	}
	for _, required := range a.Requires {
		r.plan(required)
	}
	r.results[a] = sync.OnceValue(func() any {
		pass := &analysis.Pass{
			Analyzer: a, Fset: r.fset, Files: r.files, Pkg: r.pkg, TypesInfo: r.info, TypesSizes: r.sizes,
			ResultOf:          map[*analysis.Analyzer]any{},
			Report:            func(analysis.Diagnostic) {}, // the printer reads the results
			ImportPackageFact: r.importFact, ExportPackageFact: r.exportFact,
		}
		for _, required := range a.Requires {
			pass.ResultOf[required] = r.results[required]()
		}
		result, err := a.Run(pass)
		if err != nil {
			log.Fatalf("%s: %v", a.Name, err)
		}
		return result
	})
}

func (r *runner) importFact(pkg *types.Package, fact analysis.Fact) bool {
	e := r.exports[pkg]
	if e == nil {
		return false
	}
	if f, ok := fact.(*engine.Fact); !ok {
		return e.WithTests
	} else if e.HasFact {
		if err := e.fact(f); err != nil {
			log.Fatalf("reading the fact of %s: %v", pkg.Path(), err)
		}
	}
	return e.HasFact
}

func (r *runner) exportFact(fact analysis.Fact) {
	if f, ok := fact.(*engine.Fact); ok {
		r.fact = f
	} else {
		r.withTests = true
	}
}
