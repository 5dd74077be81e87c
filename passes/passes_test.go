package passes_test

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/analysistest"

	"github.com/absvet/absvet/passes"
)

func ExampleAnalyzers() {
	analyzers, err := passes.Analyzers("-effort=0", "-suspicions", "-bounds", "-divzero", "-report=possible")
	fmt.Println(analyzers, analysis.Validate(analyzers), err)
	// Output: [bounds divzero absvet] <nil> <nil>
}

func TestBadFlags(t *testing.T) {
	for flag, want := range map[string]string{
		"-report=loud": "want sure, likely",
		"-bonds":       "not defined",
		"-bounds=2":    "want true or false",
		"bounds":       "not a flag",
	} {
		if _, err := passes.Analyzers(flag); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want an error with %q", flag, err, want)
		}
	}
}

func TestSuitesShareNoOptions(t *testing.T) {
	for _, level := range []string{"unproven", "sure"} {
		analyzers, err := passes.Analyzers("-divzero", "-report="+level)
		if err != nil {
			t.Fatal(err)
		}
		t.Run(level, func(t *testing.T) {
			t.Parallel() // so both suites exist before either runs
			analysistest.Run(t, analysistest.TestData(), analyzers[0], level)
		})
	}
}
