package uninit_test

import (
	"testing"

	"golang.org/x/tools/go/analysis/analysistest"

	"github.com/absvet/absvet/passes"
	"github.com/absvet/absvet/passes/uninit"
)

func TestLikely(t *testing.T) {
	analysistest.Run(t, analysistest.TestData(), uninit.Analyzer, "likely")
}

func TestPossible(t *testing.T) {
	analyzers, err := passes.Analyzers("-uninit", "-report=possible")
	if err != nil {
		t.Fatal(err)
	}
	analysistest.Run(t, analysistest.TestData(), analyzers[0], "possible")
}
