package changes

import (
	"slices"
	"strconv"
	"strings"
)

// A file holds the changes to one file, by its present line numbers.
type file struct {
	whole bool  // it is new
	lines []int // added or rewritten, in order
	cuts  []int // the lines after which code was deleted and nothing added
}

func (f *file) changed(from, to int) bool {
	i, _ := slices.BinarySearch(f.lines, from)
	return f.whole || i < len(f.lines) && f.lines[i] <= to
}

// parseDiff reads a unified diff that has no context lines and no path prefixes.
func parseDiff(diff string) map[string]*file {
	files := make(map[string]*file)
	var (
		current      = new(file)
		inHunk       bool // where a line that starts with "+++" is content
		start, count int
	)
	for line := range strings.Lines(diff) {
		switch {
		case strings.HasPrefix(line, "diff "):
			inHunk = false
		case !inHunk && strings.HasPrefix(line, "+++ "):
			name := strings.TrimRight(line[len("+++ "):], "\t\n")
			if unquoted, err := strconv.Unquote(name); err == nil {
				name = unquoted
			}
			current = new(file)
			files[name] = current
		case strings.HasPrefix(line, "@@ "):
			inHunk = true
			start, count = newRange(line)
			for i := range count {
				current.lines = append(current.lines, start+i)
			}
		case inHunk && count == 0 && line[0] == '-':
			if isCode(line[1:]) {
				current.cuts = append(current.cuts, start)
			}
		}
	}
	return files
}

func isCode(line string) bool {
	line = strings.TrimSpace(line)
	return line != "" && !strings.HasPrefix(line, "//")
}

// newRange returns c and d of the header "@@ -a,b +c,d @@". A missing d is 1.
func newRange(header string) (start, count int) {
	_, text, _ := strings.Cut(header, "+")
	text, _, _ = strings.Cut(text, " ")
	first, length, hasLength := strings.Cut(text, ",")
	start, _ = strconv.Atoi(first)
	if !hasLength {
		return start, 1
	}
	count, _ = strconv.Atoi(length)
	return start, count
}
