package cli

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/absvet/absvet/internal/driver/govet"
	"github.com/absvet/absvet/internal/driver/report"
	"github.com/absvet/absvet/internal/driver/suite"
	"github.com/absvet/absvet/internal/driver/vettool"
)

// The flags of go build that are passed on.
const (
	buildSwitches = "a asan linkshared modcacherw msan race trimpath v work x buildvcs"
	buildValues   = "asmflags buildmode compiler gcflags installsuffix ldflags mod modfile overlay p pgo pkgdir toolexec"
)

// A session is one command that analyses packages.
type session struct {
	stdout, stderr io.Writer
	flags          *flag.FlagSet
	suite          *suite.Suite
	runner         govet.Runner
}

// newSession defines the flags that every such command has.
func newSession(stdout, stderr io.Writer) *session {
	s := &session{stdout: stdout, stderr: stderr, flags: flag.NewFlagSet("absvet", flag.ContinueOnError), suite: suite.New()}
	s.flags.SetOutput(io.Discard)
	s.suite.Flags.VisitAll(func(f *flag.Flag) {
		s.forward(&s.runner.ToolFlags, f.Name, vettool.IsBool(f), f.Value.Set)
	})
	accept := func(string) error { return nil } // the go command is the judge
	for name := range strings.FieldsSeq(buildSwitches) {
		s.forward(&s.runner.BuildFlags, name, true, accept)
	}
	for name := range strings.FieldsSeq(buildValues) {
		s.forward(&s.runner.BuildFlags, name, false, accept)
	}
	s.forward(&s.runner.BuildFlags, "tags", false, func(list string) error {
		if strings.Contains(list, "/") || strings.HasPrefix(list, ".") { // the go command would take it
			return errors.New("want build tags, before the packages")
		}
		return nil
	})
	s.flags.Func("C", "", os.Chdir)
	return s
}

// forward defines a flag that is added to list in its usual spelling, which is part of go vet's cache key.
func (s *session) forward(list *[]string, name string, isBool bool, set func(string) error) {
	define := s.flags.Func
	if isBool {
		define = s.flags.BoolFunc
	}
	define(name, "", func(value string) error {
		arg := "-" + name
		if !isBool || value != "true" {
			arg += "=" + value
		}
		*list = append(*list, arg)
		return set(value)
	})
}

// parse returns the arguments that are not flags. Flags may also follow them.
func (s *session) parse(args []string) (operands []string, err error) {
	for {
		if err := s.flags.Parse(args); errors.Is(err, flag.ErrHelp) {
			return nil, errors.Join(err, writeHelp(s.stdout))
		} else if err != nil {
			return nil, fmt.Errorf("%w\nRun 'absvet help' for usage", err)
		}
		rest := s.flags.Args()
		if used := len(args) - len(rest); len(rest) == 0 || used > 0 && args[used-1] == "--" {
			return append(operands, rest...), nil
		}
		operands, args = append(operands, rest[0]), rest[1:]
	}
}

// newReport returns a report with no package.
func (s *session) newReport() *report.Report {
	r := &report.Report{Version: version(), UsualChecks: len(suite.New().Selected())}
	r.Dir, _ = os.Getwd() // without it, names are absolute
	for _, c := range s.suite.Selected() {
		r.Checks = append(r.Checks, report.Check{Name: c.Name, Summary: c.Summary(), Help: c.Doc})
	}
	return r
}

// analyse runs the selected checks on targets.
func (s *session) analyse(targets []govet.Target) (*report.Report, error) {
	r := s.newReport()
	meter := startMeter(s.stderr, "loading packages")
	defer meter.stop()
	said := &transcript{w: meter}
	s.runner.Stderr, s.runner.Progress, s.runner.StatusDir = said, meter.update, meter.units
	for _, t := range targets {
		if err := s.runner.Run(t, r); err != nil {
			return nil, err
		}
	}
	if r.Incomplete {
		r.Errors = said.messages()
	}
	r.Finish()
	return r, nil
}
