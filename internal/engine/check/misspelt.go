package check

import (
	"go/ast"
	"regexp"
)

// lookalike matches what a person may write for the ignore directive. Its group is the text in front.
var lookalike = regexp.MustCompile(`(?is)^/[/*](.*?)absvet(?:\s*:\s*|[-_])(?:ignore|disable|skip|nolint)`)

// misspelt returns a directive that silences nothing, if c only looks like one.
func misspelt(c *ast.Comment) *directive {
	m := lookalike.FindStringSubmatch(c.Text)
	if m == nil {
		return nil
	}
	return &directive{comment: c, misspelt: true, inProse: m[1] != "" && m[1] != " "}
}
