package exec_test

import (
	"flag"
	"fmt"
	"go/build"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/absvet/absvet/internal/concrete/concretetest"
	"github.com/absvet/absvet/internal/concrete/exec"
	"github.com/absvet/absvet/internal/ir/lower/lowertest"
)

var (
	long   = flag.Bool("long", false, "run the programs of Go's test directory")
	corpus = flag.String("corpus", filepath.Join(build.Default.GOROOT, "test"), "Go's test directory")
)

// A result is how a program of the corpus fared.
type result string

const (
	agrees      result = "agree"
	disagrees   result = "disagree"
	unsupported result = "unsupported"
	overLimit   result = "over a limit"
)

// differences has the programs that are known to disagree, by what they ask for and do not get.
const differences = `
a collector: deferfin.go mallocfin.go stackobj.go stackobj3.go tinyfin.go typeparam/chans.go fixedbugs/issue15277.go
	fixedbugs/issue15281.go fixedbugs/issue24491b.go fixedbugs/issue27518b.go fixedbugs/issue32477.go
	fixedbugs/issue46725.go fixedbugs/issue54343.go fixedbugs/issue5493.go fixedbugs/issue57823.go typeparam/chansimp.go
positions in a traceback: devirtualization_nil_panics.go fixedbugs/bug347.go fixedbugs/bug348.go fixedbugs/issue14646.go
	fixedbugs/issue18149.go fixedbugs/issue22083.go fixedbugs/issue22662.go fixedbugs/issue27201.go fixedbugs/issue29504.go
	fixedbugs/issue33724.go fixedbugs/issue4562.go fixedbugs/issue5856.go fixedbugs/issue7690.go inline_literal.go
the compiler's addresses: nilptr.go zerosize.go fixedbugs/bug260.go
corners of reflect and fmt: recover.go typeparam/nested.go fixedbugs/issue31546.go fixedbugs/issue59411.go
a variable that go:linkname shares: fixedbugs/issue42401.go
the host's environment: env.go
the number of goroutines: goprint.go
a ticker that an initialiser starts: chan/nonblock.go
`

// TestCompilerTests runs the programs that were written to break the compiler and the runtime.
// Each must end normally and print its .out file, or else stop at something that the executor does not do.
func TestCompilerTests(t *testing.T) {
	if _, err := os.Stat(*corpus); err != nil || !*long {
		t.Skip("needs -long, and Go's test directory")
	}
	programs := runnable(t)
	counts, loaded := map[result]int{}, 0
	for _, name := range slices.Sorted(maps.Keys(programs)) {
		t.Run(strings.ReplaceAll(name, "/", "_"), func(t *testing.T) {
			path := filepath.Join(*corpus, name)
			p, err := concretetest.LoadLast(programs[name]...)
			if err != nil {
				t.Skip(err)
			}
			want, _ := os.ReadFile(strings.TrimSuffix(path, ".go") + ".out") // without one, it prints nothing
			r, detail := judge(p, string(want))
			loaded++
			counts[r]++
			if r == disagrees && !slices.Contains(strings.Fields(differences), name) {
				t.Errorf("%s: %s", r, detail)
			} else if r != agrees {
				t.Logf("%s: %s", r, detail)
			}
		})
	}
	t.Logf("%d programs, %d loaded: %v", len(programs), loaded, counts)
}

func judge(p *concretetest.Package, want string) (result, string) {
	got, end := p.Main(exec.Limits{Steps: 100_000_000, Cells: 20_000_000, Depth: 20_000})
	detail := fmt.Sprint(end.Why, " ", end.Detail)
	switch end.Why {
	case exec.Unsupported:
		if !strings.HasPrefix(want, got) {
			break
		}
		return unsupported, detail
	case exec.OutOfSteps, exec.OutOfMemory, exec.TooDeep:
		return overLimit, detail
	case exec.Returned, exec.Exited:
		if got == want && (end.Why == exec.Returned || strings.HasPrefix(end.Detail, "with status 0")) {
			return agrees, ""
		}
	case exec.Panicked:
		detail += end.Panic.Text
		for _, spot := range end.Panic.Stack[:min(len(end.Panic.Stack), 3)] {
			if detail += " < " + spot.Func.Name; spot.Func.Own {
				detail += fmt.Sprint(":", p.Program.Fset.Position(concretetest.Instr(p.Unit, spot).Pos).Line)
			}
		}
	}
	return disagrees, fmt.Sprintf("%s, and printed %.200q", detail, got)
}

// A program is the files of its packages, each after those that it imports.
type program [][]lowertest.File

// runnable returns the programs that are for this platform and take no flags or arguments, and loads what they import.
func runnable(t *testing.T) map[string]program {
	context := build.Default
	context.CgoEnabled = false
	programs, imports := map[string]program{}, map[string]*types.Package{}
	err := fs.WalkDir(os.DirFS(*corpus), ".", func(name string, d fs.DirEntry, err error) error {
		if filepath.Ext(name) == ".dir" {
			return fs.SkipDir
		}
		path := filepath.Join(*corpus, name)
		if ok, _ := context.MatchFile(filepath.Split(path)); err != nil || d.IsDir() || !ok {
			return err
		}
		src, err := os.ReadFile(path)
		switch first, _, _ := strings.Cut(string(src), "\n"); first {
		case "// run":
			programs[name] = read(t, imports, path)
		case "// rundir":
			files, _ := filepath.Glob(strings.TrimSuffix(path, ".go") + ".dir/*.go") // the pattern is valid
			// The executor leaves test files out.
			if !slices.ContainsFunc(files, func(file string) bool { return strings.HasSuffix(file, "_test.go") }) {
				programs[name] = read(t, imports, files...)
			}
		}
		return err
	})
	if err == nil {
		_, err = concretetest.Facts(slices.Collect(maps.Values(imports)))
	}
	if err != nil {
		t.Fatal(err)
	}
	return programs
}

// read groups files by their packages, and notes what they import of the standard library.
func read(t *testing.T, imports map[string]*types.Package, paths ...string) (p program) {
	var names []string
	for _, path := range paths {
		src, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, src, parser.ImportsOnly)
		if err != nil {
			t.Fatal(err)
		}
		for _, spec := range file.Imports {
			imported := strings.Trim(spec.Path.Value, "\"`")
			if _, err := os.Stat(filepath.Join(build.Default.GOROOT, "src", imported)); err == nil && imported != "unsafe" && imported[0] != '.' {
				imports[imported] = types.NewPackage(imported, "")
			}
		}
		if !slices.Contains(names, file.Name.Name) {
			names, p = append(names, file.Name.Name), append(p, nil)
		}
		i := slices.Index(names, file.Name.Name)
		p[i] = append(p[i], lowertest.File{Name: filepath.Base(path), Text: string(src)})
	}
	return p
}
