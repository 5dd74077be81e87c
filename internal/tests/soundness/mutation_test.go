package soundness

import (
	"encoding/json"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var mutate = flag.Bool("mutate", false, "break the analysis on purpose, one place at a time, and expect the generated programs to notice")

// A mutant replaces the first occurrence of some text in a package under internal/abstract.
type mutant struct{ name, pkg, old, new string }

var mutants = []mutant{
	{"addition never wraps", "machine", "&& m.staysInRange(s, op, x, y, a, b, t)", ""},
	{"less-or-equal is strict", "machine", "case in.Token == token.LEQ:", "case in.Token == token.LEQ:\n\t\ty = y.Plus(-1)"},
	{"conversion keeps the value", "state", "if Fits(r, from, to) {", "if true {"},
	{"remainder is below its dividend", "machine", "s.Assume(v.Plus(1), y, zone.Loose)", "s.Assume(v.Plus(1), x, zone.Loose)"},
	{"slicing ignores the low bound", "machine", "m.sub(s, hi, lo)", "m.sub(s, hi, term{})"},
	{"copy writes nothing", "machine", "case ir.OpCopyInto:\n\t\tm.clobber(s, in)", "case ir.OpCopyInto:"},
	{"pointers never alias", "state", "!pts.MayAlias(x.Origin, y.Origin)", "true"},
	{"unknown calls write nothing", "machine", "if writes.Anything && (", "if false && ("},
	{"a receive does not synchronise", "effects", "case ir.OpRecv, ir.OpSelect:\n\t\tset.Anything, set.Hidden = true, true", "case ir.OpRecv, ir.OpSelect:"},
	{"nothing recovers", "prove", "pr.pkg.mayRecover(f.Func.Func)", "false"},
	{"a join keeps the first nilness", "state", "x.Nil | y.Nil,", "x.Nil,"},
	{"escaping functions have known callers", "prove", "c.PointsTo.Escapes(fn)", "false"},
	{"a generic field is another field", "effects", "l&nameMask != o&nameMask", "true"},
	{"an instance is no function value", "pointsto", "fn.Sig.TypeParams().Len() > 0 ||", ""},
	{"tags tell functions apart", "pointsto", "types.IdenticalIgnoreTags(sig, fn.Sig)", "types.Identical(sig, fn.Sig)"},
	{"no method runs during initialisation", "machine", "early[g] = true", "early[g] = false"},
	{"high bits are a counter", "domain/zone", "0x5f3a_91c7_2e64_d80f", "3<<61 - 0x5eed"},
	{"a wrapper cannot fail", "prove", "len(fn.Blocks) == 0 || fn.Synthetic }", "len(fn.Blocks) == 0 }"},
	{"another package cannot fail", "prove", "len(fn.Blocks) == 0 || fn.Synthetic }", "fn.Synthetic }"},
}

// TestMutants shows that TestGenerated can fail.
func TestMutants(t *testing.T) {
	if !*mutate {
		t.Skip("needs -mutate")
	}
	for _, m := range mutants {
		t.Run(m.name, func(t *testing.T) {
			cmd := exec.CommandContext(t.Context(), "go", "test", "-vet=off", "-overlay="+m.overlay(t), "-run=TestGenerated",
				".", "-rapid.checks=5000", "-rapid.shrinktime=0s")
			output, err := cmd.CombinedOutput()
			caught := regexp.MustCompile(`failed after \d+ tests: \w+\.go.*`).Find(output)
			if caught == nil {
				t.Fatalf("not caught: %v\n%.2000s", err, output)
			}
			t.Logf("%.150s", caught)
		})
	}
}

// overlay returns a file for the go command's -overlay flag that applies the mutant.
func (m mutant) overlay(t *testing.T) string {
	original, src := m.find(t)
	dir := t.TempDir()
	mutated, overlay := filepath.Join(dir, "mutated.go"), filepath.Join(dir, "overlay.json")
	description, err := json.Marshal(map[string]map[string]string{"Replace": {original: mutated}})
	if err != nil {
		t.Fatal(err)
	}
	for name, data := range map[string]string{mutated: strings.Replace(src, m.old, m.new, 1), overlay: string(description)} {
		if err := os.WriteFile(name, []byte(data), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return overlay
}

// find returns the path and the text of the file that the mutant changes.
func (m mutant) find(t *testing.T) (path, src string) {
	dir, err := filepath.Abs(filepath.Join("../../abstract", m.pkg))
	if err != nil {
		t.Fatal(err)
	}
	entries, err := os.ReadDir(dir)
	for _, entry := range entries {
		path := filepath.Join(dir, entry.Name())
		if data, _ := os.ReadFile(path); strings.Contains(string(data), m.old) {
			return path, string(data)
		}
	}
	t.Fatalf("%s no longer has %q: %v", m.pkg, m.old, err)
	return "", ""
}

// TestMutantsApply keeps the list in step with the code between runs of TestMutants.
func TestMutantsApply(t *testing.T) {
	for _, m := range mutants {
		if _, src := m.find(t); strings.Replace(src, m.old, m.new, 1) == src {
			t.Errorf("%q changes nothing", m.name)
		}
	}
}
