package lsp

import (
	"context"
	"maps"
	"slices"

	"github.com/sourcegraph/jsonrpc2"

	"github.com/absvet/absvet/internal/driver/report"
	"github.com/absvet/absvet/internal/verdict"
)

// publish replaces the result of a folder, and its diagnostics in the editor. A nil result clears them.
func (s *server) publish(ctx context.Context, conn *jsonrpc2.Conn, dir string, res *result) {
	byFile := make(map[string][]diagnostic)
	if res != nil {
		for i := range res.Findings {
			f := res.Findings[i].Physical()
			byFile[f.Pos.File] = append(byFile[f.Pos.File], s.diagnostic(res, f))
		}
		// No diagnostic would read as no finding.
		for file, problem := range res.problems {
			byFile[file] = append(byFile[file], diagnostic{Severity: severityInformation, Source: "absvet", Message: "not analysed: " + problem})
		}
		res.published = slices.Collect(maps.Keys(byFile))
	}
	files := slices.Concat(slices.Collect(maps.Keys(byFile)), s.openIn(dir))
	if old := s.results[dir]; old != nil {
		files = append(files, old.published...)
	}
	if s.results[dir] = res; res == nil {
		delete(s.results, dir)
	}
	slices.Sort(files)
	for _, file := range slices.Compact(files) {
		params := publishParams{uriOf(file), append([]diagnostic{}, byFile[file]...)}
		if doc := s.documents[file]; doc != nil {
			params.URI = doc.uri
		}
		_ = conn.Notify(ctx, "textDocument/publishDiagnostics", params) // a failure ends the connection
	}
}

// diagnostic converts a finding whose positions are physical.
func (s *server) diagnostic(res *result, f *report.Finding) diagnostic {
	d := diagnostic{Code: f.Check, Source: "absvet", Message: f.Message, Severity: [...]int{
		verdict.Unproven: severityHint, verdict.Possible: severityInformation, verdict.Likely: severityWarning, verdict.Sure: severityError,
	}[f.Level]}
	d.Range, _ = s.view(res, f.Pos.File).span(f.Pos, f.End)
	for _, step := range f.Trace {
		v := s.view(res, step.Pos.File)
		at, _ := v.span(step.Pos, step.Pos)
		d.Related = append(d.Related, related{location{v.uri, at}, step.Text})
	}
	return d
}
