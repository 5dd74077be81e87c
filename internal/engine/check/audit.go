package check

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/absvet/absvet/internal/verdict"
)

// The names under which the audit reports.
const (
	Ignore = "ignore" // an //absvet:ignore directive is wrong or needless
	Fault  = "fault"  // absvet failed to analyse a function
)

// An Outcome is everything that a suite concluded about one package.
type Outcome struct {
	Checks []*Result // in the order given to [Env.Audit]
	Audit  []verdict.Verdict
	Stats  verdict.Stats
}

// Audit returns the analyzer that reports what belongs to no single check:
// internal faults, and directives that name no check or silence nothing.
// enabled are the checks bound to env that will run, and known names all
// checks. Its result is an *Outcome.
func (env *Env) Audit(enabled []*analysis.Analyzer, known []string) *analysis.Analyzer {
	return &analysis.Analyzer{
		Name:       "absvet",
		Doc:        "reports internal faults, and //absvet:ignore directives that name no check or silence nothing",
		Requires:   append([]*analysis.Analyzer{env.unit}, enabled...),
		ResultType: reflect.TypeFor[*Outcome](),
		Run: func(pass *analysis.Pass) (any, error) {
			p := passOf(pass)
			out := &Outcome{Audit: p.faults(), Stats: p.Engine.Stats}
			results := make(map[string]*Result, len(enabled))
			for _, a := range enabled {
				results[a.Name] = pass.ResultOf[a].(*Result)
				out.Checks = append(out.Checks, results[a.Name])
			}
			for _, d := range p.directives {
				if text := d.complaint(results, known); text != "" && p.InScope(d.comment.Pos()) && !p.excluded(d.comment.Pos()) {
					out.Audit = append(out.Audit, verdict.Verdict{
						Check: Ignore, Level: verdict.Sure, Pos: d.comment.Pos(), End: d.comment.End(), Message: text,
					})
				}
			}
			for _, v := range out.Audit {
				pass.Report(diagnostic(v))
			}
			return out, nil
		},
	}
}

// complaint says what is wrong with d, given the results of the checks that ran.
func (d *directive) complaint(results map[string]*Result, known []string) string {
	switch res := results[d.check]; {
	case d.nolint:
		return ""
	case d.misspelt && d.inProse && !d.meetsFinding(results):
		return ""
	case d.misspelt:
		return fmt.Sprintf("this comment is no directive and silences nothing; start it with %s CHECK, with no space after the slashes", ignorePrefix)
	case d.check == "":
		return fmt.Sprintf("%s names no check; the checks are %s", ignorePrefix, strings.Join(known, ", "))
	case !slices.Contains(known, d.check):
		return fmt.Sprintf("%s names no check: %q is not one of %s", ignorePrefix, d.check, strings.Join(known, ", "))
	case res != nil && !slices.Contains(res.used, d):
		return fmt.Sprintf("%s %s silences nothing; remove it", ignorePrefix, d.check)
	}
	return ""
}

// meetsFinding reports whether a finding stands on the lines that d covers.
func (d *directive) meetsFinding(results map[string]*Result) bool {
	for _, res := range results {
		if slices.ContainsFunc(res.Findings, func(v verdict.Verdict) bool { return d.from <= v.Pos && v.Pos < d.to }) {
			return true
		}
	}
	return false
}

// faults returns a finding for each fault. No level, file rule or directive hides them.
func (u *Unit) faults() []verdict.Verdict {
	var found []verdict.Verdict
	for _, f := range u.Engine.Stats.Faults {
		pos := f.Pos
		if !pos.IsValid() {
			pos = u.syntax[0].Package
		}
		cause, _, _ := strings.Cut(f.Message, "\n")
		found = append(found, verdict.Verdict{
			Check: Fault, Level: verdict.Unproven, Func: f.Func, Pos: pos, End: pos,
			Message: fmt.Sprintf("internal fault in absvet, so %s was not analysed: %s", f.Func, cause),
		})
	}
	return found
}
