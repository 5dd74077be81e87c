package constcond_test

import (
	"testing"

	"golang.org/x/tools/go/analysis/analysistest"

	"github.com/absvet/absvet/passes"
	"github.com/absvet/absvet/passes/constcond"
)

func TestLikely(t *testing.T) {
	analysistest.Run(t, analysistest.TestData(), constcond.Analyzer, "likely")
}

func TestPossible(t *testing.T) {
	analyzers, err := passes.Analyzers("-constcond", "-report=possible")
	if err != nil {
		t.Fatal(err)
	}
	analysistest.Run(t, analysistest.TestData(), analyzers[0], "possible")
}
