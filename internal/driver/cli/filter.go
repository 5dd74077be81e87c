package cli

import (
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/driver/govet"
	"github.com/absvet/absvet/internal/driver/report"
	"github.com/absvet/absvet/internal/driver/report/baseline"
	"github.com/absvet/absvet/internal/driver/report/changes"
)

// filterFlags choose which findings are wanted.
type filterFlags struct{ baseline, writeBaseline, since string }

// register defines the flags that only read.
func (f *filterFlags) register(fs *flag.FlagSet) {
	fileFlag(fs, &f.baseline, "baseline", "report only the findings that are not in `file`")
	fs.Func("since", "report only the findings whose line or trace changed since a git `revision`", func(s string) error {
		if f.since = s; s == "" {
			return errors.New("it is empty")
		}
		return nil
	})
}

// A filter drops the findings that are not wanted.
type filter struct {
	*filterFlags
	s        *session
	accepted *baseline.Baseline
	changes  *changes.Changes
}

func (s *session) newFilter(flags *filterFlags) (f *filter, err error) {
	f = &filter{filterFlags: flags, s: s}
	switch {
	case f.writeBaseline != "":
		if f.accepted, err = baseline.Read(f.writeBaseline); errors.Is(err, fs.ErrNotExist) {
			f.accepted, err = baseline.New(f.writeBaseline)
		}
		s.runner.Detail = s.runner.Detail || err == nil && f.accepted.WantsOperations()
	case f.baseline != "":
		f.accepted, err = baseline.Read(f.baseline)
	}
	if err == nil && f.since != "" {
		f.changes, err = changes.Since(".", f.since)
	}
	return f, err
}

func (f *filter) apply(r *report.Report) error {
	if f.writeBaseline != "" && r.Incomplete {
		return fmt.Errorf("%s was not written, because some packages could not be analysed", f.writeBaseline)
	}
	if f.accepted != nil && len(r.Packages) > 0 {
		if err := f.applyBaseline(r); err != nil {
			return err
		}
	}
	if f.changes != nil {
		return f.changes.Filter(r)
	}
	return nil
}

func (f *filter) applyBaseline(r *report.Report) error {
	now, err := f.s.settings(govet.Target{Dir: r.Packages[0].Dir})
	if err != nil {
		return err
	}
	if f.writeBaseline == "" {
		if stale := f.accepted.Filter(r, now); stale > 0 {
			fmt.Fprintf(f.s.stderr, "absvet: %s is stale: it accepts %s that this run does not have; -write-baseline brings it up to date\n",
				f.baseline, report.Count(stale, "finding"))
		}
		return nil
	}
	unseen := f.accepted.Update(r, now)
	if err := f.accepted.Write(f.writeBaseline); err != nil {
		return err
	}
	f.accepted.Filter(r, now)
	note := ""
	if unseen > 0 {
		note = fmt.Sprintf(", %d of them kept for runs with other flags or on other platforms", unseen)
	}
	fmt.Fprintf(f.s.stderr, "absvet: %s holds %s%s\n", f.writeBaseline, report.Count(f.accepted.Len(), "finding"), note)
	return nil
}

// settings returns what a baseline records of this session.
func (s *session) settings(t govet.Target) (baseline.Settings, error) {
	build, err := s.runner.Build(t)
	args := s.suite.Options.Args()
	if len(build.Tags) > 0 {
		args = append(args, "-tags="+strings.Join(slices.Compact(slices.Sorted(slices.Values(build.Tags))), ","))
	}
	return baseline.Settings{Platform: build.Platform, Report: s.suite.Options.Report, Flags: strings.Join(args, " ")}, err
}
