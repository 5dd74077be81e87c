package config

import (
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// Globs name files and folders, much as the lines of a .gitignore do.
type Globs []string

func (g *Globs) add(list string) error {
	for glob := range strings.SplitSeq(list, ",") {
		if glob = filepath.ToSlash(strings.TrimSpace(glob)); glob == "" {
			continue
		}
		if _, err := path.Match(glob, ""); err != nil {
			return fmt.Errorf("%q is no glob: %w", glob, err)
		}
		// A flag that has lost its value takes the packages for it, and would hide everything.
		folder := path.Clean(strings.TrimSuffix(glob, "..."))
		if folder == "." || strings.HasPrefix(folder, "..") || strings.Contains(folder, "...") || strings.HasPrefix(glob, "-") {
			return fmt.Errorf("%q names no part of a module: want globs such as gen, internal/old or *.pb.go", glob)
		}
		*g = append(*g, glob)
	}
	return nil
}

// Match reports whether a glob names file, or a folder that holds it.
// root is the folder of the file's module, or "" if it has none.
func (g Globs) Match(root, file string) bool {
	// The folders above a module are the machine's, so only an absolute glob sees them.
	name := filepath.Base(file)
	if !filepath.IsAbs(file) {
		name = file
	} else if rel, err := filepath.Rel(root, file); err == nil && filepath.IsLocal(rel) {
		name = rel
	}
	return slices.ContainsFunc(g, func(glob string) bool {
		parts := segments(strings.TrimSuffix(glob, "/..."))
		if filepath.IsAbs(glob) && matchStart(parts, segments(file)) {
			return true
		}
		if !strings.Contains(strings.TrimSuffix(glob, "/"), "/") {
			parts = slices.Insert(parts, 0, "**")
		}
		return matchStart(parts, segments(name))
	})
}

func segments(name string) []string {
	return strings.Split(strings.TrimPrefix(path.Clean(filepath.ToSlash(name)), "/"), "/")
}

// matchStart reports whether glob matches the first segments of name.
func matchStart(glob, name []string) bool {
	switch {
	case len(glob) == 0:
		return true
	case len(name) == 0:
		return false
	case glob[0] == "**":
		return matchStart(glob[1:], name) || matchStart(glob, name[1:])
	}
	ok, _ := path.Match(glob[0], name[0]) // add has checked the syntax
	return ok && matchStart(glob[1:], name[1:])
}
