package cli

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/driver/govet"
	"github.com/absvet/absvet/internal/driver/report"
	"github.com/absvet/absvet/internal/engine/check"
)

func runExplain(args []string, stdout, stderr io.Writer) error {
	s := newSession(stdout, stderr)
	operands, err := s.parse(args)
	if err != nil {
		return err
	}
	var at report.Position
	if len(operands) == 1 {
		at = parseLocation(operands[0])
	}
	if at.Line < 1 {
		return errors.New("usage: absvet explain [flags] FILE:LINE")
	}
	file, err := existingFile(at.File)
	if err != nil {
		return err
	}
	if n := len(new(report.Report).Lines(file)); at.Line > n {
		return fmt.Errorf("%s has only %s", at.File, report.Count(n, "line"))
	}
	s.runner.Detail = true
	r, err := s.analyseFile(file)
	if err != nil {
		return fmt.Errorf("cannot analyse %s: %w", at.File, err)
	}
	if r.Incomplete {
		return errShown
	}
	for _, f := range r.Findings {
		if f.Check == check.Fault && f.Pos.File == file {
			fmt.Fprintln(stderr, "absvet:", f.Message)
		}
	}
	ops := slices.DeleteFunc(r.Operations, func(op report.Operation) bool {
		here := func(p report.Position) bool { return p.File == file && p.Line == at.Line }
		return !here(op.Pos) && !here(op.Physical().Pos)
	})
	if len(ops) == 0 {
		_, err := fmt.Fprintf(stdout, "%s:%d: no operation that can fail starts on this line\n", at.File, at.Line)
		return err
	}
	return r.WriteExplanation(stdout, ops, useColour(stdout))
}

// parseLocation also takes the start of a finding as it was printed, with its column and colon.
func parseLocation(text string) report.Position {
	return govet.ParsePosition(strings.TrimSuffix(text, ":"))
}
