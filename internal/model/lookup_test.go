package model

import (
	"go/types"
	"io/fs"
	"maps"
	"slices"
	"strings"
	"sync"
	"testing"

	"golang.org/x/tools/go/packages"
)

// keys returns the functions that have a contract, in order.
func keys() []key {
	return slices.SortedFunc(maps.Keys(table()), func(a, b key) int { return strings.Compare(a.String(), b.String()) })
}

// stdTypes holds the type information of every package that has a contract.
var stdTypes = sync.OnceValues(func() (map[string]*types.Package, error) {
	var paths []string
	for _, k := range keys() {
		paths = append(paths, k.path)
	}
	pkgs, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes}, slices.Compact(paths)...)
	byPath := make(map[string]*types.Package)
	for _, p := range pkgs {
		byPath[p.PkgPath] = p.Types
	}
	return byPath, err
})

// declared returns the function of pkg that k names.
func declared(t testing.TB, pkg *types.Package, k key) *types.Func {
	t.Helper()
	obj := pkg.Scope().Lookup(k.name)
	if recv := pkg.Scope().Lookup(k.recv); recv != nil {
		obj, _, _ = types.LookupFieldOrMethod(recv.Type(), true, pkg, k.name)
	}
	fn, ok := obj.(*types.Func)
	if !ok {
		t.Fatalf("there is no function %s", k)
	}
	return fn
}

// stdFunc returns the standard function that k names.
func stdFunc(t testing.TB, k key) *types.Func {
	t.Helper()
	pkgs, err := stdTypes()
	if err != nil {
		t.Fatal(err)
	}
	return declared(t, pkgs[k.path], k)
}

func TestEveryEntryIsFound(t *testing.T) {
	for _, k := range keys() {
		if Lookup(stdFunc(t, k)) == nil {
			t.Errorf("Lookup misses %s", k)
		}
	}
}

func TestNoFunctionHasTwoEntries(t *testing.T) {
	seen := make(map[key]bool)
	names, _ := fs.Glob(files, "std/*.txt")
	for _, name := range names {
		text, _ := files.ReadFile(name)
		for k := range split(string(text)) {
			if seen[k] {
				t.Errorf("%s: a second entry for %s", name, k)
			}
			seen[k] = true
		}
	}
}

func TestOnlyFunctionsOfValuesArePure(t *testing.T) {
	for k, want := range map[key]Effect{
		{"strings", "", "Index"}: Pure,
		{"bytes", "", "Index"}:   Reads, // the bytes may change between two calls
		{"strings", "", "Split"}: Reads, // each call allocates its result
	} {
		if c := Lookup(stdFunc(t, k)); c.Effect != want || !c.Repeatable {
			t.Errorf("%s: effect %d, repeatable %t; want %d, true", k, c.Effect, c.Repeatable, want)
		}
	}
}

func TestOpenInterfacesHaveNoContract(t *testing.T) {
	if Lookup(stdFunc(t, key{"io", "Reader", "Read"})) != nil {
		t.Error("io.Reader.Read has a contract, but anyone can implement it")
	}
}

func BenchmarkLookup(b *testing.B) {
	fn := stdFunc(b, key{"strings", "", "Index"})
	for b.Loop() {
		Lookup(fn)
	}
}
