package govet

import (
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/absvet/absvet/internal/driver/report"
	"github.com/absvet/absvet/internal/driver/vettool"
	"github.com/absvet/absvet/internal/engine/check"
	"github.com/absvet/absvet/internal/verdict"
)

// A collector picks, from all that go vet prints, one result for each unit asked for.
type collector struct {
	progress func(done, total int)
	stamp    string // a unit with another was judged under other flags

	mu       sync.Mutex
	packages []listed
	units    map[string]*vettool.Unit
	expected map[string]bool
	done     int
}

func newCollector(stamp string, progress func(done, total int)) *collector {
	return &collector{stamp: stamp, progress: progress, units: map[string]*vettool.Unit{}, expected: map[string]bool{}}
}

func (c *collector) expect(packages []listed) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.packages = packages
	for _, p := range packages {
		for _, id := range p.units() {
			c.expected[id] = true
			if c.units[id] != nil {
				c.done++
			}
		}
	}
	c.progress(c.done, len(c.expected))
}

func (c *collector) add(u *vettool.Unit) {
	if u.Stamp != c.stamp {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	old := c.units[u.ID]
	// A package may come again as a dependency, without its tests and its operations.
	if old == nil || u.Files > old.Files || u.Files == old.Files && len(u.Operations) > len(old.Operations) {
		c.units[u.ID] = u
	}
	if old == nil && c.expected[u.ID] {
		c.done++
		c.progress(c.done, len(c.expected))
	}
}

// missing returns the packages that lack a result.
func (c *collector) missing() []string {
	var paths []string
	for _, p := range c.packages {
		if slices.ContainsFunc(p.units(), func(id string) bool { return c.units[id] == nil || c.units[id].Files < p.files(id) }) {
			paths = append(paths, p.ImportPath)
		}
	}
	return paths
}

func (c *collector) fill(r *report.Report) {
	for _, p := range c.packages {
		pkg := report.Package{
			Path: p.ImportPath, Dir: p.Dir, Module: p.Module.Path, ModuleDir: p.Module.Dir, Own: p.Module.Main,
			Files: slices.Concat(p.GoFiles, p.CgoFiles, p.TestGoFiles, p.XTestGoFiles), Ignored: p.IgnoredGoFiles,
		}
		analysed := false
		for _, id := range p.units() {
			if u := c.units[id]; u != nil {
				analysed = true
				addUnit(r, &p, u)
				for name, counts := range u.Counts {
					pkg.Counts.Add(name, counts)
				}
			}
		}
		if analysed {
			r.Packages = append(r.Packages, pkg)
		}
	}
}

func addUnit(r *report.Report, p *listed, u *vettool.Unit) {
	s := &r.Stats
	for name, counts := range u.Counts {
		s.Counts.Add(name, counts)
	}
	s.Funcs += u.Funcs
	s.Contexts += u.Contexts
	s.CallSites += u.CallSites
	s.Selected += u.Selected
	s.Search.Add(u.Search)
	for _, name := range u.OverBudget {
		s.OverBudget = append(s.OverBudget, u.ID+": "+name)
	}
	for _, d := range u.Findings {
		f := finding(p, d)
		r.Findings = append(r.Findings, f)
		if f.Check == check.Fault {
			s.Faults = append(s.Faults, u.ID+": "+f.Message)
		}
	}
	for _, d := range u.Operations {
		r.Operations = append(r.Operations, report.Operation{Finding: finding(p, d), Known: d.Known, OutOfScope: d.OutOfScope, Silenced: d.Silenced, Uncounted: d.Uncounted})
	}
}

func finding(p *listed, d vettool.Diagnostic) report.Finding {
	f := report.Finding{
		Check: d.Check, Evidence: d.Evidence, Witness: d.Witness, Package: p.ImportPath, Func: d.Func,
		Pos: position(p.Dir, d.Posn), End: position(p.Dir, d.End),
		Message: strings.TrimSuffix(d.Message, check.Suffix(d.Check)),
	}
	for f.Level < verdict.Sure && f.Level.String() != d.Category {
		f.Level++
	}
	for _, step := range d.Related {
		f.Trace = append(f.Trace, report.Step{Pos: position(p.Dir, step.Posn), Text: step.Message})
	}
	for _, text := range d.Physical {
		f.Unadjusted = append(f.Unadjusted, position(p.Dir, text))
	}
	for _, fix := range d.Fixes {
		f.Fix = &report.Fix{Message: fix.Message}
		for _, e := range fix.Edits {
			f.Fix.Edits = append(f.Fix.Edits, report.Edit{File: e.Filename, Start: e.Start, End: e.End, Text: e.New})
		}
	}
	return f
}

func position(dir, text string) report.Position {
	p := ParsePosition(text)
	if !filepath.IsAbs(p.File) {
		p.File = filepath.Join(dir, p.File)
	}
	return p
}

// ParsePosition reads file:line:column or file:line. What is missing is 0.
func ParsePosition(text string) report.Position {
	p := report.Position{File: text}
	for range 2 {
		colon := strings.LastIndexByte(p.File, ':')
		n, err := strconv.Atoi(p.File[colon+1:])
		if colon < 0 || err != nil {
			break
		}
		p = report.Position{File: p.File[:colon], Line: n, Column: p.Line}
	}
	return p
}
