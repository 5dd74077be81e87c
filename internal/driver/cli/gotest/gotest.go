// Package gotest compiles and runs tests that are not on disk, and says where they panic.
//
// The tests enter their packages through an overlay, which also hides the
// packages' own tests. Each runs in a process and an empty directory of its own, under a time limit.
package gotest

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

const timeLimit = 10 * time.Second

// A Test is a file with one test function, which should panic at a line.
type Test struct {
	File, Source string
	FailsIn      string
	Line         int
}

// An Outcome is what became of a test.
type Outcome struct {
	Reproduced bool
	Text       string
}

// Run returns the outcomes by Test.File.
func Run(tests []Test, buildFlags []string) (map[string]Outcome, error) {
	work, err := os.MkdirTemp("", "absvet-reproduce")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(work)
	r := &runner{work, buildFlags, map[string]Outcome{}}
	byDir := map[string][]Test{}
	for _, t := range tests {
		byDir[filepath.Dir(t.File)] = append(byDir[filepath.Dir(t.File)], t)
	}
	for _, dir := range slices.Sorted(maps.Keys(byDir)) {
		if err := r.runPackage(dir, byDir[dir]); err != nil {
			return nil, err
		}
	}
	return r.outcomes, nil
}

type runner struct {
	work       string
	buildFlags []string
	outcomes   map[string]Outcome
}

// runPackage builds the tests of one package together, without those that the compiler rejects.
func (r *runner) runPackage(dir string, tests []Test) error {
	binary := filepath.Join(r.work, "test.exe")
	for len(tests) > 0 {
		overlay, err := r.writeOverlay(dir, tests)
		if err != nil {
			return err
		}
		build := exec.Command("go", slices.Concat([]string{"test"}, r.buildFlags, []string{"-c", "-vet=off", "-overlay", overlay, "-o", binary, "."})...)
		build.Dir = dir
		out, err := build.CombinedOutput()
		if err == nil {
			break
		} else if _, ran := errors.AsType[*exec.ExitError](err); !ran {
			return err
		}
		before := len(tests)
		tests = slices.DeleteFunc(tests, func(t Test) bool {
			complaint := regexp.MustCompile(`(?m)(^|[/\\])` + regexp.QuoteMeta(filepath.Base(t.File)) + `:\d+:\d+: (.*)`).FindSubmatch(out)
			if complaint != nil {
				r.outcomes[t.File] = Outcome{Text: "the test does not compile: " + string(complaint[2])}
			}
			return complaint != nil
		})
		if len(tests) == before {
			return fmt.Errorf("building the tests of %s:\n%s", dir, strings.TrimSpace(string(out)))
		}
	}
	for _, t := range tests {
		if err := r.runTest(binary, t); err != nil {
			return err
		}
	}
	return nil
}

func (r *runner) writeOverlay(dir string, tests []Test) (string, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return "", err
	}
	replace := map[string]string{}
	for _, e := range entries {
		if strings.HasSuffix(e.Name(), "_test.go") {
			replace[filepath.Join(dir, e.Name())] = ""
		}
	}
	for _, t := range tests {
		replace[t.File] = filepath.Join(r.work, filepath.Base(t.File))
		if err := os.WriteFile(replace[t.File], []byte(t.Source), 0o666); err != nil {
			return "", err
		}
	}
	data, err := json.Marshal(map[string]map[string]string{"Replace": replace})
	if err != nil {
		return "", err
	}
	overlay := filepath.Join(r.work, "overlay.json")
	return overlay, os.WriteFile(overlay, data, 0o666)
}

var (
	testName  = regexp.MustCompile(`(?m)^func (Test\w+)\(`)
	panicLine = regexp.MustCompile(`(?m)^(?:panic|fatal error): (.*?)(?: \[recovered.*\])?$`)
)

func (r *runner) runTest(binary string, t Test) error {
	dir, err := os.MkdirTemp(r.work, "run")
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(context.Background(), timeLimit)
	defer cancel()
	cmd := exec.CommandContext(ctx, binary, "-test.run=^"+testName.FindStringSubmatch(t.Source)[1]+"$")
	cmd.Dir, cmd.Env, cmd.WaitDelay = dir, append(os.Environ(), "GOTRACEBACK=single", "TMPDIR="+dir), time.Second
	out, err := cmd.CombinedOutput()
	if _, ran := errors.AsType[*exec.ExitError](err); err != nil && !ran && ctx.Err() == nil && !errors.Is(err, exec.ErrWaitDelay) {
		return err
	}
	frame := regexp.MustCompile(`(?m)^\t.*/` + regexp.QuoteMeta(filepath.Base(t.FailsIn)) + ":" + strconv.Itoa(t.Line) + `\b`)
	outcome := Outcome{Text: "the test passed"}
	switch message := panicLine.FindSubmatch(out); {
	case ctx.Err() != nil:
		outcome.Text = "the test did not end within " + timeLimit.String()
	case message != nil && frame.Match(out):
		outcome = Outcome{true, "the test fails on this line: " + string(message[1])}
	case message != nil:
		outcome.Text = "the test fails elsewhere: " + string(message[1])
	case err != nil:
		outcome.Text = "the test ended without a panic: " + err.Error()
	}
	r.outcomes[t.File] = outcome
	return nil
}
