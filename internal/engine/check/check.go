// Package check turns verdicts into diagnostics.
//
// A check is a name, a help text and a source of verdicts. This package does
// the rest, the same way for all: it applies the reporting level and the rules
// for test and generated files, honours directives, and attaches traces and fixes.
//
// [New], [Ruled] and [Custom] return analyzers that run with the default options.
// [Env.Bind] makes a copy that runs with other options, so that differently
// configured suites share nothing that changes.
package check

import (
	"fmt"
	"go/token"
	"reflect"
	"slices"

	"golang.org/x/tools/go/analysis"

	"github.com/absvet/absvet/internal/abstract/suspect"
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

// Ruled returns the analyzer of a check that has rules of its own.
func Ruled(name, doc string, rules suspect.Rules) *analysis.Analyzer {
	return Custom(name, doc, func(p *Pass) []verdict.Verdict { return p.Engine.Ask(rules, p.Least, p.InScope) })
}

// Custom returns the analyzer of a check that computes its own verdicts.
// judge returns them for all files and levels, in any order, and may leave
// their Check field empty.
func Custom(name, doc string, judge func(*Pass) []verdict.Verdict) *analysis.Analyzer {
	return newAnalyzer(name, doc, func(p *Pass, least verdict.Level) (kept []verdict.Verdict, counts verdict.Counts) {
		// A check may leave out what is below Least, so it is counted at the reporting level, whatever else is asked.
		p.Least = p.Options.Report
		all := guarded(p, name, judge)
		p.counted = make(map[span]int)
		for _, v := range all {
			if p.InScope(v.Pos) {
				counts[v.Level]++
				p.counted[span{v.Pos, v.End, v.Level}]++
			}
		}
		if least < p.Least && len(p.failed) == 0 {
			p.Least = least
			all = guarded(p, name, judge)
		}
		for _, v := range all {
			if v.Check = name; v.Level >= least {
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
			p.failed = append(p.failed, verdict.Verdict{
				Check: Fault, Level: verdict.Unproven, Pos: pos, End: pos,
				Message: fmt.Sprintf("internal fault in absvet, so %s did not check this package: %v", name, r),
			})
		}
	}()
	all := judge(p)
	for i, v := range all {
		all[i].Level = min(v.Level, p.Options.Ceiling(p.files[p.fset.File(v.Pos)].generated))
	}
	return all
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
	Counted  bool // it is among the Counts
}

// A span tells a verdict from most others of its check.
type span struct {
	pos, end token.Pos
	level    verdict.Level
}

// counts reports whether v is among the counts of its check. It is asked once for each verdict.
func (p *Pass) counts(v verdict.Verdict) bool {
	if p.counted == nil {
		return p.InScope(v.Pos)
	}
	key := span{v.Pos, v.End, v.Level}
	p.counted[key]--
	return p.counted[key] >= 0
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
	res := &Result{Counts: counts, Findings: p.failed}
	for _, v := range p.failed {
		p.Report(diagnostic(v))
	}
	for _, v := range all {
		var covering []*directive
		if v.Level != verdict.Proved {
			covering = p.directives.covering(name, v.Pos)
		}
		res.used = append(res.used, covering...)
		if p.Options.Detail {
			res.Operations = append(res.Operations, Operation{v, p.InScope(v.Pos), len(covering) > 0, p.counts(v)})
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
