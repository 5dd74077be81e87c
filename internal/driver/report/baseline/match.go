package baseline

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/driver/report"
)

// A matcher pairs the entries of a baseline with the findings of one run.
type matcher struct {
	*Baseline
	r        *report.Report
	packages map[string]*report.Package
	homes    []*report.Package // of each entry, or nil if its package is not in the run
	used     []bool            // of each entry
	sources  sources
}

func newMatcher(b *Baseline, r *report.Report) *matcher {
	m := &matcher{Baseline: b, r: r, packages: map[string]*report.Package{}, used: make([]bool, len(b.entries)), sources: sources{}}
	byDir := make(map[string]*report.Package)
	for i := range r.Packages {
		p := &r.Packages[i]
		m.packages[p.Path], byDir[m.dirOf(p)] = p, p
	}
	for _, e := range b.entries {
		home := m.packages[e.Package]
		if home == nil && !e.legacy() {
			home = byDir[e.Dir]
		}
		if home == nil && (e.legacy() || !hasGoFiles(filepath.Join(b.dir, e.Dir))) {
			home = m.otherMajor(e.Package)
		}
		m.homes = append(m.homes, home)
	}
	return m
}

func (m *matcher) dirOf(p *report.Package) string {
	rel, err := filepath.Rel(m.dir, p.Dir)
	if err != nil {
		rel = p.Dir // it is on another drive
	}
	return filepath.ToSlash(rel)
}

var (
	majorSuffix = regexp.MustCompile(`[/.]v\d+$`)
	majorPrefix = regexp.MustCompile(`^[/.]v\d+`)
	// Literals and init functions are numbered by position.
	numbering = regexp.MustCompile(`(\.func\d+)+$|[$#].*`)
)

// otherMajor returns the package of the run that had the given path in another major version of its module.
func (m *matcher) otherMajor(path string) *report.Package {
	for i := range m.r.Packages {
		p := &m.r.Packages[i]
		if p.Module == "" || !strings.HasSuffix(path, p.Path[min(len(p.Module), len(p.Path)):]) {
			continue
		}
		rest, ok := strings.CutPrefix(path, majorSuffix.ReplaceAllString(p.Module, ""))
		// A package may be called v2, too.
		if ok && (p.Module+rest == p.Path || p.Module+majorPrefix.ReplaceAllString(rest, "") == p.Path && !hasGoFiles(filepath.Join(p.ModuleDir, rest))) {
			return p
		}
	}
	return nil
}

func (m *matcher) entryOf(f *report.Finding) entry {
	at := f.Physical()
	id := report.Identity{Package: f.Package, Func: numbering.ReplaceAllString(f.Func, ""), Check: f.Check, Code: m.r.Code(at)}
	return entry{Identity: id, Line: m.r.LineTokens(at.Pos), Message: f.Message, Dir: m.dirOf(m.packages[f.Package])}
}

// A candidate is a finding with the entries that it would get.
type candidate struct {
	*report.Finding
	entry  entry
	legacy entry // version 1 followed //line comments, and took the message where it found no code
}

// A rule says whether an entry of the same package, function and check stands for a finding.
type rule func(e *entry, c *candidate) bool

// rules returns the rules from the surest down, so that of two twins the new one is reported.
func (m *matcher) rules() []rule {
	form := func(e *entry, c *candidate) *entry {
		if e.legacy() {
			return &c.legacy
		}
		return &c.entry
	}
	sameCode := func(e *entry, c *candidate) bool { return e.Code == form(e, c).Code }
	sameLine := func(e *entry, c *candidate) bool { return e.Line == form(e, c).Line }
	return []rule{
		func(e *entry, c *candidate) bool { return sameCode(e, c) && sameLine(e, c) && e.Message == c.Message },
		func(e *entry, c *candidate) bool { return sameCode(e, c) && sameLine(e, c) },
		func(e *entry, c *candidate) bool {
			at := c.Physical().Pos
			return (e.Code == e.Message || m.sources.renamed(e.Code, c.entry.Code, at)) && m.sources.renamed(e.Line, c.entry.Line, at)
		},
		sameCode,
		// Another release may word a finding otherwise, or mark another part of its line.
		func(e *entry, c *candidate) bool {
			return e.legacy() && sameLine(e, c) && (e.Code == e.Message || strings.Contains(e.Code, c.legacy.Code) || strings.Contains(c.legacy.Code, e.Code))
		},
	}
}

// match gives each finding an entry that is not yet used, and returns their indexes. It is -1 where there is none.
func (m *matcher) match(findings []report.Finding) []int {
	type place struct{ pkg, fn, check string }
	entries := make(map[place][]int)
	for i, e := range m.entries {
		if m.homes[i] != nil {
			at := place{m.homes[i].Path, numbering.ReplaceAllString(e.Func, ""), e.Check}
			entries[at] = append(entries[at], i)
		}
	}
	candidates := make([]candidate, len(findings))
	for i := range findings {
		f := &findings[i]
		candidates[i] = candidate{f, m.entryOf(f), entry{Identity: m.r.Identity(f), Line: m.r.LineTokens(f.Pos)}}
	}
	accepting := slices.Repeat([]int{-1}, len(findings))
	for _, fits := range m.rules() {
		for i := range candidates {
			c := &candidates[i]
			for _, j := range entries[place{c.Package, c.entry.Func, c.Check}] {
				if accepting[i] < 0 && !m.used[j] && fits(&m.entries[j], c) {
					accepting[i], m.used[j] = j, true
				}
			}
		}
	}
	for j := range m.entries {
		if e := &m.entries[j]; !m.used[j] && e.legacy() && m.homes[j] != nil {
			for i := range candidates {
				if c := &candidates[i]; accepting[i] < 0 && c.Package == m.homes[j].Path && c.Check == e.Check && m.moved(e, c) {
					accepting[i], m.used[j] = j, true
					break
				}
			}
		}
	}
	return accepting
}
