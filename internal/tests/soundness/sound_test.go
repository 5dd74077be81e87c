package soundness

import (
	"flag"
	"fmt"
	"os"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/absvet/absvet/internal/abstract/domain/interval"
	"github.com/absvet/absvet/internal/abstract/domain/nilness"
	"github.com/absvet/absvet/internal/abstract/machine"
	"github.com/absvet/absvet/internal/abstract/prove"
	"github.com/absvet/absvet/internal/config"
	"github.com/absvet/absvet/internal/engine"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/tests/soundness/generate"
	"github.com/absvet/absvet/internal/verdict"
)

func TestMain(m *testing.M) {
	// The defaults of a quick, repeatable run. The command line overrides them.
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "300", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	debug.SetGCPercent(800) // the heap is small and nearly all garbage
	os.Exit(m.Run())
}

var (
	domains  = []string{config.Zone, config.Interval, config.Const, config.Sign}
	contexts = []string{config.CallString, config.Functional, config.Selective}
	pointsTo = []string{"andersen", "steensgaard"}
	fields   = []string{"sensitive", "insensitive", "based"}
	checks   = []string{"nilderef", "bounds", "divzero", "negarg", "typeassert", "typestate"}
)

// settings draws any combination of the options that affect proofs.
var settings = rapid.Custom(func(t *rapid.T) config.Options {
	opts := config.Default()
	opts.Domain = rapid.SampledFrom(domains).Draw(t, "domain")
	opts.Context = rapid.SampledFrom(contexts).Draw(t, "context")
	opts.K = rapid.IntRange(0, 3).Draw(t, "k")
	opts.PointsTo = rapid.SampledFrom(pointsTo).Draw(t, "pointsto")
	opts.Fields = rapid.SampledFrom(fields).Draw(t, "fields")
	opts.Detail = rapid.Bool().Draw(t, "detail")
	return opts
})

// TestGenerated runs each program, and holds the analysis to what happened,
// under the default options and under others that are drawn at random.
func TestGenerated(t *testing.T) {
	var total tally
	rapid.Check(t, func(t *rapid.T) {
		program := generate.Programs(generate.Options{}).Draw(t, "program")
		if err := total.test(program, config.Default(), settings.Draw(t, "options")); err != nil {
			t.Fatal(err)
		}
	})
	t.Logf("%+v", total)
}

// A tally counts what the comparisons have covered.
type tally struct {
	Programs int
	Proved   int // checks that were reached and proved
	Failed   int // checks that failed
	Escaped  int // calls that panicked outside the source of their package
	Sure     int // operations that were reached and reported as sure
	States   int // concrete states found within an invariant
}

// test returns the first claim about program that its runs refute.
func (total *tally) test(program generate.Program, settings ...config.Options) error {
	progs, err := load(program)
	if err != nil {
		return err
	}
	var results []*engine.Result
	for _, opts := range settings {
		results = append(results, analyze(progs[:len(progs)-1], opts)...)
	}
	record, err := run(progs)
	if err != nil {
		return err
	}
	total.Programs++
	for i, result := range results {
		j := judge{tally: total, record: record, result: result}
		if j.refute(); j.err != nil {
			return fmt.Errorf("%w\nwith %+v", j.err, settings[i/(len(progs)-1)])
		}
	}
	return nil
}

// analyze judges packages in order, with no witness search, and passes facts on as a driver does.
func analyze(progs []*ir.Program, opts config.Options) []*engine.Result {
	opts.Effort = 0
	var facts []*engine.Fact
	var results []*engine.Result
	for _, prog := range progs {
		stages := engine.Prepare(prog, facts, opts)
		facts, results = append(facts, stages.Fact()), append(results, stages.Judge())
	}
	return results
}

// A judge compares the analysis of one package with a record.
type judge struct {
	*tally
	record *record
	result *engine.Result
	err    error
}

func (j *judge) fail(fn *ir.Func, in *ir.Instr, format string, args ...any) {
	if j.err == nil {
		var listing strings.Builder
		_ = ir.Print(&listing, fn) // a Builder does not fail
		j.err = fmt.Errorf("%s: %s\n\tat %s\n%s", j.result.Program.Fset.Position(in.Pos), fmt.Sprintf(format, args...), fn.InstrString(in), &listing)
	}
}

func (j *judge) refute() {
	levels, pkg := j.levels(), j.result.Proofs
	for _, fn := range slices.Clone(pkg.Program.Funcs) {
		if len(fn.Blocks) > 0 && !fn.Synthetic {
			j.checks(pkg, fn, levels)
			j.calls(pkg, fn)
			j.literals(pkg, fn)
			j.invariants(pkg, fn)
		}
	}
	if faults := slices.Concat(j.result.Stats.Faults, pkg.Stats().Faults); len(faults) > 0 {
		j.err = fmt.Errorf("fault: %v", faults[0])
	}
}

// A span is where a verdict is.
type span struct{ pos, end int }

