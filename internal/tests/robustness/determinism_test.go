package robustness

import (
	"bytes"
	"encoding/gob"
	"fmt"
	"slices"
	"testing"

	"golang.org/x/tools/go/analysis/checker"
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
