package lsp

import (
	"strings"

	"github.com/absvet/absvet/internal/driver/report"
)

// hover explains the innermost operations under the cursor.
func (s *server) hover(p documentParams) *hover {
	res, file, v := s.lookup(p.Document.URI)
	if res == nil {
		return nil
	}
	var (
		innermost span
		ops       []report.Operation
	)
	for _, op := range res.Operations {
		op.Finding = *op.Physical()
		if op.Pos.File != file {
			continue
		}
		at, exact := v.span(op.Pos, op.End)
		if !exact || p.Position.before(at.Start) || !p.Position.before(at.End) && p.Position != at.Start {
			continue
		}
		if ops == nil || at != innermost && !at.Start.before(innermost.Start) && !innermost.End.before(at.End) {
			innermost, ops = at, nil
		}
		if at == innermost {
			ops = append(ops, op)
		}
	}
	if ops == nil {
		return nil
	}
	var text strings.Builder
	_ = res.WriteExplanation(&text, ops, false) // a builder does not fail
	// The text quotes source, which must not end the block.
	fence := "```"
	for strings.Contains(text.String(), fence) {
		fence += "`"
	}
	return &hover{markup{"markdown", fence + "text\n" + text.String() + fence}, innermost}
}
