package engine

import (
	"fmt"
	"go/ast"
	"go/types"
	"maps"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/absvet/absvet/internal/abstract/summary"
	"github.com/absvet/absvet/internal/abstract/suspect/lifetime"
	"github.com/absvet/absvet/internal/concrete/code"
	"github.com/absvet/absvet/internal/ir"
)

// A Fact is all that a package tells its importers. Drivers pass on the facts of
// direct imports alone, so it also has what they may need of indirect ones.
type Fact struct {
	// Packages has the package itself, and then the methods of the types that its declarations lead to.
	Packages []Exports
	Code     code.Fact // empty without a witness search
}

// Exports describes functions of one package.
type Exports struct {
	Path      string
	Summaries summary.Table
	Lifetimes []Lifetime // sorted by name
}

// A Lifetime is what a function closes, unlocks and puts in pools.
type Lifetime struct {
	Name    string // see summary.Name
	Summary lifetime.Encoded
}

// AFact marks Fact as an analysis.Fact.
func (*Fact) AFact() {}

func (f *Fact) String() string { return fmt.Sprintf("summaries of %d packages", len(f.Packages)) }

// Fact analyses as much of the package as its importers need.
func (s *Stages) Fact() *Fact {
	f := &Fact{Packages: []Exports{{Path: s.Program.Pkg.Path()}}}
	own := &f.Packages[0]
	s.Proofs.Crew.Do(
		func() { own.Summaries = s.exportSummaries() },
		func() { own.Lifetimes = s.exportLifetimes() },
		func() {
			if s.opts.Effort > 0 {
				s.guard("encoding its code", func() { f.Code = *code.Export(s.Program, s.imports.code) })
			}
		})
	f.Packages = append(f.Packages, s.imports.methodsBehind(s.Program.Pkg)...)
	return f
}

func (s *Stages) exportSummaries() summary.Table {
	exported := func(fn *ir.Func) bool {
		obj := fn.Object
		return obj != nil && obj.Exported() && obj.Pkg() == s.Program.Pkg && len(fn.Blocks) > 0 && !fn.Synthetic && !fn.Test
	}
	s.Suspicions.Search(exported)
	summaries := map[string]*summary.Summary{}
	for _, fn := range s.Program.Funcs {
		if !exported(fn) {
			continue
		}
		if sum := s.Suspicions.Summary(fn); sum != nil {
			summaries[summary.Name(fn.Object)] = sum
		}
	}
	return summary.NewTable(summaries)
}

func (s *Stages) exportLifetimes() (list []Lifetime) {
	for fn, sum := range s.lifetimes.Exported() {
		list = append(list, Lifetime{summary.Name(fn), sum})
	}
	slices.SortFunc(list, func(a, b Lifetime) int { return strings.Compare(a.Name, b.Name) })
	return list
}

// imports holds the facts of a package's direct imports.
type imports struct {
	exports map[string][]*Exports // by path; different imports may pass on different methods
	code    *code.Fact
}

func merge(facts []*Fact) imports {
	exports, units := map[string][]*Exports{}, make([]*code.Fact, len(facts))
	for i, f := range facts {
		for j := range f.Packages {
			exports[f.Packages[j].Path] = append(exports[f.Packages[j].Path], &f.Packages[j])
		}
		units[i] = &f.Code
	}
	return imports{exports, code.Merge(units)}
}

func (im imports) of(fn *types.Func) []*Exports {
	if fn.Pkg() == nil {
		return nil
	}
	return im.exports[fn.Pkg().Path()]
}

func (im imports) summary(fn *types.Func) *summary.Summary {
	for _, e := range im.of(fn) {
		if sum := e.Summaries.Lookup(fn); sum != nil { //absvet:ignore negarg a table holds only what NewTable has written
			return sum
		}
	}
	return nil
}

