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
func printer(cfg *unitchecker.Config, checks []*analysis.Analyzer, audit, variant *analysis.Analyzer) *analysis.Analyzer {
	return &analysis.Analyzer{
		Name:     "absvetprint",
		Doc:      "print the findings and figures of a package",
		Requires: []*analysis.Analyzer{audit, variant},
		Run: func(pass *analysis.Pass) (any, error) {
			if cfg.VetxOnly && pass.ResultOf[variant].(bool) {
				return nil, nil // nobody can ask for this copy, and the original has the same findings
			}
			out := pass.ResultOf[audit].(*check.Outcome)
			u := &Unit{ID: cfg.ID, Summary: Summary{
				Files:      len(cfg.GoFiles),
				Counts:     make(map[string]verdict.Counts),
				Funcs:      out.Stats.Funcs,
				Contexts:   out.Stats.Contexts,
				CallSites:  out.Stats.CallSites,
				Selected:   out.Stats.Selected,
				OverBudget: out.Stats.OverBudget,
				Search:     out.Stats.Search,
			}}
			for i, res := range out.Checks {
				u.Counts[checks[i].Name] = res.Counts
				for _, v := range res.Findings {
					u.Findings = append(u.Findings, diagnostic(pass.Fset, v))
				}
				for _, op := range res.Operations {
					d := diagnostic(pass.Fset, op.Verdict)
					d.Known, d.OutOfScope, d.Silenced = op.Known, !op.InScope, op.Silenced
					u.Operations = append(u.Operations, d)
				}
			}
			for _, v := range out.Audit {
				u.Findings = append(u.Findings, diagnostic(pass.Fset, v))
			}
			if err := u.encode(os.Stdout); err != nil {
				return nil, err
			}
			// unitchecker's own, empty tree must not follow. It ignores the error.
			return nil, os.Stdout.Close()
		},
	}
}

func diagnostic(fset *token.FileSet, v verdict.Verdict) Diagnostic {
	d := Diagnostic{
		Category: v.Level.String(),
		Posn:     fset.Position(v.Pos).String(),
		End:      fset.Position(cmp.Or(v.End, v.Pos)).String(),
		Message:  v.Message + check.Suffix(v.Check),
		Check:    v.Check,
		Func:     v.Func,
		Evidence: v.Evidence,
		Witness:  v.Witness,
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
	return d
}
