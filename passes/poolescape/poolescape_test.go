package poolescape_test

import (
	"testing"

	"golang.org/x/tools/go/analysis/analysistest"

	"github.com/absvet/absvet/passes/poolescape"
)

func Test(t *testing.T) {
	analysistest.Run(t, analysistest.TestData(), poolescape.Analyzer, "pools", "client")
}
