package library

import (
	"bytes"
	"reflect"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/absvet/absvet/internal/concrete/exec"
	"github.com/absvet/absvet/internal/concrete/term"
)

// addRewriting adds the functions that make a new text from others.
func (l *Library) addRewriting() {
	for name, native := range map[string]exec.Native{
		"ToLower":    recase(bytes.ToLower),
		"ToUpper":    recase(bytes.ToUpper),
		"ToTitle":    recase(bytes.ToTitle),
		"Title":      recase(titled),
		"Replace":    func(c *exec.Call) { replaceText(c, c.Args[3].N) },
		"ReplaceAll": func(c *exec.Call) { replaceText(c, -1) },
		"Join":       joinTexts,
		"Repeat":     repeatText,
	} {
		l.addTwins(name, native)
	}
	same := func(c *exec.Call) { c.Return(c.Args[0]) }
	l.natives["strings.Clone"], l.natives["internal/stringslite.Clone"], l.natives["internal/abi.NoEscape"] = same, same, same
	l.natives["internal/bytealg.MakeNoZero"] = makeRounded
	for _, name := range []string{"strings.Builder.Grow", "bytes.Buffer.Grow"} {
		l.natives[name] = func(c *exec.Call) {
			c.Dereference(c.Args[0])
			c.Require(notNegative(c, c.Args[1]), name+": negative count")
			c.Decline()
		}
	}
}

func titled(b []byte) []byte {
	//lint:ignore SA1019 The analysed code calls it.
	return bytes.Title(b)
}

// newText returns t as a string, or as a byte slice with no spare capacity, like the first result.
func newText(c *exec.Call, t exec.Text) exec.Value {
	if c.Func.Sig.Out[0].Kind == reflect.Slice {
		return c.NewBytes(t)
	}
	return c.NewString(t)
}

// recase keeps the terms of the bytes, as if their case had not changed: a text that equals
// a constant once its case is mapped does so too when it is that constant.
func recase(convert func([]byte) []byte) exec.Native {
	return func(c *exec.Call) {
		s := c.Args[0]
		c.Spend(s.Len() / 2)
		c.Reserve(3 * int64(s.Len()))
		t := c.TextOf(s)
		mapped := convert([]byte(t.S))
		if len(mapped) != len(t.S) {
			t = exec.Text{Length: linkedInt(c, int64(len(mapped)), s.Sym).Sym}
		} else if s.Len() > 0 {
			// An invalid byte grows into three, so an index into the result may not fit the original.
			wishText(c, textWindow(s, 0, 1), "\xff", 0)
		}
		if onBytes(c) {
			c.Return(bytesLike(c, mapped, t))
		} else {
			t.S = string(mapped)
			c.Return(c.NewString(t))
		}
	}
}

// replaceText replaces up to limit occurrences, or all if that is negative.
func replaceText(c *exec.Call, limit int64) {
	s, old, with := c.Args[0], c.TextOf(c.Args[1]).S, c.TextOf(c.Args[2])
	count := countText(c, s, c.Args[1])
	if calledByOwn(c) {
		c.Decide(term.Wish, c.Compute(term.Equal, count, exec.Int(0)).Sym, 0)
	}
	n := count.N
	if limit >= 0 {
		n = min(n, limit)
	}
	if n == 0 {
		c.Return(unchanged(c, s))
		return
	}
	c.Spend(4 * int(n))
	c.Reserve(n * int64(len(with.S)))
	text := searchable(c, s, old)
	var parts []exec.Text
	from := 0
	for i := range n {
		to := from + strings.Index(text[from:], old)
		if old == "" && i > 0 {
			_, width := utf8.DecodeRuneInString(text[from:])
			to += width
		}
		parts = append(parts, c.TextOf(c.Cut(s, from, to)), with)
		from = to + len(old)
	}
	c.Return(newText(c, c.Join(append(parts, c.TextOf(c.Cut(s, from, s.Len())))...)))
}

// unchanged returns a string itself, and a byte slice appended to nil.
func unchanged(c *exec.Call, s exec.Value) exec.Value {
	if out := c.Func.Sig.Out[0]; out.Kind == reflect.Slice {
		return c.Append(out.Elem, exec.Value{}, s)
	}
	return s
}

func joinTexts(c *exec.Call) {
	c.Test(c.Compute(term.Equal, c.Args[0].Length(), exec.Int(0)), 0)
	elements, sep := c.Elements(c.Args[0], c.Func.Sig.Out[0]), c.TextOf(c.Args[1])
	if len(elements) == 1 {
		c.Return(unchanged(c, elements[0]))
		return
	}
	var parts []exec.Text
	for i, v := range elements {
		if i > 0 {
			parts = append(parts, sep)
		}
		parts = append(parts, c.TextOf(v))
	}
	c.Return(newText(c, c.Join(parts...)))
}

func repeatText(c *exec.Call) {
	s, count := c.Args[0], c.Args[1]
	pkg, _, _ := strings.Cut(c.Func.Name, ".")
	c.Require(notNegative(c, count), pkg+": negative Repeat count")
	if _, greatest := c.Basic(reflect.Int).Shape.Range(); s.Len() > 0 && count.N > greatest/int64(s.Len()) {
		c.PanicText(pkg + ": Repeat output length overflow")
	}
	length := c.Compute(term.Mul, s.Length(), count)
	c.Reserve(length.N)
	t := c.TextOf(s)
	repeated := exec.Text{Length: length.Sym}
	if length.N > 0 {
		if repeated.S = strings.Repeat(t.S, int(count.N)); t.Terms != nil {
			c.Reserve(4 * length.N)
			repeated.Terms = slices.Repeat(t.Terms, int(count.N))
		}
	}
	c.Return(newText(c, repeated))
}

// makeRounded makes a byte slice whose capacity fills its size class.
func makeRounded(c *exec.Call) {
	n := c.Args[0]
	if n.N < 0 {
		c.RuntimeError("makeslice: len out of range")
	}
	c.Reserve(n.N)
	v := c.MakeSlice(c.Basic(reflect.Uint8), int(n.N), cap(slices.Grow([]byte(nil), int(n.N))))
	v.Sym = n.Sym
	c.Return(v)
}
