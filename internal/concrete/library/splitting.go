package library

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/absvet/absvet/internal/concrete/exec"
	"github.com/absvet/absvet/internal/concrete/term"
)

// addSplitting adds the functions that return parts of a text.
func (l *Library) addSplitting() {
	for name, native := range map[string]exec.Native{
		"Cut":         cutAround,
		"CutPrefix":   func(c *exec.Call) { c.Return(withoutPrefix(c)) },
		"CutSuffix":   func(c *exec.Call) { c.Return(withoutSuffix(c)) },
		"TrimPrefix":  func(c *exec.Call) { rest, _ := withoutPrefix(c); c.Return(rest) },
		"TrimSuffix":  func(c *exec.Call) { rest, _ := withoutSuffix(c); c.Return(rest) },
		"Split":       func(c *exec.Call) { splitText(c, false, -1) },
		"SplitAfter":  func(c *exec.Call) { splitText(c, true, -1) },
		"SplitN":      func(c *exec.Call) { splitText(c, false, c.Args[2].N) },
		"SplitAfterN": func(c *exec.Call) { splitText(c, true, c.Args[2].N) },
		"Fields":      splitFields,
		"Trim":        func(c *exec.Call) { trimText(c, c.Args[1].Text(), bytes.Trim) },
		"TrimLeft":    func(c *exec.Call) { trimText(c, c.Args[1].Text(), bytes.TrimLeft) },
		"TrimRight":   func(c *exec.Call) { trimText(c, c.Args[1].Text(), bytes.TrimRight) },
		"TrimSpace":   func(c *exec.Call) { trimText(c, " ", func(b []byte, _ string) []byte { return bytes.TrimSpace(b) }) },
	} {
		l.addTwins(name, native)
	}
}

func cutAround(c *exec.Call) {
	s, sep := c.Args[0], c.Args[1]
	at := firstIndex(c, s, sep)
	if found := notNegative(c, at); c.Test(found, 1) {
		c.Return(c.Cut(s, 0, int(at.N)), c.Cut(s, int(at.N)+sep.Len(), s.Len()), found)
	} else {
		c.Return(s, exec.Value{}, found)
	}
}

func withoutPrefix(c *exec.Call) (rest, found exec.Value) {
	s, prefix := c.Args[0], c.Args[1]
	if found = startsWith(c, s, prefix); c.Test(found, 0) {
		s = c.Cut(s, prefix.Len(), s.Len())
	}
	return s, found
}

func withoutSuffix(c *exec.Call) (rest, found exec.Value) {
	s, suffix := c.Args[0], c.Args[1]
	if found = endsWith(c, s, suffix); c.Test(found, 0) {
		s = c.Cut(s, 0, s.Len()-suffix.Len())
	}
	return s, found
}

// splitText returns at most limit parts, or all if that is negative.
func splitText(c *exec.Call, keepSep bool, limit int64) {
	s, sep := c.Args[0], c.TextOf(c.Args[1]).S
	if sep == "" || limit == 0 {
		c.Decline()
		return
	}
	length := c.Compute(term.Add, countText(c, s, c.Args[1]), exec.Int(1))
	room := length.N
	if limit > 0 {
		room = min(limit, int64(s.Len())+1)
		if c.Test(c.Compute(term.Less, exec.Value{N: limit}, length), 0) {
			length = exec.Value{N: limit}
		}
	}
	n, text := int(length.N), searchable(c, s, sep)
	c.Spend(2 * n)
	parts, from := c.MakeSlice(c.Func.Sig.In[0], n, int(room)), 0
	for i := range int32(n - 1) {
		to := from + strings.Index(text[from:], sep)
		next := to + len(sep)
		if keepSep {
			to = next
		}
		c.Set(parts.At(i), clipped(c.Cut(s, from, to)))
		from = next
	}
	c.Set(parts.At(int32(n-1)), c.Cut(s, from, s.Len()))
	parts.Sym = length.Sym
	c.Return(parts)
}

func countWords(s, _ string) (n int) {
	for range strings.FieldsSeq(s) {
		n++
	}
	return n
}

func splitFields(c *exec.Call) {
	s := c.Args[0]
	text := readText(c, s)
	n := countWords(text, "")
	c.Spend(2 * n)
	parts, to := c.MakeSlice(c.Func.Sig.In[0], n, n), 0
	parts.Sym = askInside(c, term.Words, s, "", n, countWords).Sym
	next := parts
	for word := range strings.FieldsSeq(text) {
		from := len(text) - len(strings.TrimLeftFunc(text[to:], unicode.IsSpace))
		to = from + len(word)
		c.Set(next, clipped(c.Cut(s, from, to)))
		next = next.At(1)
	}
	if n > 0 {
		wishText(c, s, " ", 0)
	}
	c.Return(parts)
}

// trimText wishes for a text that is not empty until it is trimmed, which gets past a test of its length.
func trimText(c *exec.Call, set string, trim func(b []byte, set string) []byte) {
	s := c.Args[0]
	spendProduct(c, s.Len()+1, 1+len(set)/16, 8)
	whole := []byte(c.TextOf(s).S)
	rest := trim(whole, set)
	if _, width := utf8.DecodeRuneInString(set); width > 0 && len(rest) > 0 {
		wishText(c, s, set[:width], 0)
	}
	from := cap(whole) - cap(rest)
	if len(rest) == 0 {
		from = 0
	}
	part := c.Cut(s, from, from+len(rest))
	if rest == nil && onBytes(c) {
		part = exec.Value{Sym: part.Sym}
	}
	c.Return(part)
}
