// Package changes keeps the findings in code that changed since a git revision.
package changes

import (
	"bytes"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/report"
)

// Changes are the differences between a revision and the work tree.
type Changes struct {
	root  string
	files map[string]*file // by slash-separated path below root
}

// Since compares the work tree around dir with rev. Untracked files count as new.
func Since(dir, rev string) (*Changes, error) {
	root, err := git(dir, "rev-parse", "--show-toplevel")
	if err != nil {
		return nil, fmt.Errorf("-since needs a git repository: %w", err)
	}
	c := &Changes{root: strings.TrimSuffix(root, "\n")}
	commit, err := git(c.root, "rev-parse", "--verify", "--quiet", "--end-of-options", rev+"^{commit}")
	if err != nil {
		return nil, fmt.Errorf("-since: git knows no commit %q; a shallow clone may need to fetch it first", rev)
	}
	// Each option overrides a setting that a user may have made.
	diff, err := git(c.root, "diff", "--unified=0", "--inter-hunk-context=0", "--find-renames", "--ignore-space-change", "--text",
		"--no-color", "--no-ext-diff", "--no-textconv", "--no-prefix", strings.TrimSpace(commit), "--", "*.go")
	if err != nil {
		return nil, err
	}
	c.files = parseDiff(diff)
	untracked, err := git(c.root, "ls-files", "-z", "--others", "--exclude-standard", "--", "*.go")
	if err != nil {
		return nil, err
	}
	for name := range strings.SplitSeq(untracked, "\x00") {
		c.files[name] = &file{whole: true}
	}
	return c, nil
}

func git(dir string, args ...string) (string, error) {
	cmd := exec.Command("git", args...)
	cmd.Dir = dir
	out, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		err = fmt.Errorf("git %s: %s", args[0], bytes.TrimSpace(exit.Stderr))
	}
	return string(out), err
}

// Filter drops from r the findings whose operation and trace are both unchanged.
func (c *Changes) Filter(r *report.Report) {
	r.Unchanged = r.Drop(func(i int) bool { return !c.touch(r, &r.Findings[i]) })
}

func (c *Changes) touch(r *report.Report, f *report.Finding) bool {
	own := c.file(f.Pos.File)
	if own.changed(f.Pos.Line, max(f.Pos.Line, f.End.Line)) {
		return true
	}
	start := f.Pos.Line
	for _, step := range f.Trace {
		if c.file(step.Pos.File).changed(step.Pos.Line, step.Pos.Line) {
			return true
		}
		if step.Pos.File == f.Pos.File {
			start = min(start, step.Pos.Line)
		}
	}
	// A deleted guard leaves no changed line, but it changes the path that the trace takes through the function.
	lines := r.Lines(f.Pos.File)
	for line := min(f.Pos.Line-1, len(lines)); line >= start; line-- {
		if slices.Contains(own.cuts, line) {
			return true
		}
		if strings.HasPrefix(lines[line-1], "func ") {
			break
		}
	}
	return false
}

func (c *Changes) file(path string) *file {
	if dir, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil { // git has resolved the root
		path = filepath.Join(dir, filepath.Base(path))
	}
	if rel, err := filepath.Rel(c.root, path); err == nil && c.files[filepath.ToSlash(rel)] != nil {
		return c.files[filepath.ToSlash(rel)]
	}
	return new(file)
}
