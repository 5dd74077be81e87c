// Package reporttest makes reports for tests, with no analysis.
package reporttest

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/absvet/absvet/internal/driver/report"
	"github.com/absvet/absvet/internal/verdict"
)

// New writes source, without its marks, to a file of that name in a new folder.
// Each «operation» in it becomes a likely bounds finding of function F in package p,
// with a trace of one step at the start of the file.
func New(t testing.TB, name, source string) *report.Report {
	t.Helper()
	dir := t.TempDir()
	file := filepath.Join(dir, name)
	r := &report.Report{
		Version: "v0", Dir: dir,
		Checks:   []report.Check{{Name: "bounds", Summary: "reports indexes", Help: "Check the length."}},
		Packages: []report.Package{{Path: "p", Dir: dir, Files: []string{name}}},
	}
	var text strings.Builder
	at := report.Position{File: file, Line: 1, Column: 1}
	var start report.Position
	var offset int
	for _, c := range source {
		switch c {
		case '«':
			start, offset = at, text.Len()
		case '»':
			r.Findings = append(r.Findings, report.Finding{
				Check: "bounds", Level: verdict.Likely, Evidence: "source", Package: "p", Func: "F", Pos: start, End: at,
				Message: text.String()[offset:] + " may fail",
				Trace:   []report.Step{{Pos: report.Position{File: file, Line: 1, Column: 1}, Text: "it starts here"}},
			})
			r.Stats.Counts.Add("bounds", verdict.Counts{verdict.Likely: 1})
		case '\n':
			text.WriteRune(c)
			at.Line, at.Column = at.Line+1, 1
		default:
			n, _ := text.WriteRune(c)
			at.Column += n
		}
	}
	if err := os.WriteFile(file, []byte(text.String()), 0o666); err != nil {
		t.Fatal(err)
	}
	r.Finish()
	return r
}
