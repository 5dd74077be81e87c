package main

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
)

// A finding has the fields of absvet's JSON output that are compared.
type finding struct {
	place
	Level, Message string
}

type place struct {
	File         string
	Line, Column int
	Check        string
}

// A change is an operation with two verdicts. One that is not reported is proved.
type change struct{ before, after finding }

const proved = "proved"

// compare pairs the findings of two runs by their places, and returns the pairs that differ.
func compare(before, after []finding) (changes []change) {
	waiting := map[finding]int{}
	for _, f := range before {
		waiting[f]++
	}
	added := map[place][]finding{}
	for _, f := range after {
		if waiting[f]--; waiting[f] < 0 {
			added[f.place] = append(added[f.place], f)
		}
	}
	for _, f := range before {
		if waiting[f] <= 0 {
			continue
		}
		waiting[f]--
		now := finding{place: f.place, Level: proved}
		if others := added[f.place]; len(others) > 0 {
			now, added[f.place] = others[0], others[1:]
		}
		changes = append(changes, change{f, now})
	}
	for at, findings := range added {
		for _, f := range findings {
			changes = append(changes, change{finding{place: at, Level: proved}, f})
		}
	}
	slices.SortStableFunc(changes, func(x, y change) int {
		a, b := x.before, y.before
		return cmp.Or(cmp.Compare(a.File, b.File), a.Line-b.Line, a.Column-b.Column, cmp.Compare(a.Check, b.Check))
	})
	return changes
}

// report prints each change, and then how many there are of each kind.
func report(w io.Writer, changes []change) {
	counts := map[string]int{}
	for _, c := range changes {
		kind := c.before.Level + " -> " + c.after.Level
		counts[kind]++
		fmt.Fprintf(w, "%s:%d:%d: %s: %s (%s)\n", c.after.File, c.after.Line, c.after.Column, kind, cmp.Or(c.after.Message, c.before.Message), c.after.Check)
	}
	for _, kind := range slices.Sorted(maps.Keys(counts)) {
		fmt.Fprintf(w, "%6d %s\n", counts[kind], kind)
	}
	fmt.Fprintf(w, "%6d in all\n", len(changes))
}
