// Package govet analyses packages by running go vet with this program as its tool.
//
// The go command does the loading, scheduling and caching. A run passes as flags
// only those that may change facts, so that the others leave the dependencies
// in the cache. With no others, it shares its results with go vet -vettool.
package govet

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"go/version"
	"io"
	"os"
	"os/exec"
	"slices"

	"github.com/absvet/absvet/internal/driver/report"
	"github.com/absvet/absvet/internal/driver/vettool"
)

// A Runner holds what is the same for all targets of a run.
type Runner struct {
	ToolFlags  []string // options and checks
	BuildFlags []string
	Detail     bool      // collect every operation, not only the findings
	Stderr     io.Writer // for the go command's messages
	Progress   func(done, total int)
	StatusDir  string // see vettool.StatusEnv
}

// A Target is a set of packages that one go command can load.
type Target struct {
	Dir      string
	Env      []string // added to the environment
	Patterns []string

	dependencies []string // the user's packages that need only their facts
}

// Run adds the packages of t to r. If the go command fails on some, it has
// said why on Stderr, and r is marked incomplete and holds the others.
func (run *Runner) Run(t Target, r *report.Report) error {
	release, err := t.toolchain()
	if err != nil {
		return err
	}
	vet := run.vet
	if release != "" && version.Compare(release, "go1.26") < 0 {
		vet = run.vetSpooled
	}
	_, flags := run.splitFlags()
	stamp := vettool.Request{Flags: flags}.Stamp()
	c := newCollector(stamp, run.Progress)
	listed := make(chan error, 1)
	go func() { // beside go vet, since a cached run is little more than loading
		packages, err := run.list(t)
		c.expect(packages)
		listed <- err
	}()
	if release == "go1.26" {
		t.dependencies = run.ownDependencies(t)
	}
	salt := stamp
	if run.Detail {
		salt, t.Env = salt+"detail", append(slices.Clip(t.Env), vettool.DetailEnv+"=1")
	}
	ok, err := vet(t, salt, c.add)
	if listErr := <-listed; ok && err == nil {
		err = listErr
	}

	// Go 1.26 answers from its cache with nothing for a package that it has seen only as a dependency,
	// or whose findings it died printing. Ask again under a key that no dependency has, then under a new one.
	for _, again := range []string{"root", rand.Text()} {
		if missing := c.missing(); ok && err == nil && len(missing) > 0 {
			if !slices.Contains(missing, "command-line-arguments") { // a list of files has no other name
				t.Patterns = missing
			}
			ok, err = vet(t, salt+again, c.add)
		}
	}
	if missing := c.missing(); ok && err == nil && len(missing) > 0 {
		err = fmt.Errorf("go vet gave no result for %s", missing[0])
	}
	c.fill(r)
	r.Incomplete = r.Incomplete || !ok
	return err
}

// vet runs go vet, and reports whether it succeeded. A salt changes the cache key of
// the packages named, but not of their dependencies.
func (run *Runner) vet(t Target, salt string, found func(*vettool.Unit)) (ok bool, err error) {
	self, err := os.Executable()
	if err != nil {
		return false, err
	}
	facts, findings := run.splitFlags()
	request, err := json.Marshal(vettool.Request{Flags: findings, Dependencies: t.dependencies})
	if err != nil {
		return false, err
	}
	t.Env = append(slices.Clip(t.Env), vettool.RequestEnv+"="+string(request), vettool.StatusEnv+"="+run.StatusDir)
	flags := slices.Concat([]string{"-vettool=" + self}, facts, []string{"-json"}) // go vet itself puts -json last
	// With -trimpath, all checkouts would share their results, which name the files of the first.
	flags = append(flags, "-trimpath=false")
	for _, path := range t.dependencies {
		flags = append(flags, saltFlag(path, dependencySalt))
	}
	if salt != "" {
		flags = append(flags, saltFlag("", salt))
	}
	cmd := run.command(t, "vet", flags...)
	cmd.Stderr = run.Stderr
	out, err := cmd.StdoutPipe()
	if err != nil {
		return false, err
	}
	if err := cmd.Start(); err != nil {
		return false, fmt.Errorf("cannot run the go command: %w", err)
	}
	decodeErr := vettool.Decode(out, found)
	_, _ = io.Copy(io.Discard, out) // or the command would wait for ever
	err = cmd.Wait()
	if exit, failed := errors.AsType[*exec.ExitError](err); failed && exit.Exited() {
		return false, decodeErr
	}
	return err == nil, errors.Join(err, decodeErr)
}

func (run *Runner) command(t Target, verb string, flags ...string) *exec.Cmd {
	return t.command(slices.Concat([]string{verb}, run.BuildFlags, flags, []string{"--"}, t.Patterns)...)
}

func (t Target) command(args ...string) *exec.Cmd {
	cmd := exec.Command("go", args...)
	cmd.Dir = t.Dir
	cmd.Env = append(cmd.Environ(), t.Env...)
	return cmd
}
