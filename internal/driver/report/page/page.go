// Package page writes a report as one self-contained HTML page.
//
// The page holds data, not markup: an index, and for each source file a block
// of JSON that the script parses and draws only when the file is opened. So a
// large project opens quickly, and source text never meets the HTML parser.
package page

import (
	"cmp"
	_ "embed"
	"html/template"
	"io"
	"path/filepath"
	"slices"

	"github.com/absvet/absvet/internal/driver/report"
	"github.com/absvet/absvet/internal/verdict"
)

var (
	//go:embed page.html
	layout string
	//go:embed page.css
	styles string
	//go:embed page.js
	script string
)

// An index is all that the overview needs.
type index struct {
	Checks   []string `json:"checks"`
	Levels   []string `json:"levels"`
	Files    []*file  `json:"files"`
	Findings []note   `json:"findings"`
}

type file struct {
	Name    string                     `json:"name"`
	Package string                     `json:"package"`
	Counts  map[string]*verdict.Counts `json:"counts"`
	Repeats bool                       `json:"repeats,omitempty"` // it is no file; see [builder.addRepeats]
	content content
}

type content struct {
	Lines []string `json:"lines"`
	Ops   []op     `json:"ops"`
}

// A note is a text at a place. Its column counts UTF-16 code units from 0.
type note struct {
	File   int           `json:"f"`
	Line   int           `json:"l"`
	Column int           `json:"c"`
	Text   string        `json:"text"`
	Check  string        `json:"check,omitempty"`
	Level  verdict.Level `json:"level"`
}

type op struct {
	note
	End     int               `json:"e,omitempty"` // absent if the operation runs past the line
	Reason  string            `json:"why,omitempty"`
	Trace   []note            `json:"trace,omitempty"`
	Known   []verdict.Context `json:"known,omitempty"`
	Witness []string          `json:"witness,omitempty"`
	Test    string            `json:"test,omitempty"`
}

type builder struct {
	r      *report.Report
	index  index
	byPath map[string]int
}

// Write writes the page for r, which must have its operations.
func Write(w io.Writer, r *report.Report) error {
	b := &builder{r: r, byPath: map[string]int{}, index: index{Checks: []string{}, Files: []*file{}, Findings: []note{}}}
	for _, c := range r.Checks {
		b.index.Checks = append(b.index.Checks, c.Name)
	}
	for l := verdict.Proved; l <= verdict.Sure; l++ {
		b.index.Levels = append(b.index.Levels, l.String())
	}
	reported := make(map[report.Position]bool)
	for i := range r.Findings {
		f := &r.Findings[i]
		reported[f.Pos] = true
		b.index.Findings = append(b.index.Findings, b.verdictNote(f))
		if !slices.Contains(b.index.Checks, f.Check) {
			b.index.Checks = append(b.index.Checks, f.Check)
		}
	}
	for i := range r.Operations {
		if o := &r.Operations[i]; !o.OutOfScope || reported[o.Pos] {
			b.add(o)
		}
	}
	b.addRepeats()

	contents := make([]content, len(b.index.Files))
	for i, f := range b.index.Files {
		contents[i] = f.content
	}
	return template.Must(template.New("").Parse(layout)).Execute(w, struct {
		Summary  string
		Styles   template.CSS
		Script   template.JS
		Index    index
		Contents []content
	}{r.Summary(), template.CSS(styles), template.JS(script), b.index, contents})
}

func (b *builder) add(o *report.Operation) {
	out := op{note: b.verdictNote(&o.Finding), Known: o.Known, Witness: o.WitnessLines(), Test: o.Test()}
	if o.End.Line == o.Pos.Line {
		out.End = max(b.r.Column16(o.End)-1, out.Column+1)
	}
	if o.Level != verdict.Proved {
		out.Reason = o.Reason()
	}
	for _, step := range o.Trace {
		out.Trace = append(out.Trace, b.note(o.Package, step.Pos, step.Text))
	}
	f := b.index.Files[out.File]
	f.content.Ops = append(f.content.Ops, out)
	if !o.Uncounted && !o.OutOfScope {
		if f.Counts[o.Check] == nil {
			f.Counts[o.Check] = new(verdict.Counts)
		}
		f.Counts[o.Check][o.Level]++
	}
}

// addRepeats gives each package a row for the operations that are counted but not drawn, because they
// share their source with another, as the two halves of x[i] += y do. So the page has the totals of -stats.
func (b *builder) addRepeats() {
	drawn := make(map[string][]*file)
	for _, f := range b.index.Files {
		drawn[f.Package] = append(drawn[f.Package], f)
	}
	for _, p := range b.r.Packages {
		rest := make(map[string]*verdict.Counts)
		for check, counts := range p.Counts {
			for _, f := range drawn[p.Path] {
				for level, n := range cmp.Or(f.Counts[check], new(verdict.Counts)) {
					counts[level] -= n
				}
			}
			if counts != (verdict.Counts{}) {
				rest[check] = &counts
			}
		}
		if len(rest) > 0 {
			b.index.Files = append(b.index.Files, &file{
				Name: "repeats of the operations above", Package: p.Path, Counts: rest, Repeats: true, content: content{Lines: []string{}, Ops: []op{}},
			})
		}
	}
}

func (b *builder) verdictNote(f *report.Finding) note {
	n := b.note(f.Package, f.Pos, f.Message)
	n.Check, n.Level = f.Check, f.Level
	return n
}

// note adds the file of p to the page, if it is new.
func (b *builder) note(pkg string, p report.Position, text string) note {
	i, ok := b.byPath[p.File]
	if !ok {
		i = len(b.index.Files)
		b.byPath[p.File] = i
		b.index.Files = append(b.index.Files, &file{
			Name: filepath.Base(p.File), Package: pkg, Counts: map[string]*verdict.Counts{},
			content: content{Lines: append([]string{}, b.r.Lines(p.File)...), Ops: []op{}},
		})
	}
	return note{File: i, Line: p.Line, Column: b.r.Column16(p) - 1, Text: text}
}
