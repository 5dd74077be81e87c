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

// SoundsFinal reports whether a function's name says, by convention, that it does not return.
// No proof may rest on that: it only keeps a path from counting as evidence.
func SoundsFinal(name string) bool {
	name = strings.ToLower(name)
	for _, verb := range [...]string{"fatal", "panic", "exit", "osexit", "usage", "failnow", "skipnow"} {
		// The rest may be a printf-style suffix, but not the condition of a fatalIf or an exitOnError.
		if rest, ok := strings.CutPrefix(name, verb); ok && (len(rest) <= 1 || rest == "ln") {
			return true
		}
	}
	return false
}
