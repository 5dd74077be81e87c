package generate

import (
	"fmt"
	"strings"

	"pgregory.net/rapid"
)

// A scope is where in a program a kind is expanded.
type scope struct {
	*style
	helper  int    // the index in helpers of the function; it may call only later ones
	returns string // which kind of return statement fits
	room    int    // how much deeper the expansion may go
	nesting int    // how many statements are around
}

// A style holds what is fixed for one program.
type style struct {
	Options
	omit   uint32 // selects alternatives to do without, so that the rest meet more often
	labels int
}

const (
	exprRoom   = 3
	maxNesting = 3
)

// uniform draws a number below n. Those of rapid favour the ends of their range.
func uniform(t *rapid.T, n int) int {
	bits := 0
	for range 10 {
		bits *= 2
		if rapid.Bool().Draw(t, "bit") {
			bits++
		}
	}
	return bits * n >> 10
}

// statements draws a list from which the shrinker can delete any element.
func (s scope) statements(t *rapid.T, least, most int) string {
	stmt := rapid.Custom(func(t *rapid.T) string { return s.expand(t, "stmt") })
	return strings.Join(rapid.SliceOfN(stmt, least, most).Draw(t, "statements"), "; ")
}

func (s scope) expand(t *rapid.T, kind string) string {
	switch kind {
	case "label":
		s.labels++
		return fmt.Sprint("L", s.labels)
	case "closure":
		s.returns = ""
		return s.expand(t, "assign") + "; " + s.statements(t, 0, 1)
	case "stmts":
		return s.statements(t, 1, 2)
	case "recursion":
		if s.NoRecursion {
			s.returns = ""
		}
		kind += "_" + s.returns
	case "return":
		kind += "_" + s.returns
	case "stmt", "gap":
		if s.nesting++; s.nesting > maxNesting {
			kind = "assign"
		}
	}
	switch kind {
	case "stmt", "gap", "assign", "guarded", "branch", "loop", "call", "effect", "use":
		s.room = exprRoom + 1
	}
	alt := s.choose(t, grammar()[kind])
	s.room--
	bound := make(map[string]string)
	return holePattern.ReplaceAllStringFunc(alt.text, func(hole string) string {
		text, ok := bound[hole]
		if !ok {
			kind := strings.TrimRight(hole[1:], "0123456789")
			if text = s.expand(t, kind); len(kind) < len(hole)-1 {
				bound[hole] = text
			}
		}
		return text
	})
}

func (s scope) choose(t *rapid.T, alts []*alternative) *alternative {
	room := max(s.room, lowest(alts))
	var choices []*alternative
	for i, alt := range alts {
		omitted := i > 0 && s.omit != 0 && (uint32(alt.number+1)*2654435761^s.omit)*2246822519>>30 == 0
		tooDeep := alt.height > room && s.room <= exprRoom
		forbidden := alt.calls <= s.helper && len(alts) > 1
		if omitted || tooDeep || forbidden {
			continue
		}
		for range alt.weight {
			choices = append(choices, alt)
		}
	}
	if len(choices) == 0 {
		return alts[0]
	}
	return choices[uniform(t, len(choices))]
}
