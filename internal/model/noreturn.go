package model

import (
	"go/types"
	"strings"
)

// NoReturn returns a predicate for the functions that never return: those whose
// contract says so, and those that a pattern names. A pattern is path.Func,
// path.Type.Method, (path.Type).Method or (*path.Type).Method, where path is an
// import path or just the package's name.
func NoReturn(patterns []string) func(*types.Func) bool {
	named := make(map[string]bool, len(patterns))
	for _, p := range patterns {
		named[strings.NewReplacer("(", "", "*", "", ")", "").Replace(strings.TrimSpace(p))] = true
	}
	return func(fn *types.Func) bool {
		if fn == nil || fn.Pkg() == nil {
			return false
		}
		if len(named) > 0 {
			k := keyOf(fn)
			if named[k.String()] || named[key{fn.Pkg().Name(), k.recv, k.name}.String()] {
				return true
			}
		}
		c := Lookup(fn)
		return c != nil && len(c.Cases) == 0
	}
}
