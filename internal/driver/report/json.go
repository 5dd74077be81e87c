package report

import (
	"encoding/json"
	"io"
	"path/filepath"

	"github.com/absvet/absvet/internal/verdict"
)

// jsonReport is the document that -format=json writes. Version changes when a field goes or changes its meaning.
type jsonReport struct {
	Version  int           `json:"version"`
	Complete bool          `json:"complete"`
	Errors   []string      `json:"errors,omitempty"`
	Findings []jsonFinding `json:"findings"`
	Stats    jsonStats     `json:"stats"`
}

type jsonFinding struct {
	Check string `json:"check"`
	Level string `json:"level"`
	jsonStep
	EndLine     int              `json:"endLine"`
	EndColumn   int              `json:"endColumn"`
	Package     string           `json:"package"`
	Func        string           `json:"func,omitempty"`
	Evidence    string           `json:"evidence,omitempty"`
	Fingerprint string           `json:"fingerprint"`
	Trace       []jsonStep       `json:"trace"`
	Witness     *verdict.Witness `json:"witness,omitempty"`
	Fix         *jsonFix         `json:"fix,omitempty"`
}

type jsonStep struct {
	Message string `json:"message"`
	File    string `json:"file"`
	Line    int    `json:"line"`
	Column  int    `json:"column"`
}

type jsonFix struct {
	Message string     `json:"message"`
	Edits   []jsonEdit `json:"edits"`
}

type jsonEdit struct {
	File  string `json:"file"`
	Start int    `json:"start"`
	End   int    `json:"end"`
	Text  string `json:"text"`
}

type jsonStats struct {
	Checks     map[string]map[string]int `json:"checks"`
	Packages   int                       `json:"packages"`
	Funcs      int                       `json:"functions"`
	Contexts   int                       `json:"contexts"`
	CallSites  int                       `json:"callSites"`
	Selected   int                       `json:"callSitesSelected"`
	OverBudget []string                  `json:"overBudget"`
	Faults     []string                  `json:"faults"`
	Search     verdict.Search            `json:"search"`
}

// WriteJSON writes the findings and the statistics as one JSON document.
func (r *Report) WriteJSON(w io.Writer) error {
	path := func(file string) string { return filepath.ToSlash(r.ShortPath(file)) }
	step := func(p Position, text string) jsonStep { return jsonStep{text, path(p.File), p.Line, p.Column} }

	s := &r.Stats
	doc := jsonReport{Version: 1, Complete: !r.Incomplete, Errors: r.Errors, Findings: []jsonFinding{}, Stats: jsonStats{
		Checks: map[string]map[string]int{}, Packages: len(r.Packages),
		Funcs: s.Funcs, Contexts: s.Contexts, CallSites: s.CallSites, Selected: s.Selected,
		OverBudget: append([]string{}, s.OverBudget...), Faults: append([]string{}, s.Faults...), Search: s.Search,
	}}
	for _, c := range r.Checks {
		doc.Stats.Checks[c.Name] = map[string]int{}
		for level, n := range s.Counts[c.Name] {
			doc.Stats.Checks[c.Name][verdict.Level(level).String()] = n
		}
	}
	for _, f := range r.Findings {
		out := jsonFinding{
			Check: f.Check, Level: f.Level.String(), jsonStep: step(f.Pos, f.Message), EndLine: f.End.Line, EndColumn: f.End.Column,
			Package: f.Package, Func: f.Func, Evidence: f.Evidence, Fingerprint: f.Fingerprint, Trace: []jsonStep{},
		}
		for _, s := range f.Trace {
			out.Trace = append(out.Trace, step(s.Pos, s.Text))
		}
		if w := f.Witness; w != nil {
			out.Witness = &verdict.Witness{Class: w.Class, Call: w.Call, Assumes: w.Assumes} // absvet reproduce prints the test
		}
		if f.Fix != nil {
			out.Fix = &jsonFix{Message: f.Fix.Message}
			for _, e := range f.Fix.Edits {
				out.Fix.Edits = append(out.Fix.Edits, jsonEdit{path(e.File), e.Start, e.End, e.Text})
			}
		}
		doc.Findings = append(doc.Findings, out)
	}
	return WriteIndented(w, doc)
}

// WriteIndented writes doc as JSON that people can read and compare.
func WriteIndented[T any](w io.Writer, doc T) error {
	enc := json.NewEncoder(w)
	enc.SetEscapeHTML(false)
	enc.SetIndent("", "  ")
	return enc.Encode(doc)
}
