package cli

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/driver/cli/gotest"
	"github.com/absvet/absvet/internal/driver/govet"
	"github.com/absvet/absvet/internal/driver/report"
)

const reproduceSummary = "print a failing test for each finding with a witness; -w writes it beside the code; " +
	"-run compiles and runs it, which is the only way that absvet runs your code"

func runReproduce(args []string, stdout, stderr io.Writer) error {
	s := newSession(stdout, stderr)
	write, run := s.flags.Bool("w", false, ""), s.flags.Bool("run", false, "")
	operands, err := s.parse(args)
	if err != nil {
		return err
	}
	r, err := s.witnessed(operands)
	if err != nil {
		return err
	}
	var tests []gotest.Test
	for _, f := range r.Findings {
		tests = append(tests, gotest.Test{
			File:   f.TestFile(),
			Source: f.Witness.Test, FailsIn: f.Pos.File, Line: f.Pos.Line,
		})
	}
	for i, t := range tests {
		switch {
		case *write:
			err = errors.Join(err, writeNew(t.File, t.Source, r.ShortPath(t.File), stdout))
		case !*run && i > 0:
			fmt.Fprintln(stdout)
			fallthrough
		case !*run:
			fmt.Fprintf(stdout, "// %s\n\n%s", r.ShortPath(t.File), t.Source)
		}
	}
	if *run && err == nil {
		err = s.runTests(r, tests)
	}
	if r.Incomplete && (err == nil || errors.Is(err, errFindings)) {
		return errShown
	}
	return err
}

// witnessed returns the report on some packages or on one line, with one finding for each line that has a test.
func (s *session) witnessed(operands []string) (*report.Report, error) {
	targets := []govet.Target{{Patterns: operands}}
	var at report.Position
	if len(operands) == 1 {
		at = parseLocation(operands[0])
	}
	if at.Line > 0 {
		file, err := existingFile(at.File)
		if err != nil {
			return nil, err
		}
		var skipped map[string]string
		if targets, skipped, err = s.runner.Targets([]string{file}); err != nil {
			return nil, err
		} else if skipped[file] != "" {
			return nil, fmt.Errorf("cannot analyse %s: %s", at.File, skipped[file])
		}
		// The user has named the line, so a witness of any class will do.
		at.File, s.runner.ToolFlags = file, append([]string{"-report=possible"}, s.runner.ToolFlags...)
	}
	r, err := s.analyse(targets)
	if err != nil {
		return nil, err
	}
	r.Findings = slices.DeleteFunc(r.Findings, func(f report.Finding) bool {
		return f.Witness == nil || f.Witness.Test == "" || at.Line > 0 && (f.Pos.File != at.File || f.Pos.Line != at.Line)
	})
	r.Findings = slices.CompactFunc(r.Findings, func(a, b report.Finding) bool { return a.Pos.File == b.Pos.File && a.Pos.Line == b.Pos.Line })
	switch {
	case len(r.Findings) > 0 || r.Incomplete:
	case at.Line > 0:
		return nil, fmt.Errorf("no finding at %s:%d has a witness; a higher -effort may find one", r.ShortPath(at.File), at.Line)
	default:
		fmt.Fprintln(s.stderr, "absvet: no finding has a witness")
	}
	return r, nil
}

// writeNew creates a file, and leaves alone one that exists.
func writeNew(path, text, shown string, stdout io.Writer) error {
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		_, err = fmt.Fprintf(stdout, "%s exists, and was left as it is\n", shown)
		return err
	} else if err != nil {
		return err
	}
	_, err = f.WriteString(text)
	if err = errors.Join(err, f.Close()); err != nil {
		return errors.Join(err, os.Remove(path))
	}
	_, err = fmt.Fprintf(stdout, "wrote %s\n", shown)
	return err
}

// runTests runs those that need nothing from outside their own folder, and says what became of each.
func (s *session) runTests(r *report.Report, tests []gotest.Test) error {
	var runnable []gotest.Test
	for i, f := range r.Findings {
		if len(f.Witness.Assumes) == 0 {
			runnable = append(runnable, tests[i])
		}
	}
	meter := startMeter(s.stderr, "running "+report.Count(len(runnable), "test"))
	outcomes, err := gotest.Run(runnable, s.runner.BuildFlags)
	meter.stop()
	if err != nil {
		return err
	}
	reproduced := 0
	for i, f := range r.Findings {
		text := "not run: it needs that " + strings.Join(f.Witness.Assumes, ", and ")
		if outcome, ok := outcomes[tests[i].File]; ok {
			if text = outcome.Text; outcome.Reproduced {
				reproduced++
			}
		}
		fmt.Fprintf(s.stdout, "%s:%d: %s\n", r.ShortPath(f.Pos.File), f.Pos.Line, text)
	}
	fmt.Fprintf(s.stdout, "%d of %s failed on the reported line; %d not run\n", reproduced, report.Count(len(runnable), "test"), len(tests)-len(runnable))
	if reproduced > 0 {
		return errFindings
	}
	return nil
}
