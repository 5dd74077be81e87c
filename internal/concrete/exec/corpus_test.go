package exec_test

import (
	"bytes"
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
	fixedbugs/issue46725.go fixedbugs/issue54343.go fixedbugs/issue5493.go fixedbugs/issue57823.go
positions in a traceback: devirtualization_nil_panics.go fixedbugs/bug347.go fixedbugs/bug348.go fixedbugs/issue14646.go
	fixedbugs/issue18149.go fixedbugs/issue22083.go fixedbugs/issue22662.go fixedbugs/issue27201.go fixedbugs/issue29504.go
	fixedbugs/issue33724.go fixedbugs/issue4562.go fixedbugs/issue5856.go fixedbugs/issue7690.go
the compiler's addresses: nilptr.go zerosize.go fixedbugs/bug260.go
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
	names := runnable(t)
	counts, loaded := map[result]int{}, 0
	for _, name := range names {
		t.Run(strings.ReplaceAll(name, "/", "_"), func(t *testing.T) {
			path := filepath.Join(*corpus, name)
			src, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			p, err := concretetest.Load(string(src))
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
	t.Logf("%d programs, %d loaded: %v", len(names), loaded, counts)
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

// runnable returns the programs that are one file for this platform and take no arguments, and loads what they import.
func runnable(t *testing.T) (names []string) {
	context := build.Default
	context.CgoEnabled = false
	imports := map[string]*types.Package{}
	err := fs.WalkDir(os.DirFS(*corpus), ".", func(name string, d fs.DirEntry, err error) error {
		if filepath.Ext(name) == ".dir" {
			return fs.SkipDir
		}
		if err != nil || d.IsDir() || filepath.Ext(name) != ".go" {
			return err
		}
		path := filepath.Join(*corpus, name)
		src, err := os.ReadFile(path)
		if ok, _ := context.MatchFile(filepath.Split(path)); err != nil || !ok || !bytes.HasPrefix(src, []byte("// run\n")) {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, src, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, spec := range file.Imports {
			if path := strings.Trim(spec.Path.Value, "\"`"); path != "unsafe" && path != "C" {
				imports[path] = types.NewPackage(path, "")
			}
		}
		names = append(names, name)
		return nil
	})
	if err == nil {
		_, err = concretetest.Facts(slices.Collect(maps.Values(imports)))
	}
	if err != nil {
		t.Fatal(err)
	}
	return names
}
