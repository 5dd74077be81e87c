package generate

import (
	_ "embed"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

//go:embed grammar.txt
var grammarText string

// An alternative is one way to expand a kind.
type alternative struct {
	text   string
	weight int
	number int      // among all alternatives
	kinds  []string // of its holes
	calls  int      // the least index in helpers of a function that it calls
	height int      // of its lowest expansion
}

var (
	holePattern   = regexp.MustCompile(`\$([a-z]+)(\d?)`)
	weightPattern = regexp.MustCompile(`^(\d)\* ?`)
	wordPattern   = regexp.MustCompile(`[A-Za-z]\w*`)
)

// grammar returns the alternatives of each kind.
var grammar = sync.OnceValue(func() map[string][]*alternative {
	kinds := make(map[string][]*alternative)
	var all []*alternative
	var kind string
	for line := range strings.Lines(grammarText) {
		line = strings.TrimSuffix(line, "\n")
		text, indented := strings.CutPrefix(line, "\t")
		if !indented {
			kind = strings.TrimSuffix(line, ":")
			continue
		}
		alt := &alternative{text: text, weight: 1, number: len(all), calls: len(helpers), height: math.MaxInt32}
		if m := weightPattern.FindStringSubmatch(text); m != nil {
			alt.weight, _ = strconv.Atoi(m[1])
			alt.text = text[len(m[0]):]
		}
		for _, m := range holePattern.FindAllStringSubmatch(alt.text, -1) {
			alt.kinds = append(alt.kinds, m[1])
		}
		if i := slices.IndexFunc(helpers, func(h helper) bool { return strings.Contains(alt.text, h.name+"(") }); i >= 0 {
			alt.calls = i
		}
		kinds[kind], all = append(kinds[kind], alt), append(all, alt)
	}
	for changed := true; changed; {
		changed = false
		for _, alt := range all {
			height := 0
			for _, kind := range alt.kinds {
				height = max(height, 1+lowest(kinds[kind]))
			}
			if height < alt.height {
				alt.height, changed = height, true
			}
		}
	}
	return kinds
})

// lowest returns the least height among alts. A kind that the generator expands
// by itself has no alternatives, and counts as a simple statement.
func lowest(alts []*alternative) int {
	if len(alts) == 0 {
		return 2
	}
	return slices.MinFunc(alts, func(a, b *alternative) int { return a.height - b.height }).height
}
