package lsp

import (
	"path/filepath"
	"strings"
	"unicode/utf16"

	"github.com/absvet/absvet/internal/driver/report"
)

const byteOrderMark = "\ufeff"

// A document is a file as the editor has it.
type document struct {
	uri   uri // in the editor's spelling
	lines []string
}

// splitLines returns the lines of a text, with their endings.
func splitLines(text string) []string { return strings.SplitAfter(text, "\n") }

func content(line string) string {
	return strings.TrimRight(strings.TrimPrefix(line, byteOrderMark), "\r\n")
}

// A view shows the positions of an analysed file in the editor's text, which may have changed since.
type view struct {
	uri
	analysed, now []string
	head, tail    int // how many lines at each end are the same in both
}

func (s *server) view(res *result, file string) *view {
	v := &view{uri: uriOf(file), analysed: res.sources[file], now: res.sources[file]}
	if doc := s.documents[file]; doc != nil {
		v.uri, v.now = doc.uri, doc.lines
	}
	most := min(len(v.analysed), len(v.now))
	for v.head < most && content(v.analysed[v.head]) == content(v.now[v.head]) {
		v.head++
	}
	for v.head+v.tail < most && content(v.analysed[len(v.analysed)-1-v.tail]) == content(v.now[len(v.now)-1-v.tail]) {
		v.tail++
	}
	return v
}

// lookup returns the last analysis of a document and a view of it, or nil.
func (s *server) lookup(u uri) (res *result, file string, v *view) {
	file = u.file()
	if res = s.results[filepath.Dir(file)]; res == nil {
		return nil, "", nil
	}
	return res, file, s.view(res, file)
}

// position converts p. It is exact unless p lies among the edited lines.
func (v *view) position(p report.Position) (at position, exact bool) {
	at.Line = max(p.Line-1, 0)
	if at.Line >= len(v.analysed) {
		return at, false
	}
	line := v.analysed[at.Line]
	before := strings.TrimPrefix(line[:min(max(p.Column-1, 0), len(line))], byteOrderMark)
	at.Character = len(utf16.Encode([]rune(before)))
	if at.Line >= len(v.analysed)-v.tail {
		at.Line += len(v.now) - len(v.analysed)
		return at, true
	}
	return at, at.Line < v.head
}

func (v *view) span(from, to report.Position) (s span, exact bool) {
	start, startExact := v.position(from)
	end, endExact := v.position(to)
	if to.File != from.File || end.before(start) {
		return span{start, start}, startExact
	}
	return span{start, end}, startExact && endExact && end.Line-start.Line == to.Line-from.Line
}

// offset returns the position of a byte of the analysed text.
func (v *view) offset(n int) report.Position {
	line := 0
	for ; line < len(v.analysed)-1 && n >= len(v.analysed[line]); line++ {
		n -= len(v.analysed[line])
	}
	return report.Position{Line: line + 1, Column: n + 1}
}
