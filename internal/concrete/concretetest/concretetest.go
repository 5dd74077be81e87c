// Package concretetest loads Go source into the executor, with the standard library, for tests.
package concretetest

import (
	"errors"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"os"
	osexec "os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"golang.org/x/tools/go/packages"

	"github.com/absvet/absvet/internal/concrete/code"
	"github.com/absvet/absvet/internal/concrete/exec"
	"github.com/absvet/absvet/internal/concrete/library"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/ir/lower"
	"github.com/absvet/absvet/internal/ir/lower/lowertest"
)

// Generous are limits for a program that is meant to finish.
var Generous = exec.Limits{Steps: 200_000_000, Cells: 50_000_000, Depth: 2000}

// std is what has been loaded of the standard library. Tests share it, for loading takes seconds.
var std = struct {
	sync.Mutex
	facts    map[string]*code.Fact
	importer types.Importer
}{facts: map[string]*code.Fact{}, importer: importer.ForCompiler(token.NewFileSet(), "gc", nil)}

// Facts returns the merged facts of packages of the standard library, as a driver would pass them on.
func Facts(imports []*types.Package) (*code.Fact, error) {
	std.Lock()
	defer std.Unlock()
	var missing []string
	for _, p := range imports {
		if std.facts[p.Path()] == nil && p != types.Unsafe {
			missing = append(missing, p.Path())
		}
	}
	if len(missing) > 0 {
		config := &packages.Config{Mode: packages.LoadAllSyntax, Env: append(os.Environ(), "CGO_ENABLED=0")}
		loaded, err := packages.Load(config, missing...)
		if err != nil {
			return nil, err
		}
		for p := range packages.Postorder(loaded) {
			if len(p.Errors) > 0 {
				return nil, errors.New(p.Errors[0].Error())
			}
			if std.facts[p.PkgPath] == nil && p.Types != types.Unsafe {
				std.facts[p.PkgPath] = code.Export(lower.Package(p.Fset, p.Types, p.Syntax, p.TypesInfo, p.TypesSizes), merged(p.Types.Imports()))
			}
		}
	}
	return merged(imports), nil
}

func merged(imports []*types.Package) *code.Fact {
	var facts []*code.Fact
	for _, p := range imports {
		if f := std.facts[p.Path()]; f != nil {
			facts = append(facts, f)
		}
	}
	return code.Merge(facts)
}

// A Package is source that may import the standard library.
type Package struct {
	Program *ir.Program
	Unit    *code.Encoded
	Imports *code.Fact

	earlier []string // the packages that were loaded with it
}

// Load lowers and encodes a file. The package's path is its name.
func Load(src string) (*Package, error) {
	return LoadLast([]lowertest.File{{Name: "p.go", Text: src}})
}

// LoadLast is Load for the last of several packages. Each may import those before it, as "./name", and gets their code from facts.
func LoadLast(sources ...[]lowertest.File) (*Package, error) {
	local := &localImporter{map[string]*types.Package{}}
	loader, facts, p := lowertest.NewLoader("amd64", local), map[*types.Package]*code.Fact{}, new(Package)
	for _, files := range sources {
		if p.Program != nil {
			pkg := p.Program.Pkg
			local.packages["./"+pkg.Path()], facts[pkg], p.earlier = pkg, code.Export(p.Program, p.Imports), append(p.earlier, pkg.Path())
		}
		prog, err := loader.Lower(files...)
		if err != nil {
			return nil, err
		}
		imported, err := Facts(slices.DeleteFunc(slices.Clone(prog.Pkg.Imports()), func(pkg *types.Package) bool { return facts[pkg] != nil }))
		if err != nil {
			return nil, err
		}
		all := []*code.Fact{imported}
		for _, pkg := range prog.Pkg.Imports() {
			if facts[pkg] != nil {
				all = append(all, facts[pkg])
			}
		}
		if p.Program, p.Unit, p.Imports = prog, code.Compact(prog), imported; len(all) > 1 {
			p.Imports = code.Merge(all)
		}
	}
	return p, nil
}

// A localImporter has some packages by their relative paths, and the standard library.
type localImporter struct{ packages map[string]*types.Package }

