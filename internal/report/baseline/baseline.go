// Package baseline records accepted findings, so that only new ones fail.
//
// An entry has the identity of a finding, which names no file or line, so it
// survives moved code and reformatting. It accepts one finding: a second one
// on the same code in the same function is new.
package baseline

import (
	"cmp"
	"slices"

	"github.com/absvet/absvet/internal/check"
	"github.com/absvet/absvet/internal/report"
)

// A Baseline is a list of accepted findings.
type Baseline struct{ entries []entry }

type entry struct {
	report.Identity
	Line    string `json:"line"`    // the tokens of its line, to tell twins apart
	Message string `json:"message"` // for people
}

func entryOf(r *report.Report, f *report.Finding) entry {
	return entry{r.Identity(f), r.LineTokens(f), f.Message}
}

// Len returns the number of entries.
func (b *Baseline) Len() int { return len(b.entries) }

// Update replaces the entries of the packages and checks that r covers with
// its findings. The others stay, so a run on part of a project loses nothing.
func (b *Baseline) Update(r *report.Report) {
	packages, checks := map[string]bool{}, map[string]bool{check.Ignore: true, check.Fault: true}
	for _, p := range r.Packages {
		packages[p] = true
	}
	for _, c := range r.Checks {
		checks[c.Name] = true
	}
	b.entries = slices.DeleteFunc(b.entries, func(e entry) bool { return packages[e.Package] && checks[e.Check] })
	for i := range r.Findings {
		b.entries = append(b.entries, entryOf(r, &r.Findings[i]))
	}
	slices.SortFunc(b.entries, func(a, b entry) int {
		return cmp.Or(cmp.Compare(a.Package, b.Package), cmp.Compare(a.Func, b.Func), cmp.Compare(a.Check, b.Check),
			cmp.Compare(a.Code, b.Code), cmp.Compare(a.Line, b.Line), cmp.Compare(a.Message, b.Message))
	})
}

// Filter drops the accepted findings from r.
func (b *Baseline) Filter(r *report.Report) {
	unused := make(map[report.Identity][]entry)
	for _, e := range b.entries {
		unused[e.Identity] = append(unused[e.Identity], e)
	}
	found := make([]entry, len(r.Findings))
	for i := range r.Findings {
		found[i] = entryOf(r, &r.Findings[i])
	}
	accepted := make([]bool, len(found))
	// Findings whose whole line is unchanged choose first, so that of two twins the new one is reported.
	for _, sameLine := range []bool{true, false} {
		for i, f := range found {
			candidates := unused[f.Identity]
			j := slices.IndexFunc(candidates, func(e entry) bool { return !sameLine || e.Line == f.Line })
			if j >= 0 && !accepted[i] {
				accepted[i], unused[f.Identity] = true, slices.Delete(candidates, j, j+1)
			}
		}
	}
	r.Baselined = r.Drop(func(i int) bool { return accepted[i] })
}
