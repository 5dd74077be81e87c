// Package golangci makes absvet a module plugin of golangci-lint.
//
// Importing the package registers the linter "absvet". Its settings are the
// flags of absvet without the dash:
//
//	settings:
//	  report: possible
//	  overflow: false
//	  noreturn: [example.com/log.Die]
//
// The files .custom-gcl.yml and .golangci.yml in the folder example are ready to copy.
package golangci

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/golangci/plugin-module-register/register"
	"golang.org/x/tools/go/analysis"

	"github.com/absvet/absvet/internal/driver/suite"
	"github.com/absvet/absvet/internal/engine/check"
)

func init() { register.Plugin("absvet", newPlugin) }

type plugin struct{ suite *suite.Suite }

func newPlugin(settings any) (register.LinterPlugin, error) {
	s := suite.New()
	// golangci-lint applies //nolint itself, and its nolintlint must see them in use.
	s.Env.HostNolint = true
	if err := configure(s.Flags, settings); err != nil {
		return nil, fmt.Errorf("absvet: %w", err)
	}
	return plugin{s}, nil
}

func (plugin) GetLoadMode() string { return register.LoadModeTypesInfo }

func (p plugin) BuildAnalyzers() ([]*analysis.Analyzer, error) {
	checks, audit := p.suite.Analyzers()
	all := append(checks, audit)
	for _, a := range all {
		foldTraces(a)
	}
	return all, nil
}

// foldTraces moves each trace into its message, because golangci-lint would
// make a separate issue of every step. It also drops the check's name, which golangci-lint puts in front.
func foldTraces(a *analysis.Analyzer) {
	run := a.Run
	a.Run = func(pass *analysis.Pass) (any, error) {
		folding := *pass
		folding.Report = func(d analysis.Diagnostic) {
			d.Message = strings.TrimSuffix(d.Message, check.Suffix(a.Name))
			var steps []string
			for _, r := range d.Related {
				at := pass.Fset.Position(r.Pos)
				steps = append(steps, fmt.Sprintf("%s:%d: %s", filepath.Base(at.Filename), at.Line, r.Message))
			}
			if len(steps) > 0 {
				d.Message += " [" + strings.Join(steps, "; ") + "]"
			}
			d.Related = nil
			pass.Report(d)
		}
		return run(&folding)
	}
}
