package negarg_test

import (
	"testing"

	"golang.org/x/tools/go/analysis/analysistest"

	"github.com/absvet/absvet/passes/negarg"
)

func Test(t *testing.T) { analysistest.Run(t, analysistest.TestData(), negarg.Analyzer, "a") }
