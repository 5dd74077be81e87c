package divzero_test

import (
	"testing"

	"golang.org/x/tools/go/analysis/analysistest"

	"github.com/absvet/absvet/passes/divzero"
)

func Test(t *testing.T) { analysistest.Run(t, analysistest.TestData(), divzero.Analyzer, "a") }
