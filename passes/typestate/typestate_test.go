package typestate_test

import (
	"testing"

	"golang.org/x/tools/go/analysis/analysistest"

	"github.com/absvet/absvet/passes"
	"github.com/absvet/absvet/passes/typestate"
)

func TestLikely(t *testing.T) {
	analysistest.Run(t, analysistest.TestData(), typestate.Analyzer, "channels", "methods", "mutexes", "closers", "client")
}

func TestPossible(t *testing.T) {
	analyzers, err := passes.Analyzers("-typestate", "-report=possible")
	if err != nil {
		t.Fatal(err)
	}
	analysistest.Run(t, analysistest.TestData(), analyzers[0], "audit")
}
