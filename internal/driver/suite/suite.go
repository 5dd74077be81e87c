// Package suite assembles the checks that a set of flags selects.
// Every driver goes through it, so a flag means the same under all.
package suite

import (
	"errors"
	"flag"
	"strconv"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/absvet/absvet/internal/config"
	"github.com/absvet/absvet/internal/engine/check"
)

// A Suite is a choice of checks and options.
type Suite struct {
	Options config.Options
	Env     *check.Env
	// Flags holds a flag for each option and each check.
	Flags *flag.FlagSet

	named map[string]bool // the checks whose flags were given
}

// New returns a suite with the default checks and options.
func New() *Suite {
	s := &Suite{
		Options: config.Default(),
		Flags:   flag.NewFlagSet("absvet", flag.ContinueOnError),
		named:   make(map[string]bool),
	}
	s.Env = check.NewEnv(&s.Options)
	s.Options.Register(s.Flags)
	for _, c := range Catalogue() {
		s.Flags.BoolFunc(c.Name, c.Summary(), func(value string) error {
			on, err := strconv.ParseBool(value)
			if err != nil {
				return errors.New("want true or false")
			}
			s.named[c.Name] = on
			return nil
		})
	}
	return s
}

// Summary returns the first paragraph of the check's help text, on one line.
func (c Check) Summary() string {
	first, _, _ := strings.Cut(c.Doc, "\n\n")
	return strings.TrimSuffix(strings.ReplaceAll(first, "\n", " "), ".")
}

// Selected returns the checks that the flags select. As in go vet, these are
// the ones set to true, or if there is none, the default ones not set to false.
func (s *Suite) Selected() []Check {
	var named, defaults []Check
	for _, c := range Catalogue() {
		switch on, given := s.named[c.Name]; {
		case on:
			named = append(named, c)
		case !given && !c.Optional:
			defaults = append(defaults, c)
		}
	}
	if len(named) > 0 {
		return named
	}
	return defaults
}

// Analyzers returns the selected checks, and the audit that requires them all.
func (s *Suite) Analyzers() (checks []*analysis.Analyzer, audit *analysis.Analyzer) {
	for _, c := range s.Selected() {
		checks = append(checks, s.Env.Bind(c.Analyzer))
	}
	var known []string
	for _, c := range Catalogue() {
		known = append(known, c.Name)
	}
	return checks, s.Env.Audit(checks, known)
}
