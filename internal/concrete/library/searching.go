package library

import (
	"strings"
	"unicode/utf8"

	"github.com/absvet/absvet/internal/concrete/exec"
	"github.com/absvet/absvet/internal/concrete/term"
)

// A textQuery computes a number or a bool from a text and a second argument.
type textQuery func(c *exec.Call, s, arg exec.Value) exec.Value

func (q textQuery) native(c *exec.Call) { c.Return(q(c, c.Args[0], c.Args[1])) }

// found turns a query for a position into one for whether there is any.
func (q textQuery) found(c *exec.Call, s, arg exec.Value) exec.Value {
	return notNegative(c, q(c, s, arg))
}

// ofByte turns a query about a text into one about a byte.
func (q textQuery) ofByte(c *exec.Call, s, b exec.Value) exec.Value {
	t := exec.Text{S: string([]byte{byte(b.N)})}
	if b.Sym > 0 {
		t.Terms = []term.ID{b.Sym}
	}
	return q(c, s, c.NewString(t))
}

// addSearching adds the functions that look for one text in another, or compare two.
func (l *Library) addSearching() {
	first, last, count := textQuery(firstIndex), textQuery(lastIndex), textQuery(countText)
	firstOfSet := indexOfSet(term.Index, strings.IndexAny, strings.Index)
	for name, q := range map[string]textQuery{
		"Index": first, "IndexByte": first.ofByte, "IndexRune": indexOfRune, "IndexAny": firstOfSet,
		"LastIndex": last, "LastIndexByte": last.ofByte, "LastIndexAny": indexOfSet(term.Last, strings.LastIndexAny, strings.LastIndex),
		"Contains": first.found, "ContainsRune": textQuery(indexOfRune).found, "ContainsAny": firstOfSet.found,
		"Count": count, "HasPrefix": startsWith, "HasSuffix": endsWith,
		"Equal": sameText, "EqualFold": sameFolded, "Compare": compareTexts,
	} {
		l.addTwins(name, q.native)
	}
	for name, q := range map[string]textQuery{
		"Index": first, "IndexByte": first.ofByte, "IndexRabinKarp": first,
		"LastIndexByte": last.ofByte, "LastIndexRabinKarp": last,
		"Count": count.ofByte, "Equal": sameText, "Compare": compareTexts,
	} {
		l.natives["internal/bytealg."+name] = q.native
		l.natives["internal/bytealg."+name+"String"] = q.native
	}
	l.natives["internal/bytealg.Cutover"] = func(c *exec.Call) { c.Return(exec.Int(4)) }
}

// searchable returns the bytes of s, and charges for the worst case of a search for sep in them.
func searchable(c *exec.Call, s exec.Value, sep string) string {
	spendProduct(c, s.Len(), 1+len(sep)/64, 16)
	return c.TextOf(s).S
}

// scanFor reads little more of s than lies before sep, so that a loop over a long text is not quadratic.
func scanFor(c *exec.Call, s exec.Value, sep string) int {
	for n := 64 + len(sep); ; n *= 2 {
		n = min(n, s.Len())
		if at := strings.Index(searchable(c, textWindow(s, 0, n), sep), sep); at >= 0 || n == s.Len() {
			return at
		}
	}
}

func firstIndex(c *exec.Call, s, sep exec.Value) exec.Value {
	text := c.TextOf(sep).S
	return position(c, term.Index, s, sep, text, scanFor(c, s, text), strings.Index)
}

func lastIndex(c *exec.Call, s, sep exec.Value) exec.Value {
	text := c.TextOf(sep).S
	return position(c, term.Last, s, sep, text, strings.LastIndex(searchable(c, s, text), text), strings.LastIndex)
}

// position gives a term to the place of sep in s. If it is sep that comes from the input, as when
// s lists what is allowed, the branch is on whether sep is a certain part of s.
func position(c *exec.Call, op term.Op, s, sep exec.Value, text string, at int, find func(s, sep string) int) exec.Value {
	result := exec.Int(at)
	if text != "" {
		result = askInside(c, op, s, text, at, find)
	}
	if result.Sym == 0 && text != "" && s.Len() > 0 && c.TextOf(sep).Terms != nil {
		from := max(at, 0)
		c.Test(c.SameText(sep, textWindow(s, from, min(from+len(text), s.Len()))), 0)
	}
	return result
}

func indexOfRune(c *exec.Call, s, r exec.Value) exec.Value {
	switch x := rune(r.N); {
	case x >= 0 && x < utf8.RuneSelf:
		return textQuery(firstIndex).ofByte(c, s, r)
	case x != utf8.RuneError && utf8.ValidRune(x):
		return firstIndex(c, s, c.String(string(x)))
	}
	return exec.Int(strings.IndexRune(readText(c, s), rune(r.N)))
}

// indexOfSet asks about the member of the set that was found, or else about the first.
func indexOfSet(op term.Op, findAny, find func(s, sep string) int) textQuery {
	return func(c *exec.Call, s, set exec.Value) exec.Value {
		spendProduct(c, s.Len()+1, 1+set.Len()/16, 4)
		text, member := c.TextOf(s).S, set.Text()
		at := findAny(text, member)
		if at >= 0 {
			member = text[at:]
		}
		if member == "" {
			return exec.Int(at)
		}
		_, width := utf8.DecodeRuneInString(member)
		return askInside(c, op, s, member[:width], at, find)
	}
}

func countText(c *exec.Call, s, sep exec.Value) exec.Value {
	text := c.TextOf(sep).S
	if text == "" {
		return c.Compute(term.Add, countRunes(c, s), exec.Int(1))
	}
	return askInside(c, term.Count, s, text, strings.Count(searchable(c, s, text), text), strings.Count)
}

// startsWith compares as much of s as there is, so the search can make a short s into the prefix.
func startsWith(c *exec.Call, s, prefix exec.Value) exec.Value {
	if prefix.Len() == 0 {
		return exec.Bool(true)
	}
	return c.SameText(textWindow(s, 0, min(prefix.Len(), s.Len())), prefix)
}

func endsWith(c *exec.Call, s, suffix exec.Value) exec.Value {
	if suffix.Len() == 0 {
		return exec.Bool(true)
	}
	return c.SameText(textWindow(s, max(s.Len()-suffix.Len(), 0), s.Len()), suffix)
}

func sameText(c *exec.Call, x, y exec.Value) exec.Value { return c.SameText(x, y) }

func sameFolded(c *exec.Call, x, y exec.Value) exec.Value {
	a, b := readText(c, x), readText(c, y)
	same := term.Truth(strings.EqualFold(a, b))
	if v := c.Ask(term.Is, x, b, same); v.Sym > 0 {
		return v
	}
	return c.Ask(term.Is, y, a, same)
}

// compareTexts has a term that says when the order is 0, and nothing about its sign.
func compareTexts(c *exec.Call, x, y exec.Value) exec.Value {
	differ := negated(c, c.SameText(x, y))
	if strings.Compare(c.TextOf(x).S, c.TextOf(y).S) < 0 {
		return c.Compute(term.Sub, exec.Int(0), differ)
	}
	return differ
}
