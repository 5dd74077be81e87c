package typeassert_test

import (
	"testing"

	"golang.org/x/tools/go/analysis/analysistest"

	"github.com/absvet/absvet/passes"
	"github.com/absvet/absvet/passes/typeassert"
)

func Test(t *testing.T) {
	analysistest.Run(t, analysistest.TestData(), typeassert.Analyzer, "./a", "./reader")
}

// At this level, silence is a proof.
func TestProofs(t *testing.T) {
	suite, err := passes.Analyzers("-typeassert", "-report=unproven")
	if err != nil {
		t.Fatal(err)
	}
	analysistest.Run(t, analysistest.TestData(), suite[0], "./proved")
}
