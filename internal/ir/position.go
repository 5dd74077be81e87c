package ir

import (
	"cmp"
	"go/token"
	"strings"
)

// ComparePos orders positions by file name first, since some drivers parse files in no fixed order.
func ComparePos(fset *token.FileSet, a, b token.Pos) int {
	if fa, fb := fset.File(a), fset.File(b); fa != fb && fa != nil && fb != nil {
		return cmp.Compare(fa.Name(), fb.Name())
	}
	return cmp.Compare(a, b)
}

// InTest reports whether pos is in a test file.
func InTest(fset *token.FileSet, pos token.Pos) bool {
	file := fset.File(pos)
	return file != nil && strings.HasSuffix(file.Name(), "_test.go")
}
