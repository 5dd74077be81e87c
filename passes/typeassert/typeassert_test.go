package typeassert_test

import (
	"testing"

	"golang.org/x/tools/go/analysis/analysistest"

	"github.com/absvet/absvet/internal/tests/suitetest"
	"github.com/absvet/absvet/passes"
)

func Test(t *testing.T) {
	analysistest.Run(t, analysistest.TestData(), suitetest.Check(t, "typeassert"), "./a", "./reader")
}

// At this level, silence is a proof.
func TestProofs(t *testing.T) {
	suite, err := passes.Analyzers("-effort=0", "-suspicions", "-typeassert", "-report=unproven")
	if err != nil {
		t.Fatal(err)
	}
	analysistest.Run(t, analysistest.TestData(), suite[0], "./proved")
}
