package soundness

import (
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/analysis/checker"
	"golang.org/x/tools/go/packages"
	"golang.org/x/tools/txtar"

	"github.com/absvet/absvet/passes"
)

// trapMain runs each trap, and prints its panic as the runtime would.
const trapMain = `
func main() {
	for _, trap := range traps {
		func() {
			defer func() { fmt.Printf("panic: %v\n\n%s", recover(), debug.Stack()) }()
			trap()
		}()
	}
}
`

// A failure is the innermost line of a trap that is running when it panics, and the check that should say so.
type failure struct {
	line  string
	check string // empty if any will do, as for a panic inside the standard library
}

var (
	frame        = regexp.MustCompile(`(?m)^\t(\S+\.go:\d+)`)
	checkOfPanic = map[string]string{
		"nil pointer": "nilderef", "nil map": "nilderef", "index out of range": "bounds", "bounds out of range": "bounds",
		"divide": "divzero", "negative": "negarg", "len out of range": "negarg", "conversion": "typeassert",
	}
)

// failures runs the main package pkg of the module in dir, and returns its panics.
func failures(t *testing.T, dir, pkg string) (all []failure) {
	cmd := exec.CommandContext(t.Context(), "go", "run", "-trimpath", pkg)
	cmd.Dir = dir
	output, _ := cmd.CombinedOutput() // a trap that panics during initialisation ends its process
	for _, report := range strings.Split("\n"+string(output), "\npanic: ")[1:] {
		message, _, _ := strings.Cut(report, "\n")
		var f failure
		for part, name := range checkOfPanic {
			if strings.Contains(message, part) {
				f.check = name
			}
		}
		for _, match := range frame.FindAllStringSubmatch(report, -1) {
			if place := match[1]; strings.HasPrefix(place, "traps/") && !strings.HasPrefix(place, "traps/main.go") {
				f.line = path.Base(place)
				break
			} else if !strings.HasPrefix(place, "runtime/") && !strings.HasPrefix(place, "traps/") {
				f.check = ""
			}
		}
		all = append(all, f)
	}
	if all == nil {
		t.Fatalf("%s does not panic:\n%s", pkg, output)
	}
	return all
}

// TestTraps covers what the grammar does not reach, and wrong proofs that
// were once made. Each file in the archives of testdata/traps is a package, less its
// package clause. If a line says that it panics, it does when the compiled Main
// runs, or during initialisation if there is no Main, and under no options may it be proved. Other files are there to be imported.
func TestTraps(t *testing.T) {
	dir, mains, marked := writeTraps(t)
	var traps []failure
	for _, pkg := range mains {
		traps = append(traps, failures(t, dir, pkg)...)
	}
	for _, line := range marked {
		if !slices.ContainsFunc(traps, func(f failure) bool { return f.line == line }) {
			t.Errorf("%s should panic, but does not", line)
		}
	}

	pkgs, err := packages.Load(&packages.Config{Mode: packages.LoadSyntax | packages.NeedModule, Dir: dir}, "./...")
	if err != nil {
		t.Fatal(err)
	}
	for _, pkg := range pkgs {
		// The standard library has its contracts, and analysing it would take most of the time.
		maps.DeleteFunc(pkg.Imports, func(path string, _ *packages.Package) bool { return !strings.HasPrefix(path, "traps/") })
	}
	proved := make(map[failure]bool)
	for _, flags := range everyOption() {
		reported := reportedLines(t, pkgs, flags)
		for _, line := range traps {
			if !proved[line] && !reported[line] {
				proved[line] = true
				t.Errorf("%v panics, but is proved with %v", line, flags)
			}
		}
	}
}

// everyOption returns the flags for the defaults, and for each domain with each
// context strategy, the other options taking turns.
func everyOption() [][]string {
	all := [][]string{nil}
	for _, domain := range domains {
		for _, context := range contexts {
			all = append(all, []string{
				"-domain=" + domain, "-context=" + context,
				"-pointsto=" + pointsTo[len(all)%len(pointsTo)], "-fields=" + fields[len(all)/2%len(fields)],
			})
		}
	}
	return all
}

// reportedLines returns the operations that are not proved, each with its check and without.
func reportedLines(t *testing.T, pkgs []*packages.Package, flags []string) map[failure]bool {
	analyzers, err := passes.Analyzers(append(flags, "-report=unproven", "-effort=0")...)
	if err != nil {
		t.Fatal(err)
	}
	graph, err := checker.Analyze(analyzers, pkgs, nil)
	if err != nil {
		t.Fatal(err)
	}
	lines := make(map[failure]bool)
	for _, action := range graph.Roots {
		for _, d := range action.Diagnostics {
			pos := action.Package.Fset.Position(d.Pos)
			if strings.HasSuffix(d.Message, "(fault)") {
				t.Errorf("%s: %s", pos, d.Message)
			}
			line := fmt.Sprintf("%s:%d", filepath.Base(pos.Filename), pos.Line)
			lines[failure{line, action.Analyzer.Name}], lines[failure{line: line}] = true, true
		}
	}
	return lines
}

// writeTraps makes a module of the traps, and returns its main packages and the lines that should panic.
func writeTraps(t *testing.T) (dir string, mains, lines []string) {
	archives, _ := filepath.Glob("testdata/traps/*.txtar") // the pattern is well formed
	module := &txtar.Archive{Files: []txtar.File{{Name: "go.mod", Data: []byte("module traps\n\ngo 1.26\n")}}}
	var imports, table strings.Builder
	for _, archive := range archives {
		parsed, err := txtar.ParseFile(archive)
		if err != nil {
			t.Fatal(err)
		}
		for _, file := range parsed.Files {
			name := strings.TrimSuffix(file.Name, ".go")
			module.Files = append(module.Files, txtar.File{Name: path.Join(name, file.Name), Data: append([]byte("package "+name+"; "), file.Data...)})
			if before, _, ok := strings.Cut(string(file.Data), "// panics"); ok {
				lines = append(lines, fmt.Sprintf("%s:%d", file.Name, 1+strings.Count(before, "\n")))
				if !strings.Contains(string(file.Data), "func Main()") {
					main := fmt.Sprintf("package main; import _ %q; func main() {}", "traps/"+name)
					module.Files = append(module.Files, txtar.File{Name: path.Join(name, "run", "run.go"), Data: []byte(main)})
					mains = append(mains, "./"+path.Join(name, "run"))
					continue
				}
				fmt.Fprintf(&imports, "import %q\n", "traps/"+name)
				fmt.Fprintf(&table, "%s.Main,\n", name)
			}
		}
	}
	main := fmt.Sprintf("package main\nimport (\"fmt\"; \"runtime/debug\")\n%svar traps = []func(){\n%s}%s", &imports, &table, trapMain)
	module.Files = append(module.Files, txtar.File{Name: "main.go", Data: []byte(main)})
	fsys, err := txtar.FS(module)
	if err != nil {
		t.Fatal(err)
	}
	dir = t.TempDir()
	if err := os.CopyFS(dir, fsys); err != nil {
		t.Fatal(err)
	}
	return dir, append(mains, "."), lines
}
