package a

import "strings"

func Indent(line string) string {
	column := strings.Index(line, ":")
	return strings.Repeat(" ", column) // want `negative Repeat count \(negarg\)`
}

func ClampedIndent(line string) string {
	column := strings.Index(line, ":")
	return strings.Repeat(" ", max(column, 0))
}

func Make(n int) []int {
	if n < -1 {
		return nil
	}
	return make([]int, n) // want `n = -1 is negative`
}

func Shift(x, n int) int {
	if n < 0 {
		return x << n // want `x << n`
	}
	return x >> n
}