// levels returns the highest level that users would see at each place that has one above Proved.
func (j *judge) levels() map[span]verdict.Level {
	levels := make(map[span]verdict.Level)
	for _, check := range checks {
		for _, v := range j.result.Verdicts(check, verdict.Unproven) {
			at := span{int(v.Pos), int(v.End)}
			levels[at] = max(levels[at], v.Level)
		}
	}
	return levels
}

// checks makes sure that a check that failed is reported, and that one that passed is not said to fail always.
func (j *judge) checks(pkg *prove.Package, fn *ir.Func, levels map[span]verdict.Level) {
	outcomes := pkg.Outcomes(fn)
	for in := range fn.Instructions() {
		seen := j.record.outcomes[in]
		if seen == 0 || outcomes == nil {
			continue
		}
		site := j.result.Source.Operation(fn, fn.Ops[in.Operation])
		level := levels[span{int(site.Pos), int(site.End)}]
		switch missed := seen &^ outcomes[in.Index]; {
		case missed&machine.MayFail != 0:
			j.fail(fn, in, "%s is proved, but fails", site.Text)
		case missed != 0 || seen&machine.MayPass != 0 && pkg.AlwaysFails(fn, in):
			j.fail(fn, in, "%s is said never to pass, but does", site.Text)
		case seen&machine.MayFail != 0 && level == verdict.Proved:
			j.fail(fn, in, "%s fails, but is not reported", site.Text)
		case level == verdict.Sure:
			j.Sure++
		case seen&machine.MayFail != 0:
			j.Failed++
		case outcomes[in.Index] == machine.MayPass:
			j.Proved++
		}
	}
}

// calls makes sure that a call is not proved if it panics outside the package's source.
func (j *judge) calls(pkg *prove.Package, fn *ir.Func) {
	for in := range fn.Instructions() {
		if !j.record.exits[in] {
			continue
		}
		if j.Escaped++; !pkg.Risks(fn)[in.Index].Open && pkg.Outcomes(fn)[in.Index]&machine.MayFail == 0 {
			j.fail(fn, in, "the call is proved, but panics")
		}
	}
}

// literals makes sure that an operation that is sure from some call never passes under that call.
func (j *judge) literals(pkg *prove.Package, fn *ir.Func) {
	for _, f := range j.result.Suspicions.Findings(fn) {
		if !f.Literal || f.Need.Where == nil || !f.Need.Exact && !pkg.FailsFrom(fn, f.Instr, f.Need.Where) {
			continue
		}
		calls := []*ir.Instr{f.Instr}
		for w := f.Need.Where; w != nil; w = w.Next {
			calls = append(calls, w.Instr)
		}
		var chain callChain
		if copy(chain[:], calls) == len(calls) && j.record.passes[chain] {
			j.fail(fn, f.Instr, "the call is sure to fail at %s, but passes there", j.result.Program.Fset.Position(calls[len(calls)-1].Pos))
		}
	}
}

// invariants makes sure that each recorded state lies within some partition of some context.
func (j *judge) invariants(pkg *prove.Package, fn *ir.Func) {
	if slices.Contains(j.result.Stats.OverBudget, fn.Name) {
		return
	}
	admitted := make([][maxSamples]bool, fn.Instrs)
	pkg.ReplayContexts(fn, func(*ir.Instr, bool) machine.Visitor {
		return func(v machine.View, in *ir.Instr) {
			p := j.record.points[in]
			for i, s := range p.samples {
				admitted[in.Index][i] = admitted[in.Index][i] || admits(v, fn, p.regs, s)
			}
		}
	})
	for in := range fn.Instructions() {
		p := j.record.points[in]
		for i, s := range p.samples {
			if j.States++; admitted[in.Index][i] {
				continue
			}
			var state []string
			for k, reg := range p.regs {
				state = append(state, fmt.Sprintf("%s = %v", fn.RegString(reg), s[k]))
			}
			j.fail(fn, in, "no invariant admits %s", strings.Join(state, ", "))
		}
	}
}

func (v value) String() string {
	switch {
	case v.isNil:
		return "nil"
	case v.hasNumber:
		return fmt.Sprint(v.number)
	}
	return "non-nil"
}

func admits(view machine.View, fn *ir.Func, regs []ir.Reg, s sample) bool {
	for i, reg := range regs {
		shape, x := fn.Regs[reg].Shape, s[i]
		if n, _ := view.Nilness(reg); shape.Class.Nilable() && n != nilness.Top && (n == nilness.Nil) != x.isNil {
			return false
		}
		if !x.hasNumber {
			continue
		}
		if !view.Range(reg).Contains(x.number) || x.number == 0 && view.NonZero(reg) {
			return false
		}
		for k, y := range s[:i] {
			// The difference of two single values is an interval too, for it may not fit an int64.
			if y.hasNumber && view.Diff(reg, regs[k]).Meet(interval.Sub(interval.Of(x.number), interval.Of(y.number))).IsEmpty() {
				return false
			}
		}
	}
	return true
}
