package witness_test

import (
	"go/types"
	"os"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"github.com/absvet/absvet/internal/concrete/concretetest"
	"github.com/absvet/absvet/internal/concrete/witness"
	"github.com/absvet/absvet/internal/driver/cli/gotest"
	"github.com/absvet/absvet/internal/ir"
	"github.com/absvet/absvet/internal/verdict"
)

// subjectOf takes every check and call of src for unproved.
func subjectOf(t *testing.T, src string) witness.Subject {
	t.Helper()
	p, err := concretetest.Load(src)
	if err != nil {
		t.Fatal(err)
	}
	return witness.Subject{
		Program: p.Program, Imports: p.Imports, Effort: 1,
		Unproved: func(_ *ir.Func, in *ir.Instr) bool {
			return in.Op == ir.OpCheck || in.Op == ir.OpCall || in.Op == ir.OpClose
		},
		NoReturn: func(*types.Func) bool { return false },
		Admits:   func(*ir.Func, []witness.Measure) bool { return true },
	}
}

// search returns the best witness on each line.
func search(t *testing.T, src string) (map[int]*witness.Witness, verdict.Search) {
	t.Helper()
	subject := subjectOf(t, src)
	found, stats := witness.Search(subject)
	lines := map[int]*witness.Witness{}
	for _, w := range found {
		if line := subject.Program.Fset.Position(w.Instr.Pos).Line; lines[line] == nil || lines[line].Class == verdict.Misuse {
			lines[line] = w
		}
	}
	return lines, stats
}

func example(t *testing.T) string {
	t.Helper()
	src, err := os.ReadFile("testdata/p.go")
	if err != nil {
		t.Fatal(err)
	}
	return string(src)
}

func TestClassesAndCalls(t *testing.T) {
	src := example(t)
	found, stats := search(t, src)
	for i, line := range strings.Split(src, "\n") {
		code, comment, _ := strings.Cut(line, " // ")
		class, call, marked := strings.Cut(comment, ": ")
		switch w := found[i+1]; {
		case !marked && w != nil && w.Class != verdict.Misuse:
			t.Errorf("line %d: %s\nhas the witness %s (%s)", i+1, line, w.Call, w.Class)
		case marked && w == nil:
			t.Errorf("line %d: %s\nhas no witness", i+1, code)
		case marked && (w.Class != verdict.Class(class) || !strings.Contains(w.Call, call) || len(w.Assumes) > 0):
			t.Errorf("line %d: %s\nhas the witness %s (%s, assuming %q)", i+1, line, w.Call, w.Class, w.Assumes)
		}
	}
	for why := range stats.Ends {
		if strings.HasPrefix(why, "fault") {
			t.Errorf("a run ended with a %s", why)
		}
	}
}

func TestWitnessesFailWhenCompiled(t *testing.T) {
	src, dir := example(t), t.TempDir()
	for name, text := range map[string]string{"go.mod": "module p\n\ngo 1.26\n", "p.go": src} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	found, _ := search(t, src)
	var tests []gotest.Test
	for line, w := range found {
		tests = append(tests, gotest.Test{File: filepath.Join(dir, "line"+strconv.Itoa(line)+"_test.go"), Source: w.Test(), FailsIn: "p.go", Line: line})
	}
	outcomes, err := gotest.Run(tests, nil)
	if err != nil {
		t.Fatal(err)
	}
	for _, test := range tests {
		if outcome := outcomes[test.File]; !outcome.Reproduced {
			t.Errorf("line %d: %s\n%s", test.Line, outcome.Text, test.Source)
		}
	}
}

func calls(found map[int]*witness.Witness) map[int]string {
	texts := map[int]string{}
	for line, w := range found {
		texts[line] = w.Call
	}
	return texts
}

func TestSearchRepeats(t *testing.T) {
	first, stats := search(t, example(t))
	second, again := search(t, example(t))
	if !reflect.DeepEqual(calls(first), calls(second)) || !reflect.DeepEqual(stats, again) {
		t.Errorf("two searches differ:\n%v %v\n%v %v", calls(first), stats, calls(second), again)
	}
}

func TestUnrelatedCodeChangesNoWitness(t *testing.T) {
	before, _ := search(t, example(t))
	after, _ := search(t, example(t)+"\nfunc Another(s string, n int) string { return s[n:] + s[:2] }\n")
	for line, call := range calls(before) {
		if calls(after)[line] != call {
			t.Errorf("line %d: %s became %s", line, call, calls(after)[line])
		}
	}
}

func TestTheWorldIsAStandIn(t *testing.T) {
	dir := t.TempDir()
	kept := filepath.Join(dir, "kept")
	if err := os.WriteFile(kept, []byte("a secret"), 0o666); err != nil {
		t.Fatal(err)
	}
	found, _ := search(t, `package p

import ("os"; "os/exec")

func Touch() byte {
	text, _ := os.ReadFile(`+strconv.Quote(kept)+`)
	os.Remove(`+strconv.Quote(kept)+`)
	os.WriteFile(`+strconv.Quote(kept+"2")+`, text, 0o666)
	exec.Command("touch", `+strconv.Quote(kept+"3")+`).Run()
	os.Setenv("P_TOUCHED", "yes")
	return text[4]
}
`)
	if w := found[11]; w == nil || len(w.Assumes) == 0 {
		t.Errorf("want a witness that assumes a short file, got %+v", w)
	}
	if entries, _ := os.ReadDir(dir); len(entries) != 1 || entries[0].Name() != "kept" || os.Getenv("P_TOUCHED") != "" {
		t.Errorf("the search has touched the host: %v", entries)
	}
}
