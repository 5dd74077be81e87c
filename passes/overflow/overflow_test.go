package overflow_test

import (
	"testing"

	"golang.org/x/tools/go/analysis/analysistest"

	"github.com/absvet/absvet/internal/tests/suitetest"
	"github.com/absvet/absvet/passes"
)

func TestLikely(t *testing.T) {
	analysistest.Run(t, analysistest.TestData(), suitetest.Suspicions(t, "overflow"), "likely")
}

func TestPossible(t *testing.T) {
	analyzers, err := passes.Analyzers("-effort=0", "-suspicions", "-overflow", "-report=possible")
	if err != nil {
		t.Fatal(err)
	}
	analysistest.Run(t, analysistest.TestData(), analyzers[0], "possible")
}

func TestUnproven(t *testing.T) {
	analyzers, err := passes.Analyzers("-effort=0", "-suspicions", "-overflow", "-report=unproven")
	if err != nil {
		t.Fatal(err)
	}
	analysistest.Run(t, analysistest.TestData(), analyzers[0], "unproven")
}

func TestFix(t *testing.T) {
	analysistest.RunWithSuggestedFixes(t, analysistest.TestData(), suitetest.Suspicions(t, "overflow"), "fix")
}
