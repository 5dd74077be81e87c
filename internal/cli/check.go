package cli

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"slices"

	"github.com/absvet/absvet/internal/govet"
	"github.com/absvet/absvet/internal/report"
	"github.com/absvet/absvet/internal/report/baseline"
	"github.com/absvet/absvet/internal/report/changes"
	"github.com/absvet/absvet/internal/report/page"
)

// outputFlags choose what is done with the findings. They are not the tool's, so they leave the cache alone.
type outputFlags struct {
	format, html, baseline, writeBaseline, since string
	stats                                        bool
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
	nonEmpty := func(target *string, name, usage string) {
		fs.Func(name, usage, func(s string) error {
			if *target = s; s == "" {
				return errors.New("it is empty")
			}
			return nil
		})
	}
	nonEmpty(&o.html, "html", "write a page with the verdict on every operation to `file`")
	nonEmpty(&o.baseline, "baseline", "report only the findings that are not in `file`")
	nonEmpty(&o.writeBaseline, "write-baseline", "accept today's findings, and record them in `file`")
	nonEmpty(&o.since, "since", "report only the findings whose line or trace changed since a git `revision`")
	fs.BoolVar(&o.stats, "stats", false, "count the operations at each level, the functions over budget and the internal faults")
}

func runPackages(args []string, stdout, stderr io.Writer) error {
	return newSession(stdout, stderr).check(args, func(patterns []string) ([]govet.Target, error) {
		return []govet.Target{{Patterns: patterns}}, nil
	})
}

// check reports the findings in the packages that the operands of args stand for.
func (s *session) check(args []string, targetsOf func(operands []string) ([]govet.Target, error)) error {
	var o outputFlags
	o.register(s.flags)
	operands, err := s.parse(args)
	if err != nil {
		return err
	}
	// What can fail at once comes before the analysis.
	filter, err := o.filter(s.stderr)
	if err != nil {
		return err
	}
	targets, err := targetsOf(operands)
	if err != nil {
		return err
	}
	s.runner.Detail = o.html != ""
	r, err := s.analyse(targets)
	if err != nil {
		return err
	}
	if r.Incomplete && len(r.Packages) == 0 {
		return errShown
	}
	filterErr := filter(r)
	if hidden := len(r.Stats.Faults); hidden > 0 && r.Baselined+r.Unchanged > 0 && !o.stats {
		fmt.Fprintf(s.stderr, "absvet: there were %s; -stats lists them\n", report.Count(hidden, "internal fault"))
	}
	switch err := errors.Join(filterErr, o.write(r, s.stdout, s.stderr)); {
	case err != nil:
		return err
	case r.Incomplete:
		return errShown
	case len(r.Findings) > 0:
		return errFindings
	}
	return nil
}

// filter returns the function that drops the findings that are not wanted.
func (o *outputFlags) filter(stderr io.Writer) (func(*report.Report) error, error) {
	if o.writeBaseline != "" {
		if o.since != "" || o.baseline != "" {
			return nil, errors.New("-write-baseline records all findings, so it cannot go with -baseline or -since")
		}
		return baselineWriter(o.writeBaseline, stderr)
	}
	var filters []func(*report.Report)
	if o.baseline != "" {
		b, err := baseline.Read(o.baseline)
		if err != nil {
			return nil, err
		}
		filters = append(filters, b.Filter)
	}
	if o.since != "" {
		c, err := changes.Since(".", o.since)
		if err != nil {
			return nil, err
		}
		filters = append(filters, c.Filter)
	}
	return func(r *report.Report) error {
		for _, filter := range filters {
			filter(r)
		}
		return nil
	}, nil
}

func baselineWriter(path string, stderr io.Writer) (func(*report.Report) error, error) {
	b, err := baseline.Read(path)
	if errors.Is(err, fs.ErrNotExist) {
		b = new(baseline.Baseline)
	} else if err != nil {
		return nil, err
	}
	return func(r *report.Report) error {
		if r.Incomplete {
			return fmt.Errorf("%s was not written, because some packages could not be analysed", path)
		}
		b.Update(r)
		if err := b.Write(path); err != nil {
			return err
		}
		b.Filter(r)
		fmt.Fprintf(stderr, "absvet: %s holds %s\n", path, report.Count(b.Len(), "finding"))
		return nil
	}, nil
}

func (o *outputFlags) write(r *report.Report, stdout, stderr io.Writer) error {
	var err error
	statsTo := stderr // a program reads stdout
	switch {
	case o.format == "json":
		err = r.WriteJSON(stdout)
	case o.format == "sarif":
		err = r.WriteSARIF(stdout)
	case o.format == "github":
		err = r.WriteGitHub(stdout)
	case o.format == "pretty", o.format == "" && isTerminal(stdout):
		err, statsTo = r.WritePretty(stdout, useColour(stdout)), stdout
	default:
		err, statsTo = r.WriteText(stdout), stdout
	}
	if o.stats {
		err = errors.Join(err, r.WriteStats(statsTo))
	}
	if o.html != "" {
		err = errors.Join(err, report.WriteFile(o.html, func(w io.Writer) error { return page.Write(w, r) }))
	}
	return err
}
