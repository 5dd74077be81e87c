package main

import (
	"strings"
	"testing"
)

func TestCompare(t *testing.T) {
	at := func(line int, level, message string) finding {
		return finding{place{"a.go", line, 1, "bounds"}, level, message}
	}
	before := []finding{at(1, "likely", "same"), at(2, "unproven", "gone"), at(3, "unproven", "old"), at(5, "unproven", "twice"), at(5, "unproven", "twice")}
	after := []finding{at(4, "unproven", "new"), at(3, "likely", "better"), at(1, "likely", "same"), at(5, "unproven", "twice")}
	var got strings.Builder
	report(&got, compare(before, after))
	const want = `a.go:2:1: unproven -> proved: gone (bounds)
a.go:3:1: unproven -> likely: better (bounds)
a.go:4:1: proved -> unproven: new (bounds)
a.go:5:1: unproven -> proved: twice (bounds)
     1 proved -> unproven
     1 unproven -> likely
     2 unproven -> proved
     4 in all
`
	if got.String() != want {
		t.Errorf("got\n%swant\n%s", &got, want)
	}
}
