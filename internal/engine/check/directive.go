package check

import (
	"go/ast"
	"go/token"
	"slices"
	"strings"
)

const ignorePrefix = "//absvet:ignore"

// A directive silences the findings on a range of lines.
type directive struct {
	comment  *ast.Comment
	check    string // as written; empty if it is missing
	nolint   bool   // it covers every check
	misspelt bool   // it only looks like a directive, and covers no check
	inProse  bool   // misspelt, and other text precedes it
	from, to token.Pos
}

type directives []*directive

// names reports whether an ignore directive names the check.
func (ds directives) names(check string) bool {
	return slices.ContainsFunc(ds, func(d *directive) bool { return d.check == check })
}

// covering returns the directives that silence the check at pos.
func (ds directives) covering(check string, pos token.Pos) []*directive {
	var found []*directive
	for _, d := range ds {
		if d.from <= pos && pos < d.to && (d.nolint || d.check == check) {
			found = append(found, d)
		}
	}
	return found
}

func parseDirectives(fset *token.FileSet, files []*ast.File, nolint bool) directives {
	var all directives
	for _, f := range files {
		var lines *layout // most files need none
		for _, group := range f.Comments {
			for _, c := range group.List {
				for _, d := range parseComment(c, nolint) {
					if lines == nil {
						lines = newLayout(fset.File(f.FileStart), f)
					}
					d.from, d.to = lines.scope(c, d.nolint)
					all = append(all, d)
				}
			}
		}
	}
	return all
}

// parseComment returns a directive for each check that c names. A line can
// have only one comment, so a directive may follow other text in it.
func parseComment(c *ast.Comment, nolint bool) []*directive {
	if !strings.Contains(strings.ToLower(c.Text), "absvet") {
		return nil
	}
	var found []*directive
	if rest, ok := cutDirective(c.Text, ignorePrefix); ok && (rest == "" || rest[0] == ' ' || rest[0] == '\t') {
		for _, name := range firstList(rest) {
			found = append(found, &directive{comment: c, check: name})
		}
	}
	if d := misspelt(c); d != nil && found == nil {
		found = append(found, d)
	}
	// golangci-lint allows a space here.
	if rest, ok := cutDirective(strings.Replace(c.Text, "// nolint:", "//nolint:", 1), "//nolint:"); nolint && ok && slices.Contains(firstList(rest), "absvet") {
		found = append(found, &directive{comment: c, nolint: true})
	}
	return found
}

// cutDirective returns the text after prefix, if that starts the comment or
// follows another directive. Prose that mentions a directive is none.
func cutDirective(comment, prefix string) (rest string, ok bool) {
	before, rest, ok := strings.Cut(comment, prefix)
	if before != "" && (len(before) < 3 || before[1] == '*' || before[2] == ' ' || before[2] == '\t') {
		return "", false
	}
	return rest, ok
}

// firstList splits the comma-separated list that starts text. It has at least one element.
func firstList(text string) []string {
	text = strings.ReplaceAll(strings.TrimSpace(text), ", ", ",")
	if end := strings.IndexAny(text, " \t/"); end >= 0 {
		text = text[:end]
	}
	return strings.Split(text, ",")
}