func (im imports) lifetime(fn *types.Func) lifetime.Encoded {
	for _, e := range im.of(fn) {
		if i, ok := slices.BinarySearchFunc(e.Lifetimes, summary.Name(fn), func(l Lifetime, name string) int { return strings.Compare(l.Name, name) }); ok {
			return e.Lifetimes[i].Summary
		}
	}
	return nil
}

// methodsBehind returns the methods of other packages that an importer of pkg can call without importing those.
func (im imports) methodsBehind(pkg *types.Package) (behind []Exports) {
	reached := typesBehind(pkg)
	for _, path := range slices.Sorted(maps.Keys(reached)) {
		left := reached[path]
		for _, e := range im.exports[path] {
			part := Exports{Path: path, Summaries: e.Summaries.Methods(func(owner string) bool { return left[owner] })}
			for _, l := range e.Lifetimes {
				if _, ok := slices.BinarySearch(part.Summaries.Names, l.Name); ok {
					part.Lifetimes = append(part.Lifetimes, l)
				}
			}
			for _, name := range part.Summaries.Names {
				owner, _, _ := strings.Cut(name, ".")
				delete(left, owner)
			}
			if len(part.Summaries.Names) > 0 {
				behind = append(behind, part)
			}
		}
	}
	return behind
}

// typesBehind returns, by package, the names of the foreign types that the exported declarations of pkg lead to.
func typesBehind(pkg *types.Package) map[string]map[string]bool {
	reached, seen := map[string]map[string]bool{}, map[types.Type]bool{}
	var work []types.Type
	for _, name := range pkg.Scope().Names() {
		if obj := pkg.Scope().Lookup(name); obj.Exported() {
			work = append(work, obj.Type())
		}
	}
	for i := 0; i < len(work); i++ {
		ir.WalkType(work[i], seen, func(t types.Type) bool {
			switch t := t.(type) {
			case *types.Struct:
				for field := range t.Fields() {
					if field.Exported() || field.Embedded() {
						work = append(work, field.Type())
					}
				}
				return false
			case *types.Named:
				if home := t.Obj().Pkg(); home != nil && home != pkg {
					if reached[home.Path()] == nil {
						reached[home.Path()] = map[string]bool{}
					}
					reached[home.Path()][t.Obj().Name()] = true
				}
				for method := range t.Origin().Methods() {
					if method.Exported() {
						work = append(work, method.Type())
					}
				}
			}
			return true
		})
	}
	return reached
}

// importedFacts returns the facts of the direct imports, which are those that all drivers pass on.
func importedFacts(pass *analysis.Pass) (facts []*Fact) {
	seen := map[*types.Package]bool{}
	for _, pkg := range directImports(pass) {
		if fact := new(Fact); !seen[pkg] && pass.ImportPackageFact(pkg, fact) {
			seen[pkg], facts = true, append(facts, fact)
		}
	}
	return facts
}

// directImports returns the packages that the package's own files import.
// Those that only its tests import are left out, or tests would change what is known of other code.
func directImports(pass *analysis.Pass) []*types.Package {
	var own, all []*types.Package
	for _, file := range pass.Files {
		for _, spec := range file.Imports {
			if name := pass.TypesInfo.PkgNameOf(spec); name != nil {
				if all = append(all, name.Imported()); !isTest(pass, file) {
					own = append(own, name.Imported())
				}
			}
		}
	}
	if own == nil {
		return all
	}
	return own
}

// importable reports whether some package may import this one: it is neither a command nor an external test.
func importable(pass *analysis.Pass) bool {
	external := strings.HasSuffix(pass.Pkg.Name(), "_test") && !slices.ContainsFunc(pass.Files, func(f *ast.File) bool { return !isTest(pass, f) })
	return pass.Pkg.Name() != "main" && !external
}

func isTest(pass *analysis.Pass, file *ast.File) bool {
	return strings.HasSuffix(pass.Fset.File(file.FileStart).Name(), "_test.go")
}
