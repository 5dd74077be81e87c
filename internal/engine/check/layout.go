package check

import (
	"go/ast"
	"go/token"
)

// A layout says where the code of a file stands, by physical line: //line
// comments do not move what a directive covers.
type layout struct {
	file     *token.File
	first    map[int]token.Pos // where the code on a line starts
	end      map[int]token.Pos // where the longest construct that starts on a line ends
	comments map[int]bool
}

func newLayout(file *token.File, f *ast.File) *layout {
	l := &layout{file: file, first: map[int]token.Pos{}, end: map[int]token.Pos{}, comments: map[int]bool{}}
	for _, group := range f.Comments {
		for _, c := range group.List {
			l.comments[l.line(c.Pos())] = true
		}
	}
	ast.Inspect(f, func(n ast.Node) bool {
		if _, isComment := n.(*ast.CommentGroup); isComment || n == nil || !n.Pos().IsValid() {
			return false
		}
		for _, pos := range [...]token.Pos{n.Pos(), n.End() - 1} {
			if line := l.line(pos); !l.first[line].IsValid() || pos < l.first[line] {
				l.first[line] = pos
			}
		}
		line := l.line(n.Pos())
		l.end[line] = max(l.end[line], n.End())
		return true
	})
	return l
}

func (l *layout) line(pos token.Pos) int { return l.file.PositionFor(pos, false).Line }

// start returns the position at which a line starts, or the end of the file.
func (l *layout) start(line int) token.Pos {
	if line > l.file.LineCount() {
		return l.file.Pos(l.file.Size())
	}
	return l.file.LineStart(line)
}

// scope returns the lines that a directive in c covers: its own if it follows
// code, otherwise the first below its block of comments. With whole, the latter
// extends over the statement or declaration that starts there, as in golangci-lint.
func (l *layout) scope(c *ast.Comment, whole bool) (from, to token.Pos) {
	line := l.line(c.Pos())
	if l.first[line].IsValid() {
		return l.start(line), l.start(line + 1)
	}
	for l.comments[line] && !l.first[line].IsValid() {
		line++
	}
	last := line
	if end := l.end[line]; whole && end.IsValid() {
		last = l.line(end - 1)
	}
	return l.start(line), l.start(last + 1)
}
