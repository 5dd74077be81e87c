// Package suitetest configures one check for a test.
package suitetest

import (
	"testing"

	"golang.org/x/tools/go/analysis"

	"github.com/absvet/absvet/passes"
)

// Check returns the analyzer of one check, with these flags.
func Check(t *testing.T, name string, flags ...string) *analysis.Analyzer {
	t.Helper()
	analyzers, err := passes.Analyzers(append([]string{"-" + name}, flags...)...)
	if err != nil {
		t.Fatal(err)
	}
	return analyzers[0]
}

// Suspicions is Check without the witness search, and with strong suspicions as likely findings.
func Suspicions(t *testing.T, name string, flags ...string) *analysis.Analyzer {
	t.Helper()
	return Check(t, name, append([]string{"-effort=0", "-suspicions"}, flags...)...)
}
