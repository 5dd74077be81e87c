package report

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"github.com/absvet/absvet/internal/verdict"
)

// WriteGitHub writes each finding as a workflow command of GitHub Actions, which annotates the line.
func (r *Report) WriteGitHub(w io.Writer) error {
	data := strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A")
	property := strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A", ":", "%3A", ",", "%2C")
	out, root := bufio.NewWriter(w), r.repository()
	for _, f := range r.Findings {
		kind := "error"
		switch f.Level {
		case verdict.Possible:
			kind = "warning"
		case verdict.Unproven:
			kind = "notice"
		}
		file, _ := below(root, f.Pos.File)
		fmt.Fprintf(out, "::%s file=%s,line=%d,col=%d", kind, property.Replace(file), f.Pos.Line, r.Column16(f.Pos))
		if f.End.Line == f.Pos.Line { // GitHub allows columns on one line only
			fmt.Fprintf(out, ",endColumn=%d", r.Column16(f.End))
		}
		text := printable(f.Text())
		for _, step := range f.Trace {
			file, _ := below(root, step.Pos.File)
			text += fmt.Sprintf("\n%s:%d: %s", file, step.Pos.Line, printable(step.Text))
		}
		fmt.Fprintf(out, ",title=absvet %s (%s)::%s\n", f.Check, f.Level, data.Replace(text))
	}
	return out.Flush()
}
