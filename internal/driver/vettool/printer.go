package vettool

import (
	"cmp"
	"errors"
	"go/token"
	"os"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/unitchecker"

	"github.com/absvet/absvet/internal/engine/check"
	"github.com/absvet/absvet/internal/verdict"
)

// printer returns an analyzer that prints the unit. Unlike unitchecker,
// it has room for a summary, and prints for a dependency too.
func printer(cfg *unitchecker.Config, stamp string, checks []*analysis.Analyzer, audit *analysis.Analyzer) *analysis.Analyzer {
	return &analysis.Analyzer{
		Name:     "absvetprint",
		Doc:      "print the findings and figures of a package",
		Requires: []*analysis.Analyzer{audit},
		Run: func(pass *analysis.Pass) (any, error) {
			out := pass.ResultOf[audit].(*check.Outcome)
			u := &Unit{ID: cfg.ID, Summary: Summary{
				Stamp:      stamp,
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
					d.Known, d.OutOfScope, d.Silenced, d.Uncounted = op.Known, !op.InScope, op.Silenced, !op.Counted
					u.Operations = append(u.Operations, d)
				}
			}
			for _, v := range out.Audit {
				u.Findings = append(u.Findings, diagnostic(pass.Fset, v))
			}
			return nil, deliver(cfg, u)
		},
	}
}

func deliver(cfg *unitchecker.Config, u *Unit) error {
	dir := os.Getenv(SpoolEnv)
	if dir == "" || cfg.Stdout != "" {
		return u.encode(os.Stdout)
	}
	f, err := os.CreateTemp(dir, "unit")
	if err != nil {
		return err
	}
	return errors.Join(u.encode(f), f.Close())
}

// physical returns the positions of v with no regard to //line comments, or nil if that makes no difference.
func physical(fset *token.FileSet, v verdict.Verdict) []string {
	all := []token.Pos{v.Pos, cmp.Or(v.End, v.Pos)}
	for _, step := range v.Trace {
		all = append(all, step.Pos)
	}
	if !slices.ContainsFunc(all, func(pos token.Pos) bool { return fset.Position(pos) != fset.PositionFor(pos, false) }) {
		return nil
	}
	var texts []string
	for _, pos := range all {
		p := fset.PositionFor(pos, false)
		if strings.HasSuffix(p.Filename, ".cgo1.go") { // a temporary copy, whose comments lead to the Go file
			p = fset.Position(pos)
		}
		texts = append(texts, p.String())
	}
	return texts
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
		Physical: physical(fset, v),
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
