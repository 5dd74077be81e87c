package typestate_test

import (
	"testing"

	"golang.org/x/tools/go/analysis/analysistest"

	"github.com/absvet/absvet/internal/tests/suitetest"
	"github.com/absvet/absvet/passes"
)

func TestLikely(t *testing.T) {
	analysistest.Run(t, analysistest.TestData(), suitetest.Suspicions(t, "typestate"), "channels", "methods", "mutexes", "closers", "client")
}

func TestPossible(t *testing.T) {
	analyzers, err := passes.Analyzers("-effort=0", "-suspicions", "-typestate", "-report=possible")
	if err != nil {
		t.Fatal(err)
	}
	analysistest.Run(t, analysistest.TestData(), analyzers[0], "audit")
}

// At this level, silence is a proof.
func TestProofs(t *testing.T) {
	analysistest.Run(t, analysistest.TestData(), suitetest.Check(t, "typestate", "-effort=0", "-report=unproven"), "proved")
}
