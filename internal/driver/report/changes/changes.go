// Package changes keeps the findings in code that changed since a git revision.
package changes

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/driver/report"
)

// Changes are the differences between a revision and the work tree, with its submodules.
type Changes struct {
	top       *tree
	trees     map[string]*tree // by folder
	pathspecs []string
	err       error // the first failure of git
}

// Since prepares to compare the work tree around dir with rev. Untracked files count as new.
func Since(dir, rev string) (*Changes, error) {
	repo, err := openUsers(dir)
	if err != nil {
		return nil, fmt.Errorf("-since needs a git repository: %w", err)
	}
	base := repo.resolve(rev + "^{commit}")
	if base == "" && !repo.unborn(rev) {
		return nil, fmt.Errorf("-since: git knows no commit %q; a shallow clone may need to fetch it first", rev)
	}
	return &Changes{top: &tree{repository: repo, base: base}}, nil
}

// Filter drops from r the findings whose operation and trace are both unchanged, in the work tree as it is now.
func (c *Changes) Filter(r *report.Report) error {
	c.top.files, c.trees, c.pathspecs, c.err = nil, map[string]*tree{c.top.root: c.top}, []string{"*.go"}, nil
	for _, f := range r.Findings {
		// A //line comment may lead to a grammar or a template.
		if ext := filepath.Ext(f.Pos.File); ext != "" && !slices.Contains(c.pathspecs, "*"+ext) {
			c.pathspecs = append(c.pathspecs, "*"+ext)
		}
	}
	r.Unchanged = r.Drop(func(i int) bool { return !c.touch(r, &r.Findings[i]) && !c.touch(r, r.Findings[i].Physical()) })
	return c.err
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
	// The trace of a witness tells only some steps of its run, so there any line on the way counts.
	lines := r.Lines(f.Pos.File)
	if f.Witness != nil {
		start = 1
	}
	for line := min(f.Pos.Line-1, len(lines)); line >= max(start, 1); line-- {
		if slices.Contains(own.cuts, line) || f.Witness != nil && own.changed(line, line) && isCode(lines[line-1]) {
			return true
		}
		if strings.HasPrefix(lines[line-1], "func ") {
			break
		}
	}
	return false
}
