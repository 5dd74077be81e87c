package callgraph_test

import (
	"flag"
	"go/ast"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/cover"

	"github.com/absvet/absvet/internal/abstract/callgraph"
	"github.com/absvet/absvet/internal/abstract/pointsto"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/ir/lower"
)

var long = flag.Bool("long", false, "also check the coverage of the go command, which takes minutes")

// TestExecutedIsReachable runs programs with coverage on, and looks for each executed function in the graph.
func TestExecutedIsReachable(t *testing.T) {
	programs := []struct {
		pattern, covered string
		runs             []string
		dead             string // a function that the graph must not have
		long             bool
	}{
		{pattern: "./testdata/runtimecalls", covered: "./testdata/runtimecalls", runs: []string{""}, dead: ".never"},
		{
			pattern: "cmd/gofmt", covered: "cmd/gofmt,go/...,text/tabwriter,flag", dead: "go/ast.Print",
			runs: []string{"-s .", "-r a+b->b+a ../pointsto"},
		},
		{
			pattern: "cmd/go", covered: "cmd/...,go/...,encoding/json,encoding/hex,text/...,fmt,flag,regexp/...,sort,bufio,io/...,os/exec,context",
			dead: "go/ast.Print", long: true,
			runs: []string{"list -json -deps .", "env", "build -n .", "vet -n .", "test -n .", "mod graph", "help build"},
		},
	}
	for _, p := range programs {
		t.Run(filepath.Base(p.pattern), func(t *testing.T) {
			if p.long && !*long {
				t.Skip("needs -long")
			}
			t.Parallel()
			profiles := coverage(t, p.pattern, p.covered, p.runs)
			prog, roots := load(t, p.pattern)
			for _, algorithm := range []string{"andersen", "steensgaard"} {
				reachable := map[ast.Node]bool{}
				for _, fn := range callgraph.Build(prog, roots, pointsto.Config{Algorithm: algorithm}).Funcs {
					reachable[fn.Syntax] = true
					if algorithm == "andersen" && strings.HasSuffix(fn.Name, p.dead) {
						t.Errorf("%s is reachable", fn.Name)
					}
				}
				ran := executed(prog, profiles)
				for _, fn := range ran {
					if !reachable[fn.Syntax] {
						t.Errorf("%s: %s ran, but is not reachable", algorithm, fn.Name)
					}
				}
				if t.Logf("%s: %d functions ran", algorithm, len(ran)); len(ran) < 20 {
					t.Error("too few")
				}
			}
		})
	}
}

// coverage builds a program, runs it with each line of arguments, and returns its profiles by file name.
func coverage(t *testing.T, pattern, covered string, runs []string) map[string]*cover.Profile {
	dir := t.TempDir()
	exe, text := filepath.Join(dir, "program.exe"), filepath.Join(dir, "profile")
	run := func(name string, args ...string) {
		cmd := exec.Command(name, args...)
		cmd.Env = append(os.Environ(), "GOCOVERDIR="+dir)
		out, err := cmd.CombinedOutput()
		if err != nil {
			t.Fatalf("%v: %v\n%s", cmd, err, out)
		}
	}
	run("go", "build", "-o", exe, "-coverpkg", covered, pattern)
	for _, args := range runs {
		run(exe, strings.Fields(args)...)
	}
	run("go", "tool", "covdata", "textfmt", "-i", dir, "-o", text)
	profiles, err := cover.ParseProfiles(text)
	if err != nil {
		t.Fatal(err)
	}
	byName := map[string]*cover.Profile{}
	for _, p := range profiles {
		byName[p.FileName] = p
	}
	return byName
}

// executed returns the functions whose first block ran, one for each declaration or literal.
func executed(prog *lower.WholeProgram, profiles map[string]*cover.Profile) (ran []*ir.Func) {
	seen := map[ast.Node]bool{}
	for _, fn := range prog.Funcs {
		var body *ast.BlockStmt
		switch syntax := fn.Syntax.(type) {
		case *ast.FuncDecl:
			body = syntax.Body
		case *ast.FuncLit:
			body = syntax.Body
		}
		if body == nil || seen[fn.Syntax] || prog.Source(fn).Pkg == nil {
			continue
		}
		seen[fn.Syntax] = true
		start := prog.Fset.Position(body.Lbrace)
		profile := profiles[prog.Source(fn).Pkg.Pkg.Path()+"/"+filepath.Base(start.Filename)]
		if profile == nil {
			continue
		}
		first := slices.IndexFunc(profile.Blocks, func(b cover.ProfileBlock) bool {
			return b.StartLine > start.Line || b.StartLine == start.Line && b.StartCol >= start.Column
		})
		if first >= 0 && profile.Blocks[first].Count > 0 {
			ran = append(ran, fn)
		}
	}
	return ran
}
