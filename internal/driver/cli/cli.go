// Package cli is the absvet command, as a person or a CI job runs it.
package cli

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"

	"github.com/absvet/absvet/internal/driver/cli/irdump"
	"github.com/absvet/absvet/internal/driver/cli/whole"
	"github.com/absvet/absvet/internal/driver/lsp"
)

// The exit codes.
const (
	exitClean    = 0
	exitFindings = 1
	exitError    = 2
)

var (
	errFindings = errors.New("there are findings")
	errShown    = errors.New("the error has been shown")
)

// A command is a word that may follow "absvet".
type command struct {
	name, args, summary string
	run                 runFunc
}

type runFunc = func(args []string, stdout, stderr io.Writer) error

func commands() []command {
	return []command{
		{"files", "[flags] FILE...", "check the packages that hold these files, in any module", runFiles},
		{"explain", "[flags] FILE:LINE", "show each operation on a line, its verdict and what is known there", runExplain},
		{"reproduce", "[-run] [-w] [flags] [FILE:LINE or packages]", reproduceSummary, runReproduce},
		{"lsp", "[flags]", "serve an editor, over standard input and output", runLSP},
		{"pointsto", "[flags] FILE:LINE:COL [FILE:LINE:COL]", "show what an expression may point to", metered(byExitCode(whole.PointsTo))},
		{"callgraph", "[flags] [packages]", "print the call graph", metered(byExitCode(whole.Callgraph))},
		{"ir", "PACKAGE [FUNCTION]", "print the core IR", byExitCode(irdump.Run)},
		{"help", "[CHECK]", "describe absvet, or one check", runHelp},
		{"version", "", "print the version", runVersion},
	}
}

// byExitCode adapts a command that prints its own errors.
func byExitCode(run func(args []string, stdout, stderr io.Writer) int) func([]string, io.Writer, io.Writer) error {
	return func(args []string, stdout, stderr io.Writer) error {
		if run(args, stdout, stderr) != 0 {
			return errShown
		}
		return nil
	}
}

// Main runs the command line args, and returns the exit code.
func Main(args []string, stdout, stderr io.Writer) int {
	run, args, err := dispatch(args)
	if err == nil {
		err = run(args, stdout, stderr)
	}
	switch {
	case err == nil, errors.Is(err, flag.ErrHelp):
		return exitClean
	case errors.Is(err, errFindings), errors.Is(err, lsp.ErrAbandoned):
		return exitFindings
	case !errors.Is(err, errShown):
		fmt.Fprintln(stderr, "absvet:", err)
	}
	return exitError
}

// isTerminal reports whether a person reads w.
func isTerminal(w io.Writer) bool {
	f, ok := w.(*os.File)
	if !ok {
		return false
	}
	info, err := f.Stat()
	return err == nil && info.Mode()&os.ModeCharDevice != 0
}

// canRedraw reports whether w understands escape sequences.
func canRedraw(w io.Writer) bool { return isTerminal(w) && os.Getenv("TERM") != "dumb" }

func useColour(w io.Writer) bool { return canRedraw(w) && os.Getenv("NO_COLOR") == "" }
