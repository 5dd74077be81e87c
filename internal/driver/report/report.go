// Package report holds the outcome of a run, and writes it in each format.
//
// Messages quote the analysed source, which may contain anything. Every
// writer escapes them for its own medium, so that source text stays text.
package report

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/absvet/absvet/internal/engine/check"
	"github.com/absvet/absvet/internal/verdict"
)

// A Report is the outcome of one run.
type Report struct {
	Version     string // of absvet
	Dir         string // where the run started; paths for people are relative to it
	Checks      []Check
	UsualChecks int       // how many run by default
	Packages    []Package // those asked for and analysed

	Findings   []Finding
	Operations []Operation // only if the run asked for detail
	Stats      Stats
	Incomplete bool     // some package could not be analysed
	Errors     []string // why, as far as absvet or the go command has said

	Baselined int // findings dropped because a baseline has them
	Unchanged int // findings dropped because their code did not change

	sources map[string][]string
}

// A Check describes a check that ran.
type Check struct{ Name, Summary, Help string }

// A Package describes a package that was analysed.
type Package struct {
	Path, Dir         string
	Module, ModuleDir string   // empty outside a module
	Own               bool     // the module is the user's, and no dependency
	Files, Ignored    []string // the base names of its Go files: those built, and those that build constraints exclude
	Counts            Counts
}

// A Position has an absolute file name, and a column that counts bytes from 1.
// The column is 0 after a //line comment that gives none.
type Position struct {
	File         string
	Line, Column int
}

// A Finding is a verdict on one operation.
type Finding struct {
	Check    string
	Level    verdict.Level
	Evidence string
	Package  string
	Func     string
	Pos, End Position
	Message  string // without the check's name
	Trace    []Step
	Witness  *verdict.Witness
	Fix      *Fix
	// Fingerprint tells the finding from all others of a run, and stays the
	// same when its code moves or is reformatted.
	Fingerprint string
	// Unadjusted is set if a //line comment moves the finding; see [Finding.Physical].
	Unadjusted []Position
}

// Physical returns f with its positions as they are in the Go files, whatever //line comments say.
func (f *Finding) Physical() *Finding {
	if len(f.Unadjusted) != 2+len(f.Trace) {
		return f
	}
	moved := *f
	moved.Pos, moved.End, moved.Trace, moved.Unadjusted = f.Unadjusted[0], f.Unadjusted[1], slices.Clone(f.Trace), nil
	for i, p := range f.Unadjusted[2:] {
		moved.Trace[i].Pos = p
	}
	return &moved
}

// A Step is one line of a trace.
type Step struct {
	Pos  Position
	Text string
}

// A Fix is a suggested repair.
type Fix struct {
	Message string
	Edits   []Edit
}

// An Edit replaces the bytes of File from Start to End.
type Edit struct {
	File       string
	Start, End int
	Text       string
}

// An Operation is a verdict of any level, with what is known there.
type Operation struct {
	Finding
	Known      []verdict.Context
	OutOfScope bool // in a test or generated file that the options leave out
	Silenced   bool
	Uncounted  bool // it is not among the statistics
}

// Text returns the message as go vet prints it.
func (f *Finding) Text() string { return f.Message + check.Suffix(f.Check) }

func compare(a, b *Finding) int {
	return cmp.Or(
		cmp.Compare(a.Pos.File, b.Pos.File), cmp.Compare(a.Pos.Line, b.Pos.Line), cmp.Compare(a.Pos.Column, b.Pos.Column),
		cmp.Compare(a.End.Line, b.End.Line), cmp.Compare(a.End.Column, b.End.Column),
		cmp.Compare(a.Check, b.Check), cmp.Compare(a.Message, b.Message))
}

// Finish sorts the report and gives each finding its fingerprint.
// It must precede any filter, or the fingerprints would depend on that.
func (r *Report) Finish() {
	slices.SortStableFunc(r.Findings, func(a, b Finding) int { return compare(&a, &b) })
	slices.SortStableFunc(r.Operations, func(a, b Operation) int { return compare(&a.Finding, &b.Finding) })
	slices.Sort(r.Stats.OverBudget)
	slices.Sort(r.Stats.Faults)
	r.fingerprint()
}

// Drop removes the findings for which drop, given the index, is true, and returns how many.
func (r *Report) Drop(drop func(i int) bool) int {
	var kept []Finding
	for i, f := range r.Findings {
		if !drop(i) {
			kept = append(kept, f)
		}
	}
	dropped := len(r.Findings) - len(kept)
	r.Findings = kept
	return dropped
}

// ShortPath returns the shorter of the relative and the absolute name of a file, as the go command does.
func (r *Report) ShortPath(file string) string {
	if rel, err := filepath.Rel(r.Dir, file); err == nil && len(rel) < len(file) {
		return rel
	}
	return file
}

// where returns file:line:column.
func (r *Report) where(p Position) string {
	text := fmt.Sprintf("%s:%d", printable(r.ShortPath(p.File)), p.Line)
	if p.Column > 0 {
		text += fmt.Sprintf(":%d", p.Column)
	}
	return text
}

// Count returns "1 finding" or "1,200 findings".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return grouped(n) + " " + noun
}

func grouped(n int) string {
	if n < 1000 {
		return fmt.Sprint(n)
	}
	return fmt.Sprintf("%s,%03d", grouped(n/1000), n%1000)
}

// Summary returns the closing line of a run.
func (r *Report) Summary() string {
	var dropped []string
	if r.Baselined > 0 {
		dropped = append(dropped, grouped(r.Baselined)+" more in the baseline")
	}
	if r.Unchanged > 0 {
		dropped = append(dropped, grouped(r.Unchanged)+" more in unchanged code")
	}
	text := Count(len(r.Findings), "finding")
	if len(dropped) > 0 {
		text += " (" + strings.Join(dropped, ", ") + ")"
	}
	all := r.Stats.total()
	text += fmt.Sprintf("; %s of %s proved", grouped(all[verdict.Proved]), Count(sum(all), "operation"))
	if r.Incomplete {
		text += "; some packages could not be analysed"
	}
	return text
}
