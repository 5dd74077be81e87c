// Package fixes applies the repairs that findings carry.
package fixes

import (
	"bytes"
	"cmp"
	"fmt"
	"go/ast"
	"go/format"
	"go/parser"
	"go/token"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/rogpeppe/go-internal/diff"

	"github.com/absvet/absvet/internal/driver/report"
)

// A Plan holds the new content of some files.
type Plan struct {
	Fixed []int // the indexes of the findings that it repairs
	files map[string]*file
}

type file struct {
	old, new []byte
	edits    []report.Edit
}

// Applies reports whether f has a fix that may be made: one
// that edits a single Go file of its package, in a module that the user can edit.
func Applies(r *report.Report, f *report.Finding) bool {
	if f.Fix == nil || len(f.Fix.Edits) == 0 {
		return false
	}
	name := f.Fix.Edits[0].File
	return !slices.ContainsFunc(f.Fix.Edits, func(e report.Edit) bool { return e.File != name }) &&
		slices.ContainsFunc(r.Packages, func(p report.Package) bool {
			return p.Own && p.Dir == filepath.Dir(name) && slices.Contains(p.Files, filepath.Base(name))
		})
}

// New plans the fixes of r, whose analysis began at start. It leaves out
// those in generated files, and each that overlaps an earlier one.
func New(r *report.Report, start time.Time) (*Plan, error) {
	p := &Plan{files: make(map[string]*file)}
	for i := range r.Findings {
		if !Applies(r, &r.Findings[i]) {
			continue
		}
		edits := r.Findings[i].Fix.Edits
		name := edits[0].File
		f := p.files[name]
		if f == nil {
			old, err := readUnchanged(name, start)
			if err != nil {
				return nil, err
			}
			f = &file{old: old}
		}
		if f.add(edits) {
			p.files[name], p.Fixed = f, append(p.Fixed, i)
		}
	}
	return p, nil
}

func readUnchanged(name string, start time.Time) ([]byte, error) {
	data, err := os.ReadFile(name)
	if info, statErr := os.Stat(name); statErr == nil && info.ModTime().After(start) && info.ModTime().Before(time.Now()) {
		return nil, fmt.Errorf("%s changed during the analysis, so nothing was fixed", name)
	}
	return data, err
}

// add takes the edits of one fix, or none of them.
func (f *file) add(edits []report.Edit) bool {
	all := slices.Concat(f.edits, edits)
	slices.SortStableFunc(all, func(a, b report.Edit) int { return cmp.Compare(a.Start, b.Start) })
	var text []byte
	at := 0
	for i, e := range all {
		// The order of two insertions at one place would be a guess.
		if e.Start < at || i > 0 && e.Start == all[i-1].Start || e.End < e.Start || e.End > len(f.old) {
			return false
		}
		text, at = append(append(text, f.old[at:e.Start]...), e.Text...), e.End
	}
	text = append(text, f.old[at:]...)
	syntax, err := parser.ParseFile(token.NewFileSet(), "", text, parser.ParseComments|parser.SkipObjectResolution)
	if err != nil || ast.IsGenerated(syntax) {
		return false
	}
	// A file that was formatted stays so. Any other keeps its layout.
	if before, _ := format.Source(f.old); bytes.Equal(before, f.old) {
		if text, err = format.Source(text); err != nil {
			return false
		}
	}
	f.edits, f.new = all, text
	return true
}

// Apply rewrites the files.
func (p *Plan) Apply() error {
	for _, name := range slices.Sorted(maps.Keys(p.files)) {
		if err := report.WriteFile(name, func(w io.Writer) error {
			_, err := w.Write(p.files[name].new)
			return err
		}); err != nil {
			return err
		}
	}
	return nil
}

// WriteDiff writes a patch that git apply or patch -p1 takes in the folder of the run.
func (p *Plan) WriteDiff(w io.Writer, r *report.Report) error {
	for _, name := range slices.Sorted(maps.Keys(p.files)) {
		short := filepath.ToSlash(r.ShortPath(name))
		if _, err := w.Write(diff.Diff("a/"+short, p.files[name].old, "b/"+short, p.files[name].new)); err != nil {
			return err
		}
	}
	return nil
}
