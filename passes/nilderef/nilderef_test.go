package nilderef_test

import (
	"testing"

	"golang.org/x/tools/go/analysis/analysistest"

	"github.com/absvet/absvet/passes/nilderef"
)

func Test(t *testing.T) { analysistest.Run(t, analysistest.TestData(), nilderef.Analyzer, "a") }
