package report

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"github.com/absvet/absvet/internal/verdict"
)

// WriteExplanation writes each of ops with its verdict, the reason for it, and what is known there.
func (r *Report) WriteExplanation(w io.Writer, ops []Operation, colour bool) error {
	t := terminal{bufio.NewWriter(w), r, colour}
	for i, op := range ops {
		if i > 0 {
			fmt.Fprintln(t)
		}
		t.finding(&op.Finding)
		fmt.Fprintf(t, "    %s\n", op.Reason())
		for _, line := range op.WitnessLines() {
			fmt.Fprintf(t, "    %s\n", printable(line))
		}
		for _, c := range op.Known {
			level, outcome := verdict.Unproven, "not proved"
			if c.Proved {
				level, outcome = verdict.Proved, "proved"
			}
			fmt.Fprintf(t, "    %s: %s\n", printable(c.Name), t.paint(levelStyle(level), outcome))
			for _, fact := range c.Facts {
				fmt.Fprintf(t, "        %s\n", printable(fact))
			}
			if len(c.Facts) == 0 && !c.Proved {
				fmt.Fprintln(t, "        nothing is known of the operands")
			}
		}
		if op.Test() != "" {
			fmt.Fprintf(t, "    This test fails on it; absvet reproduce -w writes it to %s:\n", printable(r.ShortPath(op.TestFile())))
			for line := range strings.Lines(op.Test()) {
				fmt.Fprintln(t, strings.TrimRight("        "+printable(strings.TrimSuffix(line, "\n")), " "))
			}
		}
	}
	return t.Flush()
}

// WitnessLines says on which input the operation fails, and what that run assumed. It is empty without a witness.
func (f *Finding) WitnessLines() []string {
	w := f.Witness
	if w == nil {
		return nil
	}
	lines := []string{fmt.Sprintf("Witness (%s): %s", w.Class, w.Call)}
	for _, assumed := range w.Assumes {
		lines = append(lines, "Assuming: "+assumed)
	}
	return lines
}

// Test returns the source of a test file that fails on the witness, or "".
func (f *Finding) Test() string {
	if f.Witness == nil {
		return ""
	}
	return f.Witness.Test
}

// TestFile returns the name of that file, which lies beside the code.
func (f *Finding) TestFile() string {
	at := f.Physical().Pos
	return fmt.Sprintf("%s_line%d_test.go", strings.TrimSuffix(at.File, ".go"), at.Line)
}

// Reason says why the operation has its level.
func (op *Operation) Reason() string {
	text := [...]string{
		verdict.Proved:   "It cannot fail in any context.",
		verdict.Unproven: "What is known here does not rule out a failure, but nothing in the code shows one.",
		verdict.Possible: "It is not proved, and there is weak evidence that it fails.",
		verdict.Likely:   "It is not proved, and there is strong evidence that it fails.",
		verdict.Sure:     "It fails whenever it is reached, at least from one call site.",
	}[op.Level]
	if op.Evidence != "" {
		text += " Evidence: " + op.Evidence + "."
	}
	if op.Silenced {
		text += " A directive silences it."
	}
	return text
}
