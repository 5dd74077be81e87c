// Package baseline records accepted findings, so that only new ones fail.
//
// An entry names no file or line, so it survives moved code and reformatting.
// It accepts one finding: a second one on the same code in the same function is new.
package baseline

import (
	"cmp"
	"path/filepath"
	"slices"

	"github.com/absvet/absvet/internal/driver/report"
	"github.com/absvet/absvet/internal/verdict"
)

// A Baseline is a list of accepted findings.
type Baseline struct {
	dir     string // that of its file
	entries []entry
	tail    int // the empty lines after the last entry
}

type entry struct {
	report.Identity
	Line    string     `json:"line"`            // the tokens of its line, to tell twins apart
	Message string     `json:"message"`         // for people
	Dir     string     `json:"dir,omitempty"`   // of its package, from the baseline's; it outlasts a module's name
	Under   []Settings `json:"under,omitempty"` // the runs that found it

	gap int // the empty lines before it; see [Baseline.Write]
}

// legacy reports whether e is as version 1 wrote it.
func (e *entry) legacy() bool { return e.Dir == "" }

func compare(a, b entry) int {
	return cmp.Or(cmp.Compare(a.Package, b.Package), cmp.Compare(a.Func, b.Func), cmp.Compare(a.Check, b.Check),
		cmp.Compare(a.Code, b.Code), cmp.Compare(a.Line, b.Line))
}

// New returns an empty baseline, to be written to path.
func New(path string) (*Baseline, error) {
	dir, err := filepath.Abs(filepath.Dir(path))
	return &Baseline{dir: dir}, err
}

// Len returns the number of entries.
func (b *Baseline) Len() int { return len(b.entries) }

// WantsOperations reports whether [Baseline.Update] needs a report with its
// operations. They show which entries of unknown settings may still be findings.
func (b *Baseline) WantsOperations() bool {
	return slices.ContainsFunc(b.entries, func(e entry) bool { return len(e.Under) == 0 })
}

// Filter drops the accepted findings from r, a run under now. It returns the number of stale entries.
func (b *Baseline) Filter(r *report.Report, now Settings) (stale int) {
	m := newMatcher(b, r)
	accepting := m.match(r.Findings)
	for i, e := range b.entries {
		if !m.used[i] && !m.survives(i, &e, now) {
			stale++
		}
	}
	r.Baselined = r.Drop(func(i int) bool { return accepting[i] >= 0 })
	return stale
}

// Update adds the findings of r, a run under now, and drops the stale entries. It returns
// the number of entries that it kept although r, which covers their package and check, lacks them.
func (b *Baseline) Update(r *report.Report, now Settings) (unseen int) {
	m := newMatcher(b, r)
	var added []entry
	for i, j := range m.match(r.Findings) {
		fresh := m.entryOf(&r.Findings[i])
		if j < 0 {
			fresh.Under, fresh.gap = []Settings{now}, 1
			added = append(added, fresh)
			continue
		}
		old := &b.entries[j]
		if compare(*old, fresh) == 0 && !old.legacy() {
			fresh.Message = old.Message // a line that stays as it is cannot conflict
		}
		fresh.Under, fresh.gap = now.addTo(old.Under), old.gap
		*old = fresh
	}
	found := slices.Clone(m.used)

	// Version 1 did not record its settings. What is not proved may have been found at a lower level.
	var doubtful []report.Finding
	for _, op := range r.Operations {
		if op.Level != verdict.Proved && !op.Silenced && (op.Level < now.Report || op.OutOfScope) {
			doubtful = append(doubtful, op.Finding)
		}
	}
	for _, j := range m.match(doubtful) {
		if j >= 0 && len(b.entries[j].Under) == 0 {
			b.entries[j].Under = []Settings{{}}
		}
	}

	var kept []entry
	gap := 0
	for i, e := range b.entries {
		if gap += e.gap; found[i] || m.survives(i, &e, now) {
			if !found[i] && m.covers(i) {
				unseen++
			}
			e.gap, gap = gap, 0
			kept = append(kept, e)
		}
	}
	b.entries, b.tail = append(kept, added...), b.tail+gap
	slices.SortStableFunc(b.entries, compare)
	return unseen
}
