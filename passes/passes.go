// Package passes gives absvet's checks to any driver of go/analysis.
//
//	analyzers, err := passes.Analyzers("-report=possible", "-overflow=false")
//	if err != nil {
//		log.Fatal(err)
//	}
//	multichecker.Main(analyzers...)
//
// A driver that lists analyzers one by one can instead use the Analyzer
// variable of each package below this one, which has the default options.
// Do not mix the two in one run: each brings its own engine.
package passes

import (
	"fmt"
	"io"

	"golang.org/x/tools/go/analysis"

	"github.com/absvet/absvet/internal/driver/suite"
)

// Analyzers returns the checks that flags select, with the options that they
// set. The flags are those of go vet -vettool=absvet. The last analyzer, named
// absvet, reports internal faults and needless directives.
//
// The results of two calls share no state, and may run at the same time.
func Analyzers(flags ...string) ([]*analysis.Analyzer, error) {
	s := suite.New()
	s.Flags.SetOutput(io.Discard)
	if err := s.Flags.Parse(flags); err != nil {
		return nil, fmt.Errorf("absvet: %w", err)
	}
	if s.Flags.NArg() > 0 {
		return nil, fmt.Errorf("absvet: %q is not a flag", s.Flags.Arg(0))
	}
	checks, audit := s.Analyzers()
	return append(checks, audit), nil
}
