// Package generate makes well-typed Go programs that put proofs at stake.
//
// A program is an exported function Run, helpers that it calls, and a driver
// that calls Run with inputs. Bodies come from grammar.txt, whose typical
// statement is a guard, something that may undo the guard, and the guarded
// operation. All functions share a few variable names, so that statements
// interfere. Programs are deterministic and free of data races, but need not
// end. Choices are drawn from rapid, which shrinks a program that fails a test.
package generate

import (
	_ "embed"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"pgregory.net/rapid"
)

var (
	//go:embed prelude.txt
	prelude string
	//go:embed driver.txt
	driver string
)

// Options restrict the programs.
type Options struct {
	NoRecursion bool // no function calls itself by name
}

// A Package is one file, with the package's name for its import path.
type Package struct {
	Name    string
	Imports []string // of the standard library
	Decls   string
	deps    []string // imported with a dot
}

// A Program is a list of packages, each after those that it imports. The last is
// the driver, whose Drive(seed int) runs the others once. The one before it is
// "top", which has Run. Its types and some helpers may be in a package "lib".
type Program []Package

// Programs returns a generator.
func Programs(opts Options) *rapid.Generator[Program] {
	return rapid.Custom(func(t *rapid.T) Program {
		st := &style{Options: opts, omit: rapid.Uint32().Draw(t, "omit")}
		var funcs []string
		for i, h := range helpers {
			if i == 0 || words(strings.Join(funcs, " "))[h.name] {
				funcs = append(funcs, rapid.Custom(scope{style: st, helper: i}.function).Draw(t, h.name))
			}
		}
		support := needed(strings.Join(funcs, " ") + driver)
		if uniform(t, 3) < 2 {
			return Program{newPackage("top", slices.Concat(funcs, support)), newPackage("driver", []string{driver}, "top")}
		}
		// Methods must stay with their type, and what they call must too.
		split := 1 + uniform(t, len(funcs))
		if i := slices.IndexFunc(funcs, func(f string) bool { return strings.HasPrefix(f, "func (") }); i >= 0 {
			split = min(split, i)
		}
		return Program{
			newPackage("lib", export(slices.Concat(funcs[split:], support))),
			newPackage("top", export(funcs[:split]), "lib"),
			newPackage("driver", []string{driver}, "lib", "top"),
		}
	})
}

var declPattern = regexp.MustCompile(`(?m)^(?:type|var|func) (?:\((?:\w+ )?\*?(\w+)[^)]*\) )?(\w+)`)

// needed returns the declarations of the prelude that code uses, directly or not.
func needed(code string) []string {
	decls := strings.Split(strings.TrimSpace(prelude), "\n\n")
	var kept []string
	for n := -1; n < len(kept); {
		n = len(kept)
		used := words(code + strings.Join(kept, " "))
		kept = slices.DeleteFunc(slices.Clone(decls), func(decl string) bool {
			m := declPattern.FindStringSubmatch(decl)
			return m != nil && !used[m[1]] && (m[1] != "" || !used[m[2]])
		})
	}
	return kept
}

// export capitalises the names of functions, types, globals, fields and methods.
func export(decls []string) []string {
	names := words("val next items table hook count side area drop held put get raise label")
	for _, h := range helpers {
		names[h.name] = true
	}
	for _, m := range declPattern.FindAllStringSubmatch(prelude, -1) {
		names[m[2]] = true
	}
	exported := make([]string, len(decls))
	for i, decl := range decls {
		exported[i] = rename(decl, names, func(name string) string { return strings.ToUpper(name[:1]) + name[1:] })
	}
	return exported
}

func rename(code string, names map[string]bool, to func(string) string) string {
	return wordPattern.ReplaceAllStringFunc(code, func(word string) string {
		if names[word] {
			return to(word)
		}
		return word
	})
}

func newPackage(name string, decls []string, deps ...string) Package {
	p := Package{Name: name, Decls: strings.Join(decls, "\n\n") + "\n", deps: deps}
	for _, path := range []string{"encoding/json", "reflect", "slices", "strings", "sync", "sync/atomic"} {
		if strings.Contains(p.Decls, path[strings.LastIndexByte(path, '/')+1:]+".") {
			p.Imports = append(p.Imports, path)
		}
	}
	return p
}

// Source returns the text of the file. Decls start on its second line.
func (p Package) Source() string {
	header := "package " + p.Name
	for _, path := range p.Imports {
		header += fmt.Sprintf("; import %q", path)
	}
	for _, path := range p.deps {
		header += fmt.Sprintf("; import . %q", path)
	}
	return header + "\n" + p.Decls
}

// GoString returns the packages under test, which is how rapid shows a failure.
func (p Program) GoString() string {
	var text strings.Builder
	for _, pkg := range p[:len(p)-1] {
		text.WriteString("\n" + pkg.Source())
	}
	return text.String()
}

// Merged returns the declarations of all packages with suffix added to their
// names, so that many programs compile as one package. Line directives keep
// each line's place, in a file named as its package.
func (p Program) Merged(suffix string) string {
	var text strings.Builder
	for _, pkg := range p {
		fmt.Fprintf(&text, "//line %s.go:2\n%s", pkg.Name, pkg.Decls)
	}
	names := make(map[string]bool)
	for _, m := range declPattern.FindAllStringSubmatch(text.String(), -1) {
		if m[1] == "" {
			names[m[2]] = true
		}
	}
	return rename(text.String(), names, func(name string) string { return name + suffix })
}
