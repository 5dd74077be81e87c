package report

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"unicode"
	"unicode/utf16"
)

const byteOrderMark = "\ufeff"

// Lines returns the lines of a source file without their endings, or none if it cannot be read.
func (r *Report) Lines(file string) []string {
	lines, ok := r.sources[file]
	if !ok {
		data, _ := os.ReadFile(file) // a //line comment may name a file that does not exist
		for line := range strings.Lines(string(data)) {
			lines = append(lines, strings.TrimRight(line, "\r\n"))
		}
		if r.sources == nil {
			r.sources = make(map[string][]string)
		}
		r.sources[file] = lines
	}
	return lines
}

// split returns the text before p on its line, and the rest of that line.
func (r *Report) split(p Position) (before, after string) {
	lines := r.Lines(p.File)
	if p.Line < 1 || p.Line > len(lines) {
		return "", ""
	}
	line := lines[p.Line-1]
	at := min(max(p.Column-1, 0), len(line))
	return strings.TrimPrefix(line[:at], byteOrderMark), strings.TrimPrefix(line[at:], byteOrderMark)
}

// span splits the first line of a finding around its operation.
func (r *Report) span(f *Finding) (before, operation, after string) {
	before, rest := r.split(f.Pos)
	n := len(rest)
	if f.End.Line == f.Pos.Line {
		n = min(max(f.End.Column-f.Pos.Column, 0), n)
	}
	return before, rest[:n], rest[n:]
}

// Column16 returns p's column in UTF-16 code units from 1, which is how editors and browsers count.
func (r *Report) Column16(p Position) int {
	before, after := r.split(p)
	if before == "" && after == "" {
		return max(p.Column, 1)
	}
	return len(utf16.Encode([]rune(before))) + 1
}

// printable escapes what a terminal would act on, or a line-based reader would split at.
func printable(text string) string {
	var out strings.Builder
	for _, c := range text {
		switch {
		case c == '\t' || unicode.IsGraphic(c):
			out.WriteRune(c)
		case c < 0x80:
			fmt.Fprintf(&out, `\x%02x`, c)
		default:
			fmt.Fprintf(&out, `\u%04x`, c)
		}
	}
	return out.String()
}

// repository returns the root of the git work tree around the run, or else where it started.
// Code hosts want paths relative to that.
func (r *Report) repository() string {
	for dir := r.Dir; ; dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, ".git")); err == nil {
			return dir
		}
		if dir == filepath.Dir(dir) {
			return r.Dir
		}
	}
}

// below returns the slash-separated name of file relative to root, or its absolute name if it lies outside.
func below(root, file string) (name string, inside bool) {
	if rel, err := filepath.Rel(root, file); err == nil && filepath.IsLocal(rel) {
		return filepath.ToSlash(rel), true
	}
	return filepath.ToSlash(file), false
}
