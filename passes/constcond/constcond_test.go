package constcond_test

import (
	"testing"

	"golang.org/x/tools/go/analysis/analysistest"

	"github.com/absvet/absvet/internal/tests/suitetest"
	"github.com/absvet/absvet/passes"
)

func TestLikely(t *testing.T) {
	analysistest.Run(t, analysistest.TestData(), suitetest.Suspicions(t, "constcond"), "likely")
}

func TestPossible(t *testing.T) {
	analyzers, err := passes.Analyzers("-suspicions", "-constcond", "-report=possible")
	if err != nil {
		t.Fatal(err)
	}
	analysistest.Run(t, analysistest.TestData(), analyzers[0], "possible")
}
