package cli

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/driver/report"
	"github.com/absvet/absvet/internal/driver/report/page"
)

// outputFlags choose what is done with the findings. They are not the tool's, so they leave the cache alone.
type outputFlags struct {
	filterFlags
	format, html           string
	json, stats, fix, diff bool
}

func (o *outputFlags) register(fs *flag.FlagSet) {
	const formats = "pretty, text, json, sarif or github"
	fs.Func("format", "the `format` of the findings: "+formats+" (default pretty in a terminal, otherwise text)", func(s string) error {
		if !slices.Contains([]string{"pretty", "text", "json", "sarif", "github"}, s) {
			return errors.New("want " + formats)
		}
		o.format = s
		return nil
	})
	o.filterFlags.register(fs)
	fileFlag(fs, &o.writeBaseline, "write-baseline", "accept today's findings, and record them in `file`")
	fileFlag(fs, &o.html, "html", "write a page with the verdict on every operation to `file`")
	fs.BoolVar(&o.json, "json", false, "the same as -format=json")
	fs.BoolVar(&o.stats, "stats", false, "count the operations at each level, the functions over budget and the internal faults")
	fs.BoolVar(&o.fix, "fix", false, "apply the fixes that are surely right, and report the findings that remain")
	fs.BoolVar(&o.diff, "diff", false, "print those fixes as a patch, and change no file")
}

// fileFlag defines a flag that names a file. One whose value was left out takes
// the next argument for it, and then other packages are checked than were meant.
func fileFlag(fs *flag.FlagSet, target *string, name, usage string) {
	fs.Func(name, usage, func(s string) error {
		info, err := os.Stat(s)
		switch {
		case s == "":
			return errors.New("it is empty")
		case strings.HasSuffix(s, "...") || strings.Contains(s, ".../") || slices.Contains([]string{"all", "std", "cmd", "tool", "work"}, s),
			err == nil && info.IsDir(), filepath.Ext(s) == ".go", strings.HasPrefix(s, "-"):
			return fmt.Errorf("want the name of a file for it, before the packages: -%s FILE %s", name, s)
		}
		*target = s
		return nil
	})
}

// validate refuses flags that contradict each other.
func (o *outputFlags) validate() error {
	if o.json && o.format == "" {
		o.format = "json"
	}
	switch {
	case o.json && o.format != "json":
		return fmt.Errorf("-json cannot go with -format=%s", o.format)
	case o.writeBaseline != "" && (o.since != "" || o.baseline != "" || o.fix || o.diff):
		return errors.New("-write-baseline records all findings, so it cannot go with -baseline, -since, -fix or -diff")
	case o.diff && o.forProgram():
		return fmt.Errorf("-diff prints a patch, so it cannot go with -format=%s", o.format)
	}
	return nil
}

func (o *outputFlags) forProgram() bool {
	return o.format == "json" || o.format == "sarif" || o.format == "github"
}

func (o *outputFlags) write(r *report.Report, stdout, stderr io.Writer) error {
	if o.diff {
		stdout = stderr // the patch has stdout to itself
	}
	analysed := len(r.Packages) > 0 || !r.Incomplete
	var err error
	switch {
	case o.format == "json":
		err = r.WriteJSON(stdout)
	case o.format == "sarif":
		if len(r.Findings) > report.MaxSARIFResults {
			fmt.Fprintln(stderr, "absvet:", r.SARIFOverflow())
		}
		err = r.WriteSARIF(stdout)
	case !analysed:
	case o.format == "github":
		err = r.WriteGitHub(stdout)
	case o.format == "pretty", o.format == "" && isTerminal(stdout):
		err = r.WritePretty(stdout, useColour(stdout))
	default:
		err = r.WriteText(stdout)
	}
	if o.forProgram() {
		stdout = stderr
	}
	if o.stats && analysed {
		err = errors.Join(err, r.WriteStats(stdout))
	}
	if o.html != "" { // even with no package, or the page of an earlier run would pass for this one's
		err = errors.Join(err, report.WriteFile(o.html, func(w io.Writer) error { return page.Write(w, r) }))
	}
	return err
}
