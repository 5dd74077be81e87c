package vettool

import (
	"fmt"
	"slices"

	"golang.org/x/tools/go/analysis/unitchecker"
)

// A unit is the input of one request.
type unit struct {
	*unitchecker.Config
	imports map[string]*exports // by path
	variant
}

func openUnit(cfg *unitchecker.Config) (*unit, error) {
	if len(cfg.GoFiles) == 0 {
		return nil, fmt.Errorf("package has no files: %s", cfg.ImportPath)
	}
	u := &unit{Config: cfg, imports: map[string]*exports{}}
	for path, name := range cfg.PackageVetx {
		if name == "" || path == "unsafe" {
			continue
		}
		e, err := openExports(name)
		if err != nil {
			return nil, err
		}
		u.imports[path] = e
		u.variant = variant{u.WithTests || e.WithTests, u.TestMethods || e.TestMethods, u.Differs || e.Differs}
	}
	u.WithTests = u.WithTests || u.hasTests()
	return u, nil
}

func (u *unit) hasTests() bool { return slices.ContainsFunc(u.GoFiles, isTest) }

// isCopy reports whether go vet has made the unit a second time, for a test. Nobody can ask for its findings.
func (u *unit) isCopy() bool { return u.VetxOnly && u.WithTests && !u.hasTests() }
