package vettool

import (
	"encoding/json"
	"fmt"
	"go/build/constraint"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis/unitchecker"
)

func readConfig(path string) (*unitchecker.Config, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	cfg := new(unitchecker.Config)
	if err := json.Unmarshal(data, cfg); err != nil {
		return nil, fmt.Errorf("%s is not a go vet configuration: %w", path, err)
	}
	return cfg, nil
}

// mayBeRootLater reports whether go vet may answer a later request for this
// dependency's findings with what the tool prints now.
//
// Go 1.26 leaves VetxOnly out of its cache key, so a package that was first
// seen as a dependency would never show its findings. The cure is to judge the
// user's own packages in full, whoever asks. A package with tests of its own
// needs none: it is vetted together with them, under another key.
func mayBeRootLater(cfg *unitchecker.Config) bool {
	keyIsFixed := cfg.Module != nil // the field came with Go 1.27
	own := cfg.ModulePath != "" && cfg.ModuleVersion == ""
	cachesOutput := cfg.Stdout != "" // and this one with Go 1.26
	return own && cachesOutput && !keyIsFixed && !alwaysHasTests(cfg)
}

// alwaysHasTests reports whether the package has an in-package test file that
// is built whatever the tags are. Tags are not part of the cache key.
func alwaysHasTests(cfg *unitchecker.Config) bool {
	entries, _ := os.ReadDir(cfg.Dir) // without a listing, judging in full is the safe side
	for _, e := range entries {
		name, path := e.Name(), filepath.Join(cfg.Dir, e.Name())
		if !isTest(name) || name[0] == '_' || name[0] == '.' || slices.Contains(cfg.IgnoredFiles, path) {
			continue
		}
		f, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.PackageClauseOnly|parser.ParseComments)
		if err != nil || strings.HasSuffix(f.Name.Name, "_test") {
			continue
		}
		constrained := false
		for _, group := range f.Comments {
			for _, c := range group.List {
				constrained = constrained || constraint.IsGoBuild(c.Text)
			}
		}
		if !constrained {
			return true
		}
	}
	return false
}
