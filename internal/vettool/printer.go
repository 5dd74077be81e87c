package vettool

import (
	"cmp"
	"go/token"
	"os"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/unitchecker"

	"github.com/absvet/absvet/internal/check"
	"github.com/absvet/absvet/internal/verdict"
)

// printer returns an analyzer that prints the unit in place of unitchecker,
// which has no room for a summary and prints nothing for a dependency.
func printer(cfg *unitchecker.Config, checks []*analysis.Analyzer, audit *analysis.Analyzer) *analysis.Analyzer {
	return &analysis.Analyzer{
		Name:     "absvetprint",
		Doc:      "print the findings and figures of a package",
		Requires: []*analysis.Analyzer{audit},
		Run: func(pass *analysis.Pass) (any, error) {
			out := pass.ResultOf[audit].(*check.Outcome)
			u := &Unit{ID: cfg.ID, Summary: Summary{
				Files:      len(cfg.GoFiles),
				Counts:     make(map[string]verdict.Counts),
				Funcs:      out.Stats.Funcs,
				Contexts:   out.Stats.Contexts,
				CallSites:  out.Stats.CallSites,
				Selected:   out.Stats.Selected,
				OverBudget: out.Stats.OverBudget,
			}}
			for i, res := range out.Checks {
				u.Counts[checks[i].Name] = res.Counts
				u.Findings = appendDiagnostics(u.Findings, pass.Fset, res.Findings)
				u.Operations = appendDiagnostics(u.Operations, pass.Fset, res.Operations)
			}
			u.Findings = appendDiagnostics(u.Findings, pass.Fset, out.Audit)
			if err := u.encode(os.Stdout); err != nil {
				return nil, err
			}
			// unitchecker's own, empty tree must not follow. It ignores the error.
			return nil, os.Stdout.Close()
		},
	}
}

func appendDiagnostics(list []Diagnostic, fset *token.FileSet, verdicts []verdict.Verdict) []Diagnostic {
	for _, v := range verdicts {
		d := Diagnostic{
			Category: v.Level.String(),
			Posn:     fset.Position(v.Pos).String(),
			End:      fset.Position(cmp.Or(v.End, v.Pos)).String(),
			Message:  check.Message(v),
			Check:    v.Check,
			Func:     v.Func,
			Evidence: v.Evidence,
			Known:    v.Known,
		}
		for _, step := range v.Trace {
			posn := fset.Position(step.Pos).String()
			d.Related = append(d.Related, Related{posn, posn, step.Text})
		}
		if v.Fix != nil {
			fix := Fix{Message: v.Fix.Message}
			for _, e := range v.Fix.Edits {
				start, end := fset.PositionFor(e.Pos, false), fset.PositionFor(cmp.Or(e.End, e.Pos), false)
				fix.Edits = append(fix.Edits, Edit{start.Filename, start.Offset, end.Offset, e.Text})
			}
			d.Fixes = []Fix{fix}
		}
		list = append(list, d)
	}
	return list
}
