package nilderef_test

import (
	"testing"

	"golang.org/x/tools/go/analysis/analysistest"

	"github.com/absvet/absvet/internal/tests/suitetest"
)

func Test(t *testing.T) {
	analysistest.Run(t, analysistest.TestData(), suitetest.Check(t, "nilderef"), "a", "a/internal/own")
}
