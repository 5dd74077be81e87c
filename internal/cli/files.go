package cli

import (
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/govet"
)

// runFiles is what the pre-commit hook runs, with the changed files of a repository.
func runFiles(args []string, stdout, stderr io.Writer) error {
	s := newSession(stdout, stderr)
	return s.check(args, func(names []string) ([]govet.Target, error) {
		dir, err := os.Getwd()
		if err != nil {
			return nil, err
		}
		var files []string
		for _, name := range names {
			file, err := existingFile(name)
			if err != nil {
				return nil, err
			}
			if rel, err := filepath.Rel(dir, file); err != nil || isSource(rel) {
				files = append(files, file)
			}
		}
		targets, skipped, err := s.runner.Targets(files)
		for _, file := range slices.Sorted(maps.Keys(skipped)) {
			fmt.Fprintf(stderr, "absvet: skipping %s: %s\n", strings.TrimPrefix(file, dir+string(filepath.Separator)), skipped[file])
		}
		return targets, err
	})
}

// isSource reports whether the pattern ./... could match the package of a file.
func isSource(path string) bool {
	for part := range strings.SplitSeq(filepath.ToSlash(path), "/") {
		if part == "testdata" || part == "vendor" || strings.HasPrefix(part, "_") || strings.HasPrefix(part, ".") && part != ".." {
			return false
		}
	}
	return filepath.Ext(path) == ".go"
}

// existingFile returns the absolute name of a file.
func existingFile(name string) (string, error) {
	if info, err := os.Stat(name); err != nil {
		return "", err
	} else if info.IsDir() {
		return "", fmt.Errorf("%s is a directory, not a file", name)
	}
	return filepath.Abs(name)
}
