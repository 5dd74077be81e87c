package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/absvet/absvet/internal/driver/report"
	"github.com/absvet/absvet/internal/driver/report/fixes"
)

// fix repairs what it can of the findings of run, and returns those that remain. With diff it only prints a patch.
func (s *session) fix(run func() (*report.Report, error), diff bool) (*report.Report, error) {
	if slices.ContainsFunc(s.runner.BuildFlags, func(f string) bool { return strings.HasPrefix(f, "-overlay=") }) {
		return nil, errors.New("-fix and -diff work on the files on disk, so they cannot go with -overlay")
	}
	start := time.Now()
	r, err := run()
	if err != nil {
		return r, err
	}
	plan, err := fixes.New(r, start)
	if err != nil || len(plan.Fixed) == 0 {
		return r, err
	}
	if diff {
		return r, plan.WriteDiff(s.stdout, r)
	}
	if err := plan.Apply(); err != nil {
		return r, err
	}
	fmt.Fprintf(s.stderr, "absvet: fixed %s\n", report.Count(len(plan.Fixed), "finding"))
	return run() // the others may have moved
}
