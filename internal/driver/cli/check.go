package cli

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/absvet/absvet/internal/driver/govet"
	"github.com/absvet/absvet/internal/driver/report"
)

func runPackages(args []string, stdout, stderr io.Writer) error {
	return newSession(stdout, stderr).check(args, func(patterns []string) ([]govet.Target, error) {
		return []govet.Target{{Patterns: patterns}}, nil
	})
}

// A targeter returns the packages that the operands of a command stand for.
type targeter func(operands []string) ([]govet.Target, error)

// check reports the findings in the packages that the operands of args stand for.
func (s *session) check(args []string, targetsOf targeter) error {
	var o outputFlags
	o.register(s.flags)
	operands, err := s.parse(args)
	if err == nil {
		err = o.validate()
	}
	if err != nil {
		return err
	}
	r, err := s.findings(&o, operands, targetsOf)
	if r == nil {
		// A program that reads the output gets a document whatever happens.
		r = s.newReport()
		r.Incomplete = true
	}
	if err != nil && r.Incomplete {
		r.Errors = append(r.Errors, strings.Split(err.Error(), "\n")...)
	}
	if hidden := len(r.Stats.Faults); hidden > 0 && r.Baselined+r.Unchanged > 0 && !o.stats {
		fmt.Fprintf(s.stderr, "absvet: there were %s; -stats lists them\n", report.Count(hidden, "internal fault"))
	}
	switch err := errors.Join(err, o.write(r, s.stdout, s.stderr)); {
	case err != nil:
		return err
	case r.Incomplete:
		return errShown
	case len(r.Findings) > 0:
		return errFindings
	}
	return nil
}

// findings analyses, filters and fixes. It may return a report along with an error.
func (s *session) findings(o *outputFlags, operands []string, targetsOf targeter) (*report.Report, error) {
	// What can fail at once comes before the analysis.
	s.runner.Detail = o.html != ""
	filter, err := s.newFilter(&o.filterFlags)
	if err != nil {
		return nil, err
	}
	targets, err := targetsOf(operands)
	if err != nil {
		return nil, err
	}
	run := func() (*report.Report, error) {
		r, err := s.analyse(targets)
		if err != nil {
			return nil, err
		}
		return r, filter.apply(r)
	}
	if o.fix || o.diff {
		return s.fix(run, o.diff)
	}
	return run()
}
