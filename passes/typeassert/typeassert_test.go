package typeassert_test

import (
	"testing"

	"golang.org/x/tools/go/analysis/analysistest"

	"github.com/absvet/absvet/passes/typeassert"
)

func Test(t *testing.T) { analysistest.Run(t, analysistest.TestData(), typeassert.Analyzer, "a") }
