package library

import (
	"regexp"
	"regexp/syntax"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/absvet/absvet/internal/concrete/exec"
)

const (
	maxPatternBytes = 1 << 14
	maxPatternSize  = 1 << 15 // in instructions, roughly
	maxCachedCost   = 1 << 22 // in steps, of all patterns in the cache
	maxSampleBytes  = 1 << 10
)

// A patternKey is all that a Regexp is made from.
type patternKey struct {
	expr           string
	posix, longest bool
}

// A hostPattern is a regular expression as the host compiled it, or why it could not.
type hostPattern struct {
	re   *regexp.Regexp
	err  error
	size int
	// samples are texts that match: with as few of the optional parts as can be, then with all.
	samples []string
}

// A patternCache holds what has been compiled. A run pays the same whether it finds a pattern there or not.
type patternCache struct {
	known map[patternKey]*hostPattern
	cost  int
}

// parseCost bounds the steps of parsing. A class may copy a Unicode table, or fold the case of each rune in a wide range.
func parseCost(expr string) int {
	cost := 100 + 10*len(expr) + 1000*(strings.Count(expr, `\p`)+strings.Count(expr, `\P`))
	wide := strings.Contains(expr, `\x{`) || strings.ContainsFunc(expr, func(r rune) bool { return r >= utf8.RuneSelf })
	if wide && strings.Contains(expr, "(?") && strings.Contains(expr, "i") {
		cost += 20_000 * strings.Count(expr, "-")
	}
	return cost
}

// compile charges for a pattern, and returns it.
func (cache *patternCache) compile(c *exec.Call, key patternKey) *hostPattern {
	if len(key.expr) > maxPatternBytes {
		c.Stop(exec.Unsupported, "a huge regular expression")
	}
	c.Spend(parseCost(key.expr))
	p := cache.get(c, key)
	c.Spend(4 * p.size)
	return p
}

// get returns a pattern that has been paid for.
func (cache *patternCache) get(c *exec.Call, key patternKey) *hostPattern {
	p := cache.known[key]
	if p == nil {
		p = newHostPattern(key)
		cost := parseCost(key.expr) + 4*min(p.size, maxPatternSize)
		if cache.cost += cost; cache.known == nil || cache.cost > maxCachedCost {
			cache.known, cache.cost = map[patternKey]*hostPattern{}, cost
		}
		key.expr = strings.Clone(key.expr) // it may be a small part of a large text
		cache.known[key] = p
	}
	if p.size > maxPatternSize {
		c.Stop(exec.Unsupported, "a huge regular expression")
	}
	return p
}

func newHostPattern(key patternKey) *hostPattern {
	flags, compile := syntax.Perl, regexp.Compile
	if key.posix {
		flags, compile = syntax.POSIX, regexp.CompilePOSIX
	}
	expr := strings.Clone(key.expr)
	tree, err := syntax.Parse(expr, flags)
	if err != nil {
		return &hostPattern{err: err}
	}
	p := &hostPattern{size: patternSize(tree)}
	if p.size > maxPatternSize {
		return p
	}
	if p.re, p.err = compile(expr); p.err != nil {
		return p
	}
	if key.longest {
		p.re.Longest()
	}
	for _, style := range []sampleStyle{{}, {optional: true}, {optional: true, last: true}} {
		sample := string(style.write(nil, tree))
		if len(sample) <= maxSampleBytes && len(sample)*p.size <= 1<<20 && !slices.Contains(p.samples, sample) && p.re.MatchString(sample) {
			p.samples = append(p.samples, sample)
		}
	}
	return p
}

// patternSize counts the instructions of a pattern once its repetitions are written out, up to a little past the limit.
func patternSize(re *syntax.Regexp) int {
	size := 1
	if re.Op == syntax.OpLiteral {
		size = len(re.Rune)
	}
	for _, sub := range re.Sub {
		size += patternSize(sub)
	}
	if re.Op == syntax.OpRepeat {
		size *= max(re.Min, re.Max, 1)
	}
	return min(size, maxPatternSize+1)
}

// A sampleStyle makes the choices that a pattern leaves open.
type sampleStyle struct {
	optional bool // what may be left out is there once
	last     bool // of the alternatives, rather than the first
}

// write appends a text that re matches, unless an anchor or a word boundary forbids it.
func (style sampleStyle) write(text []byte, re *syntax.Regexp) []byte {
	subs, times := re.Sub, 1
	switch re.Op {
	case syntax.OpLiteral:
		return append(text, string(re.Rune)...)
	case syntax.OpAnyChar, syntax.OpAnyCharNotNL:
		return append(text, 'a')
	case syntax.OpCharClass:
		return utf8.AppendRune(text, classMember(re.Rune))
	case syntax.OpAlternate:
		if subs = re.Sub[:1]; style.last {
			subs = re.Sub[len(re.Sub)-1:]
		}
	case syntax.OpStar, syntax.OpQuest, syntax.OpRepeat:
		if times = re.Min; times == 0 && style.optional && (re.Op != syntax.OpRepeat || re.Max != 0) {
			times = 1
		}
	}
	for range times {
		for _, sub := range subs {
			text = style.write(text, sub)
		}
	}
	return text
}

// classMember picks from pairs of bounds a rune that later code is likely to accept.
func classMember(bounds []rune) rune {
	for _, r := range "1aA -/" {
		for i := 0; i < len(bounds); i += 2 {
			if bounds[i] <= r && r <= bounds[i+1] {
				return r
			}
		}
	}
	if len(bounds) == 0 {
		return unicode.ReplacementChar
	}
	return bounds[0]
}
