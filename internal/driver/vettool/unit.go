package vettool

import (
	"fmt"
	"os"
	"slices"

	"golang.org/x/tools/go/analysis/unitchecker"
)

// A unit is the input of one request.
type unit struct {
	*unitchecker.Config
	sources [][]byte            // of GoFiles
	imports map[string]*exports // by path
	variant
}

func openUnit(cfg *unitchecker.Config) (u *unit, err error) {
	if len(cfg.GoFiles) == 0 {
		return nil, fmt.Errorf("package has no files: %s", cfg.ImportPath)
	}
	u = &unit{Config: cfg, sources: make([][]byte, len(cfg.GoFiles)), imports: map[string]*exports{}}
	for i, name := range cfg.GoFiles {
		if u.sources[i], err = os.ReadFile(name); err != nil {
			return nil, err
		}
	}
	for path, name := range cfg.PackageVetx {
		if name == "" || path == "unsafe" {
			continue
		}
		if u.imports[path], err = openExports(name); err != nil {
			return nil, err
		}
		u.WithTests, u.TestMethods = u.WithTests || u.imports[path].WithTests, u.TestMethods || u.imports[path].TestMethods
	}
	u.Identity, u.WithTests = u.identify(), u.WithTests || u.hasTests()
	return u, nil
}

func (u *unit) hasTests() bool { return slices.ContainsFunc(u.GoFiles, isTest) }

// isCopy reports whether go vet has made the unit a second time, for a test. Nobody can ask for its findings.
func (u *unit) isCopy() bool { return u.VetxOnly && u.WithTests && !u.hasTests() }
