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
	return make([]int, n) // only possible, for it takes a negative argument
}

func Shift(x, n int) int {
	if n < 0 {
		return x << n // want `x << n`
	}
	return x >> n
}

func Decode(packet []byte) ([]int, error) {
	if len(packet) == 0 {
		return nil, nil
	}
	return make([]int, int8(packet[0])), nil // want `is negative in make`
}
