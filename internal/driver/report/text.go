package report

import (
	"bufio"
	"fmt"
	"io"
)

// WriteText writes the findings as go vet does: one line each, and one for
// each step of the trace, whose text starts with a tab.
func (r *Report) WriteText(w io.Writer) error {
	out := bufio.NewWriter(w)
	for _, f := range r.Findings {
		fmt.Fprintf(out, "%s: %s\n", r.where(f.Pos), printable(f.Text()))
		for _, step := range f.Trace {
			fmt.Fprintf(out, "%s: \t%s\n", r.where(step.Pos), printable(step.Text))
		}
	}
	return out.Flush()
}
