package deadstore_test

import (
	"testing"

	"golang.org/x/tools/go/analysis/analysistest"

	"github.com/absvet/absvet/passes"
	"github.com/absvet/absvet/passes/deadstore"
)

func TestLikely(t *testing.T) {
	analysistest.Run(t, analysistest.TestData(), deadstore.Analyzer, "likely")
}

func TestPossible(t *testing.T) {
	analyzers, err := passes.Analyzers("-deadstore", "-report=possible")
	if err != nil {
		t.Fatal(err)
	}
	analysistest.Run(t, analysistest.TestData(), analyzers[0], "possible")
}
