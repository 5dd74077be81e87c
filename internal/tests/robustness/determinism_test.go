package robustness

import (
	"bytes"
	"encoding/gob"
	"fmt"
	"runtime"
	"slices"
	"testing"

	"golang.org/x/tools/go/analysis/checker"

	"github.com/absvet/absvet/internal/engine"
)

// TestDeterminism analyses the same packages one at a time and all at once, and
// compares findings and facts. Under -race it also tests that packages share no state.
func TestDeterminism(t *testing.T) {
	patterns := []string{"container/list", "math/bits", "unicode/utf8", "unicode/utf16", "cmp", "crypto/internal/boring/sig", "image/color"}
	if *long {
		patterns = []string{"go/parser", "text/template", "encoding/json", "regexp", "archive/zip"}
	}
	for _, context := range []string{"selective", "functional", "callstring"} {
		var first []string
		for _, sequential := range []bool{true, false, false} {
			// Loading again changes addresses and positions, as another process would.
			graph := analyze(t, load(t, nil, patterns...), &checker.Options{Sequential: sequential}, "-report=unproven", "-context="+context)
			got := append(findings(graph), facts(t, graph)...)
			if first == nil {
				first = got
			}
			if len(got) == 0 || len(got) != len(first) {
				t.Fatalf("-context=%s: %d findings and facts, but at first %d", context, len(got), len(first))
			}
			for i := range got {
				if got[i] != first[i] {
					t.Fatalf("-context=%s: got\n%.500s\nbut at first\n%.500s", context, got[i], first[i])
				}
			}
		}
	}
}

// TestCores analyses a package that is large enough for a crew, on one core and on several.
func TestCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	var results [][]string
	for _, cores := range []int{1, 4} {
		runtime.GOMAXPROCS(cores)
		pkgs := load(t, nil, "go/printer")
		pkgs[0].Imports = nil // to spare the time of their analysis
		graph := analyze(t, pkgs, nil, "-report=unproven")
		requireNoFault(t, graph)
		for action := range graph.All() {
			if r, ok := action.Result.(*engine.Result); ok && int(r.Proofs.Crew) != cores {
				t.Fatalf("the package has a crew of %d on %d cores", r.Proofs.Crew, cores)
			}
		}
		results = append(results, append(findings(graph), facts(t, graph)...))
	}
	if !slices.Equal(results[0], results[1]) {
		t.Error("the findings or the facts depend on the number of cores")
	}
}

// facts returns the encoding of each package fact, sorted.
func facts(t *testing.T, graph *checker.Graph) []string {
	var all []string
	for action := range graph.All() {
		for _, fact := range action.AllPackageFacts() {
			if fact.Package != action.Package.Types {
				continue
			}
			var encoded bytes.Buffer
			if err := gob.NewEncoder(&encoded).Encode(fact.Fact); err != nil {
				t.Fatal(err)
			}
			all = append(all, fmt.Sprintf("%s %T %x", fact.Package.Path(), fact.Fact, encoded.Bytes()))
		}
	}
	slices.Sort(all)
	return all
}
