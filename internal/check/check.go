// Package check turns verdicts into diagnostics.
//
// A check is a name, a help text and a source of verdicts. This package does
// the rest, the same way for all: it applies the reporting level and the rules
// for test and generated files, honours directives, and attaches traces and fixes.
//
// [New] and [Custom] return analyzers that run with the default options.
// [Env.Bind] makes a copy that runs with other options, so that differently
// configured suites share nothing that changes.
package check

import (
	"fmt"
	"reflect"
	"slices"

	"golang.org/x/tools/go/analysis"

	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/verdict"
)

// New returns the analyzer of a check whose verdicts the engine computes.
// doc is the source of the check's doc.go; its package comment is the help text.
func New(name, doc string) *analysis.Analyzer {
	return newAnalyzer(name, doc, func(p *Pass, least verdict.Level) ([]verdict.Verdict, verdict.Counts) {
		return p.Engine.Verdicts(name, least), p.Engine.Count(name)
	})
}

// Custom returns the analyzer of a check that computes its own verdicts.
// judge returns them for all files and levels, in any order, and may leave
// their Check field empty.
func Custom(name, doc string, judge func(*Pass) []verdict.Verdict) *analysis.Analyzer {
	return newAnalyzer(name, doc, func(p *Pass, least verdict.Level) (kept []verdict.Verdict, counts verdict.Counts) {
		p.Least = least
		for _, v := range guarded(p, name, judge) {
			v.Check = name
			if p.InScope(v.Pos) {
				counts[v.Level]++
			}
			if v.Level >= least {
				kept = append(kept, v)
			}
		}
		slices.SortStableFunc(kept, func(a, b verdict.Verdict) int { return ir.ComparePos(p.fset, a.Pos, b.Pos) })
		return kept, counts
	})
}

// guarded runs judge, so that a defect in it costs one check of one package, and is shown.
func guarded(p *Pass, name string, judge func(*Pass) []verdict.Verdict) []verdict.Verdict {
	defer func() {
		if r := recover(); r != nil {
			pos := p.Files[0].Package
			p.Report(diagnostic(verdict.Verdict{
				Check: Fault, Level: verdict.Unproven, Pos: pos, End: pos,
				Message: fmt.Sprintf("internal fault in absvet, so %s did not check this package: %v", name, r),
			}))
		}
	}()
	return judge(p)
}

// A Result is what one check concluded about one package.
type Result struct {
	Findings   []verdict.Verdict // what was reported
	Operations []Operation       // only with config.Options.Detail
	Counts     verdict.Counts

	used []*directive // those that cover an operation that is not proved
}

// An Operation is a verdict, whether or not it was reported.
type Operation struct {
	verdict.Verdict
	InScope  bool // see [Unit.InScope]
	Silenced bool // a directive covers it
}

// A judge returns a check's verdicts at level least or above, in source order, and counts them all.
type judge func(p *Pass, least verdict.Level) ([]verdict.Verdict, verdict.Counts)

func newAnalyzer(name, doc string, verdicts judge) *analysis.Analyzer {
	return &analysis.Analyzer{
		Name:       name,
		Doc:        helpText(name, doc),
		Requires:   []*analysis.Analyzer{standalone.unit},
		ResultType: reflect.TypeFor[*Result](),
		Run: func(pass *analysis.Pass) (any, error) {
			return run(passOf(pass), name, verdicts), nil
		},
	}
}

func run(p *Pass, name string, verdicts judge) *Result {
	least := p.Options.Report
	switch {
	case p.Options.Detail:
		least = verdict.Proved
	case p.directives.names(name):
		// A directive is in use even if the level of what it silences is off.
		least = verdict.Unproven
	}

	all, counts := verdicts(p, least)
	res := &Result{Counts: counts}
	for _, v := range all {
		var covering []*directive
		if v.Level != verdict.Proved {
			covering = p.directives.covering(name, v.Pos)
		}
		res.used = append(res.used, covering...)
		if p.Options.Detail {
			res.Operations = append(res.Operations, Operation{v, p.InScope(v.Pos), len(covering) > 0})
		}
		if len(covering) == 0 && p.wanted(v) {
			res.Findings = append(res.Findings, v)
			p.Report(diagnostic(v))
		}
	}
	if p.alone {
		for _, v := range p.faults() {
			p.Report(diagnostic(v))
		}
	}
	return res
}

// Suffix returns what ends the message of each finding of a check.
func Suffix(check string) string { return " (" + check + ")" }

func diagnostic(v verdict.Verdict) analysis.Diagnostic {
	d := analysis.Diagnostic{Pos: v.Pos, End: v.End, Category: v.Level.String(), Message: v.Message + Suffix(v.Check)}
	for _, step := range v.Trace {
		d.Related = append(d.Related, analysis.RelatedInformation{Pos: step.Pos, Message: step.Text})
	}
	if v.Fix != nil {
		fix := analysis.SuggestedFix{Message: v.Fix.Message}
		for _, e := range v.Fix.Edits {
			fix.TextEdits = append(fix.TextEdits, analysis.TextEdit{Pos: e.Pos, End: e.End, NewText: []byte(e.Text)})
		}
		d.SuggestedFixes = []analysis.SuggestedFix{fix}
	}
	return d
}
