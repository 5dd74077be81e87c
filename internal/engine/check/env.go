package check

import (
	"reflect"

	"golang.org/x/tools/go/analysis"

	"github.com/absvet/absvet/internal/config"
	"github.com/absvet/absvet/internal/engine"
	"github.com/absvet/absvet/internal/verdict"
)

// An Env is one engine and one set of options, shared by the checks bound to it.
type Env struct {
	// Summaries is all that a dependency needs to run.
	Summaries *analysis.Analyzer
	// HostNolint leaves //nolint comments to a driver that handles them itself.
	HostNolint bool

	unit  *analysis.Analyzer // its result is a *Unit
	alone bool               // no audit analyzer will run, so each check reports the faults
}

// standalone serves the checks that a driver lists one by one. Nothing changes it.
var standalone = func() *Env {
	env := NewEnv(new(config.Default()))
	env.alone = true
	return env
}()

// NewEnv returns an environment that reads opts each time it runs.
func NewEnv(opts *config.Options) *Env {
	e := engine.New(opts)
	env := &Env{Summaries: e.Summaries}
	env.unit = &analysis.Analyzer{
		Name:       "absvetunit",
		Doc:        "gather what every check needs to know of a package",
		Requires:   []*analysis.Analyzer{e.Verdicts},
		ResultType: reflect.TypeFor[*Unit](),
		Run: func(pass *analysis.Pass) (any, error) {
			var root string
			if len(opts.Exclude) > 0 {
				root = moduleRoot(pass.Fset, pass.Files)
			}
			return &Unit{
				Engine:     pass.ResultOf[e.Verdicts].(*engine.Result),
				Options:    opts,
				fset:       pass.Fset,
				syntax:     pass.Files,
				files:      classify(pass.Fset, pass.Files),
				root:       root,
				directives: parseDirectives(pass.Fset, pass.Files, !env.HostNolint),
				alone:      env.alone,
			}, nil
		},
	}
	return env
}

// Bind returns a copy of a check's analyzer that runs in env.
func (env *Env) Bind(check *analysis.Analyzer) *analysis.Analyzer {
	bound := *check
	bound.Requires = []*analysis.Analyzer{env.unit}
	return &bound
}

// A Pass is the run of one check on one package.
type Pass struct {
	*analysis.Pass
	*Unit
	// Least is the lowest level that will be used. A check may spare itself the work of those below.
	Least verdict.Level

	counted map[span]int      // nil if the engine counts
	failed  []verdict.Verdict // the faults of the check itself
}

// passOf finds the unit of an analyzer of this package: it is the first requirement.
func passOf(pass *analysis.Pass) *Pass {
	return &Pass{Pass: pass, Unit: pass.ResultOf[pass.Analyzer.Requires[0]].(*Unit)}
}
