package bounds_test

import (
	"testing"

	"golang.org/x/tools/go/analysis/analysistest"

	"github.com/absvet/absvet/passes/bounds"
)

func Test(t *testing.T) { analysistest.Run(t, analysistest.TestData(), bounds.Analyzer, "a") }
