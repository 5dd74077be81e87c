package baseline

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/driver/report"
	"github.com/absvet/absvet/internal/engine/check"
)

// covers reports whether the run had the package and the check of entry i.
func (m *matcher) covers(i int) bool {
	name := m.entries[i].Check
	return m.homes[i] != nil &&
		(name == check.Ignore || name == check.Fault || slices.ContainsFunc(m.r.Checks, func(c report.Check) bool { return c.Name == name }))
}

// survives reports whether e, a copy of entry i that a run under now did not find, may be a
// finding of some other run. It takes from e the settings under which it no longer is one.
func (m *matcher) survives(i int, e *entry, now Settings) bool {
	home := m.homes[i]
	if home == nil {
		return !m.deleted(e)
	}
	fn := numbering.ReplaceAllString(e.Func, "")
	elsewhere := m.sources.declare(home.Dir, home.Ignored, fn)
	switch {
	case !elsewhere && fn != "" && fn != "init" && e.Check != check.Fault && !m.sources.declare(home.Dir, home.Files, fn):
		return false
	case !m.covers(i):
		return true
	case len(e.Under) == 0:
		if elsewhere {
			e.Under = []Settings{{}}
		}
		return elsewhere
	case e.Check == check.Ignore && len(m.r.Checks) < m.r.UsualChecks:
		return true // a directive is judged only if its check runs
	}
	e.Under = slices.DeleteFunc(slices.Clone(e.Under), now.sees)
	return len(e.Under) > 0
}

// deleted reports whether e belongs to a module of the run, and its package is no longer there.
func (m *matcher) deleted(e *entry) bool {
	if !e.legacy() && hasGoFiles(filepath.Join(m.dir, e.Dir)) {
		return false
	}
	return slices.ContainsFunc(m.r.Packages, func(p report.Package) bool {
		rest, ok := strings.CutPrefix(e.Package, p.Module+"/")
		// What follows a module's path may also be another major version, which lives anywhere.
		return ok && p.ModuleDir != "" && !majorPrefix.MatchString("/"+rest) && !hasGoFiles(filepath.Join(p.ModuleDir, rest))
	})
}

func hasGoFiles(dir string) bool {
	entries, _ := os.ReadDir(dir)
	return slices.ContainsFunc(entries, func(e os.DirEntry) bool { return filepath.Ext(e.Name()) == ".go" })
}
