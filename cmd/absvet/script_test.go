package main

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

var (
	drivers    = flag.Bool("drivers", false, "also run the scripts that need custom-gcl, pre-commit and nvim on the PATH, and install absvet")
	previousGo = flag.String("previousgo", "", "the GOROOT of Go 1.25, for one of those scripts")
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"absvet": main, "cacheprog": cacheProg})
}

func TestScripts(t *testing.T) { runScripts(t, "script") }

func TestDrivers(t *testing.T) {
	if !*drivers {
		t.Skip("needs -drivers; .ci/run installs the programs")
	}
	runScripts(t, "drivers")
}

// runScripts runs the scripts in a folder of testdata. Few of them import the
// standard library, since each set of flags would analyse it anew.
func runScripts(t *testing.T, folder string) {
	root, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	tool, err := exec.LookPath("absvet")
	if err != nil {
		t.Fatal(err)
	}
	vars := []string{
		"ROOT=" + root, "PREVIOUS_GOROOT=" + *previousGo, "ABSVET=" + tool, "GOTOOLCHAIN=local", "GOPROXY=off", "GOFLAGS=-buildvcs=false",
		"GIT_CONFIG_NOSYSTEM=1", "GIT_ALLOW_PROTOCOL=file",
		"GIT_AUTHOR_NAME=test", "GIT_AUTHOR_EMAIL=test@example.com", "GIT_COMMITTER_NAME=test", "GIT_COMMITTER_EMAIL=test@example.com",
	}
	for _, name := range []string{"GOCACHE", "GOMODCACHE"} {
		value, err := exec.Command("go", "env", name).Output()
		if err != nil {
			t.Fatal(err)
		}
		vars = append(vars, name+"="+strings.TrimSpace(string(value)))
	}
	testscript.Run(t, testscript.Params{
		Dir: filepath.Join(root, "testdata", folder),
		Setup: func(env *testscript.Env) error {
			env.Vars = append(env.Vars, vars...)
			return nil
		},
		Condition: func(name string) (bool, error) {
			if name != "previousgo" {
				return false, fmt.Errorf("unknown condition %q", name)
			}
			return *previousGo != "", nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"cutshort": cutShort, "exits": exits, "findings": findings, "replace": replace, "sorted": sorted, "snapshot": snapshot,
		},
	})
}

// exits CODE PROGRAM ARG... runs a program, and wants that exit code.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	code := 0
	if err := ts.Exec(args[1], args[2:]...); err != nil {
		exit, ok := err.(*exec.ExitError)
		if !ok {
			ts.Fatalf("%v", err)
		}
		code = exit.ExitCode()
	}
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("exit code %d, want %s", code, args[0])
	}
}

// cutshort PROGRAM ARG... runs a program whose output goes to a closed pipe, as after head has exited.
func cutShort(ts *testscript.TestScript, _ bool, args []string) {
	r, w, err := os.Pipe()
	ts.Check(err)
	ts.Check(r.Close())
	defer w.Close()
	cmd := exec.Command(args[0], args[1:]...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = ts.MkAbs("."), w, w
	for _, name := range []string{"PATH", "HOME", "TMPDIR", "GOCACHE", "GOFLAGS", "GOTOOLCHAIN"} {
		cmd.Env = append(cmd.Env, name+"="+ts.Getenv(name))
	}
	if cmd.Run() == nil {
		ts.Fatalf("%s did not notice that the pipe is closed", args[0])
	}
}

// replace FILE OLD NEW replaces text everywhere. OLD and NEW may have the escapes of Go.
func replace(ts *testscript.TestScript, _ bool, args []string) {
	unescape := func(s string) string {
		s, err := strconv.Unquote(`"` + strings.ReplaceAll(s, `"`, `\"`) + `"`)
		ts.Check(err)
		return s
	}
	text, old := ts.ReadFile(args[0]), unescape(args[1])
	if !strings.Contains(text, old) {
		ts.Fatalf("%s has no %q", args[0], old)
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(strings.ReplaceAll(text, old, unescape(args[2]))), 0o666))
}

// sorted TARGET SOURCE... writes the lines of the sources in order, since go vet prints in none.
func sorted(ts *testscript.TestScript, _ bool, args []string) {
	var lines []string
	for _, source := range args[1:] {
		lines = slices.AppendSeq(lines, strings.Lines(ts.ReadFile(source)))
	}
	slices.Sort(lines)
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(strings.Join(lines, "")), 0o666))
}

// findings TARGET SOURCE writes the findings in any driver's output, in order,
// without their traces. It moves the check's name, which golangci-lint puts in front, to the end.
func findings(ts *testscript.TestScript, _ bool, args []string) {
	line := regexp.MustCompile(`(?m)^(\S+\.go:\d+:\d+: )(?:(\w+): )?([^\t].*?)(?: \[\S+\.go:\d+: .*\])?(?: \(absvet\))?$`)
	var found strings.Builder
	for _, m := range line.FindAllStringSubmatch(ts.ReadFile(args[1]), -1) {
		if m[2] != "" {
			m[3] += " (" + m[2] + ")"
		}
		found.WriteString(m[1] + m[3] + "\n")
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(found.String()), 0o666))
	sorted(ts, false, []string{args[0], args[0]})
}

// snapshot SOURCE TARGET copies the files of a folder, but not its git repository.
func snapshot(ts *testscript.TestScript, _ bool, args []string) {
	entries, err := os.ReadDir(args[0])
	ts.Check(err)
	ts.Check(os.MkdirAll(ts.MkAbs(args[1]), 0o777))
	for _, e := range entries {
		from, to := filepath.Join(args[0], e.Name()), filepath.Join(ts.MkAbs(args[1]), e.Name())
		if e.Name() == ".git" {
			continue
		} else if e.IsDir() {
			ts.Check(os.CopyFS(to, os.DirFS(from)))
		} else {
			ts.Check(os.WriteFile(to, []byte(ts.ReadFile(from)), 0o666))
		}
	}
}
