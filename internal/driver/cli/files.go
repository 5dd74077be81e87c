package cli

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/driver/govet"
	"github.com/absvet/absvet/internal/driver/report"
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
		noteSkipped(stderr, dir, skipped)
		return targets, err
	})
}

// analyseFile runs the selected checks on the package that holds a file, whose name is absolute.
func (s *session) analyseFile(file string) (*report.Report, error) {
	targets, skipped, err := s.runner.Targets([]string{file})
	if err != nil {
		return nil, err
	}
	if reason := skipped[file]; reason != "" {
		return nil, errors.New(reason)
	}
	return s.analyse(targets)
}

// noteSkipped writes one line for each reason, since a project may have dozens of files for other systems.
func noteSkipped(w io.Writer, dir string, skipped map[string]string) {
	byReason := make(map[string][]string)
	for file, reason := range skipped {
		byReason[reason] = append(byReason[reason], strings.TrimPrefix(file, dir+string(filepath.Separator)))
	}
	for _, reason := range slices.Sorted(maps.Keys(byReason)) {
		names := slices.Min(byReason[reason])
		if others := len(byReason[reason]) - 1; others > 0 {
			names += " and " + report.Count(others, "other file")
		}
		fmt.Fprintf(w, "absvet: skipping %s: %s\n", names, reason)
	}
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
