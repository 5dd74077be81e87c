package soundness

import (
	"fmt"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"
	"golang.org/x/tools/txtar"

	"github.com/absvet/absvet/internal/config"
	"github.com/absvet/absvet/internal/engine"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/lower"
	"github.com/absvet/absvet/internal/verdict"
)

// trapMain prints the file and line at which each trap panics, and the check that should say so.
const trapMain = `
func main() {
	for _, trap := range traps {
		func() {
			defer func() {
				message, check := fmt.Sprint(recover()), "none"
				for part, name := range map[string]string{
					"nil pointer": "nilderef", "nil map": "nilderef", "out of range": "bounds", "divide": "divzero",
					"negative": "negarg", "conversion": "typeassert",
				} {
					if strings.Contains(message, part) {
						check = name
					}
				}
				for depth := 2; ; depth++ {
					if pc, file, line, _ := runtime.Caller(depth); !strings.HasPrefix(runtime.FuncForPC(pc).Name(), "runtime.") {
						fmt.Printf("%s:%d:%s\n", filepath.Base(file), line, check)
						return
					}
				}
			}()
			trap()
		}()
	}
}
`

// TestTraps covers what the grammar does not reach, and every wrong proof that
// has been found. Each file in the archives of testdata/traps is a package, less its
// package clause. If a line says that it panics, it does when the compiled Main
// runs, and under no options may it be proved. Other files are there to be imported.
func TestTraps(t *testing.T) {
	dir, marked := writeTraps(t)
	cmd := exec.CommandContext(t.Context(), "go", "run", ".")
	cmd.Dir, cmd.Stderr = dir, os.Stderr
	output, err := cmd.Output()
	if err != nil {
		t.Fatal(err)
	}
	traps := strings.Fields(string(output))
	for i, line := range marked {
		if !strings.HasPrefix(traps[i], line+":") {
			t.Errorf("%s should panic, but got %s", line, traps[i])
		}
	}

	pkgs, err := packages.Load(&packages.Config{Mode: packages.LoadSyntax, Dir: dir}, "./...")
	if err != nil {
		t.Fatal(err)
	}
	var progs []*ir.Program
	for pkg := range packages.Postorder(pkgs) {
		if strings.HasPrefix(pkg.PkgPath, "traps/") {
			progs = append(progs, lower.Package(pkg.Fset, pkg.Types, pkg.Syntax, pkg.TypesInfo, pkg.TypesSizes))
		}
	}
	proved := make(map[string]config.Options)
	for _, opts := range everyOption() {
		reported := reportedLines(t, analyze(progs, opts))
		for _, line := range traps {
			if _, seen := proved[line]; !seen && !reported[line] {
				proved[line] = opts
				t.Errorf("%s panics, but is proved with %+v", line, opts)
			}
		}
	}
}

// everyOption returns the defaults, and each domain with each context strategy, the other options taking turns.
func everyOption() []config.Options {
	all := []config.Options{config.Default()}
	for _, domain := range domains {
		for _, context := range contexts {
			opts := config.Default()
			opts.Domain, opts.Context = domain, context
			opts.PointsTo, opts.Fields = pointsTo[len(all)%len(pointsTo)], fields[len(all)/2%len(fields)]
			all = append(all, opts)
		}
	}
	return all
}

func reportedLines(t *testing.T, results []*engine.Result) map[string]bool {
	lines := make(map[string]bool)
	for _, result := range results {
		for _, fault := range result.Stats.Faults {
			t.Errorf("fault: %v", fault)
		}
		for _, check := range checks {
			for _, v := range result.Verdicts(check, verdict.Unproven) {
				pos := result.Program.Fset.Position(v.Pos)
				lines[fmt.Sprintf("%s:%d:%s", filepath.Base(pos.Filename), pos.Line, check)] = true
			}
		}
	}
	return lines
}

// writeTraps makes a module of the traps, and returns the lines that should panic.
func writeTraps(t *testing.T) (dir string, lines []string) {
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
				fmt.Fprintf(&imports, "import %q\n", "traps/"+name)
				fmt.Fprintf(&table, "%s.Main,\n", name)
			}
		}
	}
	main := fmt.Sprintf("package main\nimport (\"fmt\"; \"path/filepath\"; \"runtime\"; \"strings\")\n%svar traps = []func(){\n%s}%s", &imports, &table, trapMain)
	module.Files = append(module.Files, txtar.File{Name: "main.go", Data: []byte(main)})
	fsys, err := txtar.FS(module)
	if err != nil {
		t.Fatal(err)
	}
	dir = t.TempDir()
	if err := os.CopyFS(dir, fsys); err != nil {
		t.Fatal(err)
	}
	return dir, lines
}