func (l *localImporter) Import(path string) (*types.Package, error) {
	if pkg := l.packages[path]; pkg != nil {
		return pkg, nil
	}
	std.Lock()
	defer std.Unlock()
	return std.importer.Import(path)
}

// Machine returns a machine for p that has the library and no world.
// It writes to out what print and println do, and what goes to the standard output and error.
func (p *Package) Machine(out *strings.Builder) *exec.Machine {
	lib := library.New()
	return exec.New(exec.Config{
		Own: []*code.Unit{p.Unit.Unit}, Open: p.Imports.Open, Variable: lib.Variable, WordBits: 64,
		Print: func(s string) { out.WriteString(s) },
		Library: func(name string) exec.Native {
			if name == "os.Exit" {
				return func(c *exec.Call) { c.Stop(exec.Exited, fmt.Sprint("with status ", c.Args[0].N)) }
			}
			if name != "os.File.Write" && name != "os.File.WriteString" {
				return lib.Native(name)
			}
			return func(c *exec.Call) {
				out.WriteString(c.TextOf(c.Args[1]).S)
				c.Return(c.Args[1].Length())
			}
		},
	})
}

// Main runs the function main of a package, and returns what it printed.
func (p *Package) Main(limits exec.Limits) (string, exec.End) {
	var out strings.Builder
	m, path := p.Machine(&out), p.Unit.Path
	initialised := -1
	end := m.Run(limits, func() {
		// A run starts anew when it meets a package that is not initialised.
		if initialised >= 0 {
			printed := out.String()[:initialised]
			out.Reset()
			out.WriteString(printed)
		}
		for _, earlier := range p.earlier {
			m.Initialise(earlier)
		}
		m.Initialise(path)
		initialised = out.Len()
		m.Call(m.Find(path, "main"))
	})
	if end.Why == exec.Returned && m.Partial(path) {
		end = exec.End{Why: exec.Unsupported, Detail: "a part of initialisation"}
	}
	if f := m.Top(); end.Why == exec.Unsupported && f != nil {
		end.Detail += " in " + f.Func.Name
	}
	if end.Why != exec.Returned && len(m.Incomplete) > 0 {
		end.Detail += fmt.Sprintf(" (initialisation: %v)", m.Incomplete)
	}
	return out.String(), end
}

// Instr returns the instruction at a spot in a function of unit.
func Instr(unit *code.Encoded, spot exec.Spot) *ir.Instr {
	for in := range unit.Sources[spot.Func.ID].Instructions() {
		if in.Index == spot.Index {
			return in
		}
	}
	return nil
}

// Agree fails the test unless a main package prints the same in the executor as it does when compiled.
func Agree(t *testing.T, src string) {
	t.Helper()
	file := filepath.Join(t.TempDir(), "main.go")
	if err := os.WriteFile(file, []byte(src), 0o666); err != nil {
		t.Fatal(err)
	}
	want, err := osexec.CommandContext(t.Context(), "go", "run", file).CombinedOutput()
	if err != nil {
		t.Fatalf("compiled: %v\n%s", err, want)
	}
	p, err := Load(src)
	if err != nil {
		t.Fatal(err)
	}
	got, end := p.Main(Generous)
	if end.Why != exec.Returned {
		t.Errorf("the run ended: %v %s %+v", end.Why, end.Detail, end.Panic)
	}
	gotLines, wantLines := strings.SplitAfter(got+"(end)", "\n"), strings.SplitAfter(string(want)+"(end)", "\n")
	for i, wrong := 0, 0; i < min(len(gotLines), len(wantLines)) && wrong < 10; i++ {
		if gotLines[i] != wantLines[i] {
			t.Errorf("line %d of the output is %q, and %q when compiled", i+1, gotLines[i], wantLines[i])
			wrong++
		}
	}
}

// AgreeOn runs Agree on each file that matches a pattern.
func AgreeOn(t *testing.T, pattern string) {
	files, err := filepath.Glob(pattern)
	if err != nil || len(files) == 0 {
		t.Fatalf("no file matches %s: %v", pattern, err)
	}
	for _, file := range files {
		t.Run(filepath.Base(file), func(t *testing.T) {
			src, err := os.ReadFile(file)
			if err != nil {
				t.Fatal(err)
			}
			Agree(t, string(src))
		})
	}
}
