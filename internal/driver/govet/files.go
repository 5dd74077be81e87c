package govet

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/config"
)

// Targets returns the packages that hold files, as one target for each module,
// and the reason for each file that is in none. The names must be absolute.
func (run *Runner) Targets(files []string) (targets []Target, skipped map[string]string, err error) {
	skipped = make(map[string]string)
	byModule := make(map[string][]string)
	for _, file := range files {
		if root := config.ModuleRoot(filepath.Dir(file)); root != "" {
			byModule[root] = append(byModule[root], file)
		} else {
			skipped[file] = "not in a module"
		}
	}
	for _, root := range slices.Sorted(maps.Keys(byModule)) {
		t := Target{Dir: root}
		if _, err := t.toolchain(); err != nil {
			return nil, nil, err
		}
		if outsideWorkspace(t) {
			t.Env = []string{"GOWORK=off"}
		}
		t.Patterns = patterns(root, byModule[root])
		packages, err := run.list(t)
		if err != nil {
			return nil, nil, err
		}
		excluded := make(map[string]bool)
		for _, p := range packages {
			for _, name := range p.IgnoredGoFiles {
				excluded[filepath.Join(p.Dir, name)] = true
			}
		}
		built := slices.DeleteFunc(byModule[root], func(file string) bool {
			if excluded[file] {
				skipped[file] = "excluded by build constraints"
			}
			return excluded[file]
		})
		if t.Patterns = patterns(root, built); len(built) > 0 {
			targets = append(targets, t)
		}
	}
	return targets, skipped, nil
}

// patterns names the directories of files, relative to root.
func patterns(root string, files []string) []string {
	var dirs []string
	for _, file := range files {
		dirs = append(dirs, "."+filepath.ToSlash(strings.TrimPrefix(filepath.Dir(file), root)))
	}
	slices.Sort(dirs)
	return slices.Compact(dirs)
}

// outsideWorkspace reports whether a go.work file applies to the module at t.Dir but does not use it.
func outsideWorkspace(t Target) bool {
	out, err := output(t.command("list", "-m", "-f", "{{.Dir}}"))
	if err != nil {
		return false // the next command will say what is wrong
	}
	return !slices.Contains(strings.Split(strings.TrimSpace(string(out)), "\n"), t.Dir)
}
